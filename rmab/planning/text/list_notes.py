"""What to say beside the visit list: who is left out, what the rules cost, and what it rests on."""

from collections.abc import Iterable, Iterator

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message
from rmab.common.numbers import number, percent
from rmab.common.phrases import counted, joined, listed, quoted
from rmab.fitting.text.fit import order_note, trait_notes
from rmab.planning.old_states import state_ages
from rmab.planning.replay import is_ahead, periods_left
from rmab.planning.roster import Division
from rmab.planning.text.reach import reach_notes
from rmab.planning.visit_list import VisitList

_WORTH_IT = 0.1
_MANY_NEW = 0.2  # of the latest contacts


def list_notes(found: VisitList) -> list[Message]:
    workers, groups = found.roster.workers, found.roster.groups
    return [
        *_way_of_choosing(found),
        *reach_notes(found),
        *trait_notes(found.valuation.traits),
        *_excluded(found),
        *_respelt(workers, "worker"),
        *_respelt(groups, "group"),
        *(_worker_notes(found, workers) if workers else ()),
        *(_group_notes(found, groups) if groups else ()),
        *_lot_group(found),
        *_unused(found),
        *_time_left(found),
        *(
            _on_contact(found)
            if found.history.on_contact
            else (*_old_states(found), *_basis(found))
        ),
    ]


def _way_of_choosing(found: VisitList) -> Iterator[Message]:
    valuation, words = found.valuation, found.history.words
    if valuation.is_rule and not found.options.spend_all:
        yield Message("has no effect, as a rule of thumb does not estimate gains.", "spend_all")
    if valuation.ordered and valuation.learner in ("auto", "pooled"):
        yield Message(order_note(found.history))
    if valuation.learner != "auto" or valuation.blind or found.history.on_contact:
        return
    alike, own = "people who are alike", f"each person's recent states and {words.actions}"
    share, latest = valuation.memory_share, f"the latest {words.steps} of these records"
    if share is None:
        yield Message(f"The list learns from {alike}. The records are too few to test another way.")
    elif share in (0, 1):
        used = own if share else alike
        yield Message(f"The list learns from {used}. That method predicted {latest} best.")
    else:
        yield Message(
            f"The list learns {percent(share)} from {own}, and {percent(1 - share)} from {alike}. "
            f"That mix predicted {latest} best."
        )


def _names(names: Iterable[str]) -> str:
    return listed([quoted(name) if name else "(empty)" for name in names])


def _people(who: Array) -> str:
    return counted(int(np.count_nonzero(who)), "person", "people")


def _amount(found: VisitList, cost: int) -> str:
    return counted(int(cost), found.history.words.unit, found.history.words.units)


def _excluded(found: VisitList) -> list[Message]:
    people = found.history.people
    absence = counted(found.history.absence or 0, found.history.words.step)
    excluded = (
        (people.left, "marked as having left", None),
        (people.absent, f"taken to have left, after {absence} of absence", "absence"),
        (people.present & people.ineligible, "who cannot be visited now", "eligible"),
        (people.present & people.out_of_time, "whose time ends before a visit could help", None),
        (found.present & ~found.picks.eligible, "resting after a visit", None),
    )
    return [
        Message(f"The list leaves out {_people(who)} {why}.", f)
        for who, why, f in excluded
        if who.any()
    ]


def _respelt(division: Division | None, field: str) -> Iterator[Message]:
    if division and division.respelt:
        pairs = division.respelt.items()
        read = [
            f"{quoted(text)} as {quoted(name) if name else f'no {field}'}" for text, name in pairs
        ]
        yield Message(f"Read {listed(read)}.", field)


def _loss(share: float | None, against: str) -> str:
    if share is None:
        return "These records cannot tell what that costs."
    size = f"about {percent(round(share, 2))}" if share >= 0.01 else "under 1%"
    return f"By the list's own estimate, that loses {size} of the gain, against {against}."


def _worker_notes(found: VisitList, workers: Division) -> Iterator[Message]:
    staff, most = workers.names[workers.staffed(found.present)], found.options.per_worker
    if most:
        limit = f"The limit is {_amount(found, most)} for each of {counted(len(staff), 'worker')}."
        yield Message(f"{limit} {_loss(found.capacity_cost, 'one shared budget')}")
    if (alone := found.present & (workers.names == "")[workers.part]).any():
        count = np.count_nonzero(found.costs[alone])
        text = (
            f"No worker is named for {_people(alone)}, with {count:,} of them on the list. "
            "Give those to a worker, and fill in the column."
        )
        if count:
            yield Message(text, "worker", warning=True)


