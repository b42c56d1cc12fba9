"""Why each person is on the list, in a few words."""

from itertools import compress

from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined
from rmab.planning.old_states import state_ages
from rmab.planning.replay import periods_left
from rmab.planning.visit_list import VisitList, track_records
from rmab.records.text.states import being

_LITTLE_TIME = 4  # periods


def reasons(found: VisitList) -> list[str]:
    history, valuation, picks = found.history, found.valuation, found.picks
    people, payoff, ages = history.people, history.payoff, state_ages(history)
    known, visits, rises = track_records(history, picks.actions)
    useless, for_floor, left = found.useless, found.for_floor, periods_left(history)
    places = [being(history.states, [state], lettered=True) for state in history.states]

    def reason(at: int) -> str:
        kind, state = picks.actions[at] - 1, people.state[at]
        # A kind's name is the user's, and may have no plural.
        name = f'"{payoff.actions[kind + 1]}"' if payoff.several else None
        helps = f"{name} helps" if name else "visits help"
        if people.priority[at]:
            return "Priority group"
        if picks.control[at]:
            return "Lot group, to test the list"
        if valuation.blind:
            lack = "too little" if history.on_contact else "no visits"
            return f"Drawn by lot, with {lack} to learn from yet"
        if picks.by_lot[at]:
            return "Random pick, to keep learning"
        if for_floor[at]:
            return "So that their group gets its fair share"
        if valuation.is_rule:
            return by_rule(at)
        if picks.retried[at]:
            return "Rarely reached; try again, and check the phone or address"
        if history.on_contact:
            return unseen(at)
        if state < 0:
            return f"No state on record; scored like {alike(at) or 'the average person'}"
        if ages[at] and not useless[at]:
            likeliest = (valuation.worths[kind, at] * valuation.chances[at]).argmax()
            if likeliest != state:
                chance = percent(round(valuation.chances[at, likeliest], 2))
                return f"May be {places[likeliest]} by now ({chance}), where {helps}"
        if not valuation.compared[kind, state]:
            return f"No data on {name or 'visits'} in this state; fills the budget"
        if useless[at]:
            return "Little or no gain expected; fills the budget"
        if not known[at]:
            return f"New; {helps} {alike(at) or 'others'} in this state"
        if rises[at]:
            tries = (
                f"{counted(visits[at], 'time')} with {name}"
                if name
                else counted(visits[at], "visit")
            )
            rose = "Improved" if history.better == "lower" else "Moved up"
            return f"{rose} after {rises[at]} of {tries} in this state"
        return f"{helps[0].upper()}{helps[1:]} people with a similar history"

    def unseen(at: int) -> str:
        if useless[at]:
            return "Little or no gain expected; fills the budget"
        chance = percent(round(float(valuation.chances[at] @ ~payoff.best), 2))
        lesser = being(history.states, compress(history.states, ~payoff.best), lettered=True)
        new = "Not yet seen; " if people.state[at] < 0 else ""
        return f"{new}{chance} chance of being {lesser} now"

    def by_rule(at: int) -> str:
        if valuation.learner == "rota":
            return "Among those who have waited longest"
        return "Just got worse" if found.scores[at] > 0 else "Among the worst off"

    def alike(at: int) -> str:
        answered = [name for name, given in valuation.traits.used.items() if given[at] >= 0]
        return f"people like them (by {joined(answered)})" if answered else ""

    def staleness(at: int) -> str:
        age = counted(int(ages[at]), history.words.step)
        return f" (state from {age} before)" if ages[at] and not valuation.blind else ""

    def time_left(at: int) -> str:
        if left is None or left[at] > _LITTLE_TIME:
            return ""
        if left[at] < 1:
            return f"; this is their last {history.words.step}"
        return f"; only {counted(int(left[at]), history.words.step)} left"

    return [reason(at) + staleness(at) + time_left(at) for at in found.chosen]
