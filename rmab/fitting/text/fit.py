"""A fitted model in words."""

import pandas as pd

from rmab.common.errors import Message
from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined, listed, quoted
from rmab.comparison.text.doubt import contradiction, evidence_note
from rmab.effects.text.evidence import NO_VISITS
from rmab.fitting.fit import Fit
from rmab.fitting.rates import COHORT, ENOUGH_MOVES
from rmab.fitting.traits import RAREST_LEVEL, Traits
from rmab.model.domain import PASSIVE, PLAIN_ACTIONS
from rmab.model.scenario import Scenario
from rmab.records.history import History
from rmab.records.text.kinds import one
from rmab.records.text.states import titles

_UNSETTLED = "The fit did not settle, so its types are rough. Try fewer types."


def fit_warnings(fit: Fit) -> list[str]:
    unsettled = [] if fit.converged else [_UNSETTLED]
    fitted = fit.model.fitted
    if fitted and fitted.on_contact:
        return [*unsettled, contradiction(fitted, fit.model.words)]
    if not fit.history.moves.action.any():
        return [f"{NO_VISITS} The model takes a visit to have no effect.", *unsettled]
    warnings = [] if fit.model.payoff.ordered else _thin_rows(fit)
    if fitted and (note := evidence_note(fitted.evidence)).warning:
        warnings.append(note.text)
    if fitted and fitted.misfits:
        warnings.append(contradiction(fitted, fit.model.words))
    return unsettled + warnings


def method_notes(history: History) -> list[str]:
    """Say what was done about states that are unseen, or many."""
    if history.on_contact:
        return [
            "Most moves were not seen. A count here is the number of seen moves that would be as "
            "sure. Unless you give the number of types, there is one more than the records show."
        ]
    return [order_note(history)] if history.payoff.ordered else []


def order_note(history: History) -> str:
    return (
        f"The {len(history.states)} levels share what they show about steps up and down, as that "
        "predicted held-out people better. A level with few moves rests on the others."
    )


def _thin_rows(fit: Fit) -> list[str]:
    seen = fit.table[fit.table["type"] == COHORT]["out_of"].to_numpy(int)
    states, warnings = fit.model.state_titles, []
    visit = one(fit.model.words.action)
    sides = [f"without {visit}", *(f"with {one(kind)}" for kind in fit.model.payoff.actions[1:])]
    for state, counts in zip(
        states, seen.reshape(len(states), len(sides), -1)[..., 0], strict=True
    ):
        if not counts.any():
            warnings.append(
                f"Nobody was seen to move on from {state!r}. It is given the whole cohort's next "
                f"states, and no effect of {visit}."
            )
            continue
        for side, count in zip(sides, counts, strict=True):
            if count == 0:
                assumed = "no effect is assumed there"
                if not counts[0] and fit.model.payoff.several:
                    assumed = "that is taken to be like the cheapest kind seen there"
                warnings.append(f"{state!r} was never seen {side}, so {assumed}.")
            elif count < ENOUGH_MOVES:
                warnings.append(f"Too little data for {state!r} {side}: {counted(count, 'move')}.")
    return warnings


def turnover_notes(scenario: Scenario) -> list[Message]:
    if not (scenario.arrivals or scenario.dropout):
        return []
    leaving = round(scenario.arms * scenario.start_shares @ scenario.dropout_chances)
    step, join = scenario.model.words.step, counted(scenario.arrivals, "person", "people")
    return [Message(f"The forecast has {join} joining each {step}, and about {leaving:,} leaving.")]


def trait_notes(traits: Traits) -> list[Message]:
    verdicts = (
        ("Traits that help to predict how people move, used for the list", traits.used),
        ("Not used, as they add nothing to those", traits.repeated),
        ("Not used, as these records do not show that they help", traits.unhelpful),
        (f"Not used, as they lack two values with {RAREST_LEVEL} people each", traits.unshared),
    )
    said = [f"{why}: {listed([*map(quoted, names)])}." for why, names in verdicts if names]
    return [Message(" ".join(said), "trait")] if said else []


def types_sentence(fit: Fit) -> str:
    names, shares = fit.model.categories, fit.model.shares
    if names == (COHORT,):
        return "Everyone is modelled alike, as one type."
    parts = [f"{name} ({percent(share)})" for name, share in zip(names, shares, strict=True)]
    return (
        f"People fall into {counted(len(names), 'type')}, most responsive first: {joined(parts)}."
    )


def with_state_titles(fit: Fit) -> pd.DataFrame:
    named = titles(fit.model.states)
    return fit.table.assign(**{key: fit.table[key].map(named) for key in ("state", "next_state")})


def rates_by_row(table: pd.DataFrame) -> pd.DataFrame:
    rows, is_plain = [], set(table["action"]) == set(PLAIN_ACTIONS)
    for (state_name, action), moves in table.groupby(["state", "action"], sort=False):
        thin = " (too few)" if moves["too_little_data"].any() else ""
        given = {"Intervention": "none" if action == PASSIVE else action}
        row = {
            "From": state_name,
            **({"Visited": "no" if action == PASSIVE else "yes"} if is_plain else given),
            "Moves seen": f"{moves['out_of'].iloc[0]:,.0f}{thin}",
        }
        for move in moves.to_dict("records"):
            cell = "{probability:.0%} ({ci_low:.0%} to {ci_high:.0%}), {count:,.0f} seen"
            row[f"To {move['next_state']}"] = cell.format_map(move)
        rows.append(row)
    return pd.DataFrame(rows)