def _group_notes(found: VisitList, groups: Division) -> Iterator[Message]:
    there, floors = groups.sums(found.present) > 0, found.picks.floors
    if floors:
        share = percent(found.options.fair_share)
        text = f"Each group's floor is {share} of what its size would give it."
        text += f" {_loss(found.floor_cost, 'no floor')}"
        if (saved := (groups.sums(found.unfloored) == 0) & (groups.sums(found.costs) > 0)).any():
            text += f" With no floor, nobody would be listed from {_names(groups.names[saved])}."
        yield Message(text)
        if (few := floors.possible < floors.due).any():
            yield Message(f"Too few are eligible to fill the floor in {_names(groups.names[few])}.")
        if (short := groups.sums(found.costs) < floors.possible).any():
            why = "as what is left of it buys nothing more that helps"
            yield Message(f"The floor is not filled in {_names(groups.names[short])}, {why}.")
    title = quoted(groups.column)
    if (missed := there & (groups.sums(found.costs) == 0)).any():
        count = f"{missed.sum():,} of the {counted(int(there.sum()), 'group')} in {title}"
        people = _people(found.present & missed[groups.part])
        advice = "" if floors else " A fair share would give each group a floor."
        names = _names(groups.names[missed])
        yield Message(f"Nobody is listed from {count}, with {people}: {names}.{advice}")
    elif not floors:
        yield Message(f"Every group in {title} has someone on the list.")


def _lot_group(found: VisitList) -> Iterator[Message]:
    if found.options.control_share:
        control = found.picks.control
        people, visits = (
            _people(control & found.present),
            _amount(found, found.costs[control].sum()),
        )
        keep = "A new share or seed would change the group."
        yield Message(f"The lot group has {people}, and gets {visits}. {keep}")


def _unused(found: VisitList) -> Iterator[Message]:
    if not (unused := found.options.budget - int(found.costs.sum())):
        return
    picks = found.picks
    waiting = picks.eligible & (picks.actions == 0)
    if not waiting.any():
        why = "Everyone eligible is listed"
    elif unused < found.history.payoff.cheapest:
        why = "Nothing more fits the budget"
    elif found.options.per_worker and (waiting & picks.hopeful & ~picks.control).any():
        why = "The others who would gain have workers who are at their limit"
    else:
        why = "Those expected to gain little or nothing are skipped"
    yield Message(f"{why}, which leaves {_amount(found, unused)} unused.")


def _time_left(found: VisitList) -> Iterator[Message]:
    if periods_left(found.history) is None or found.valuation.blind:
        return
    if found.valuation.is_rule or found.valuation.learner == "wiql":
        yield Message(
            "This way of choosing does not weigh the time that people have left.", "policy"
        )
    else:
        yield Message(
            "The list weighs the time that each person has left. Any benefit after they leave "
            "counts as zero."
        )


def _on_contact(found: VisitList) -> Iterator[Message]:
    history, events = found.history, found.history.events
    if found.valuation.blind:
        yield Message(
            "Too few people have been seen twice, or contacts seem to do too little, to tell "
            "whom they help. So this is a lottery.",
            warning=True,
        )
    elif not found.valuation.is_rule:
        yield Message(
            "The list goes by where each person may be now, from what their contacts showed and "
            "how long ago. It assumes that a contact does no harm. These records cannot show how "
            "much contacts help, so the index only ranks people."
        )
    if (history.people.state[history.people.since_visit > history.span] < 0).any():
        return  # there is a roster
    contacted = events.visits.person[events.visits.period == history.span - 1]
    new = (events.first_period[contacted] == history.span - 1).sum()
    yield Message(
        "Someone who has never been contacted can be listed only if they have a row. Give each "
        "such person one, with a date and an empty state.",
        warning=bool(new > _MANY_NEW * len(contacted)),
    )


def _old_states(found: VisitList) -> Iterator[Message]:
    old = found.picks.eligible & (state_ages(found.history) > 0)
    if found.valuation.blind or found.valuation.is_rule or not old.any():
        return
    whose = "Every state is" if is_ahead(found.history) else f"The state of {_people(old)} is"
    gain, words = found.gain_if_fresh, found.history.words
    fresher = (
        f"about {number(100 * round(gain, 1), 0)}% more" if gain >= _WORTH_IT else "little more"
    )
    text = (
        f"{whose} at least a {words.step} old, so they are scored by where they may be now. With "
        f"fresh states, the same {'budget' if words.priced else 'visits'} would do {fresher} good."
    )
    yield Message(text, warning=gain >= _WORTH_IT)


def _basis(found: VisitList) -> Iterator[Message]:
    tried = found.valuation.compared.any(axis=1)
    if found.valuation.blind:
        lottery = "No state was seen both with and without a visit, so this is a lottery."
        keep = " To learn what the visits do, keep a programme, which remembers the lots."
        yield Message(lottery + ("" if found.history.events.chances else keep), warning=True)
        return
    if not tried.all():
        kinds = joined(
            [quoted(name) for name in np.array(found.history.payoff.actions[1:])[~tried]]
        )
        yield Message(f"The records cannot tell what {kinds} would do. Pick some by lot to learn.")
    if not found.valuation.is_rule and found.visits_were_chosen:
        lots = "The lots show" if found.options.random_share else "Picking a share by lot shows"
        yield Message(
            "Past visits seem to have been chosen, by workers or by earlier lists. Those chosen "
            f"may have done better anyway, so this list may expect too much. {lots} what visits "
            "really add."
        )
