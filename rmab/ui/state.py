"""The visitor's scenario. This is the only module that reads or writes the URL.

The draft is what the sidebar holds, right or wrong. The scenario is the last draft that was valid.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from rmab.budgets.named import CURRENT, staffed
from rmab.common.errors import InputError, Message
from rmab.model.limits import MAX_ARMS, MAX_COST
from rmab.model.scenario import Scenario
from rmab.model.scenario_file import parse_token, to_token
from rmab.policies import POLICIES
from rmab.simulation.loading import checked_scenario, with_able_policies
from rmab.ui.presets import DEFAULT
from rmab.ui.set_aside import SetAside

_PARAMETER = "s"
_TOO_LARGE = "ask-for-the-file"
_CARRIED = ("plans", "cost_per_visit", "cost_per_worker", "currency", "outcome")
_LABELS = {
    "arms": "N",
    "budget": "M",
    "steps": "The length",
    "priority_share": "The priority share",
    "rest_steps": "The rest",
    "stay": "The stay",
    "observed": "How the state is seen",
    "fair_share": "The fair share",
    "trait_accuracy": "The answer's accuracy",
    "change": "The change of behaviour",
    "dropout": "Drop-out",
    "probabilities": "A probability",
    "plans": "A named budget",
    "cost_per_visit": "The cost",
    "cost_per_worker": "The cost",
    "policies": "A policy's setting",
}


@dataclass
class State:
    scenario: Scenario = DEFAULT
    draft: dict[str, Any] = field(default_factory=dict)
    token: str | None = None  # None if the scenario is too large for a URL
    problem: str | None = None  # why the draft is not valid
    notice: str | None = None  # shown until the next change
    aside: SetAside = field(default_factory=SetAside)
    own: Scenario | None = None  # the last with its own model, so that leaving loses nothing

    def adopt(self, scenario: Scenario, notice: str | None = None) -> None:
        self.scenario, self.token = scenario, to_token(scenario)
        self.draft = scenario.model_dump(by_alias=True, exclude={"domain"})
        self.draft["domain"] = scenario.domain
        self.problem, self.notice = None, notice
        self.own = self.own if scenario.builtin else scenario
        if not self.aside.is_needed(scenario):
            self.aside = SetAside()

    def switch_to(self, scenario: Scenario) -> None:
        """Adopt a ready-made scenario. The manager's named budgets and cost carry over."""
        old, notice = self.scenario, None
        if scenario.builtin and not old.builtin:
            notice = "Your own model is kept. To go back to it, choose it under Domain."
        carried = {key: getattr(old, key) for key in _CARRIED}
        self.adopt(with_able_policies(scenario.with_changes(**carried)), notice)

    def change_model(self, build: Callable[[], Scenario]) -> None:
        """Adopt a scenario with another model and the policies that can run it, or say why not."""
        old = self.scenario
        try:
            wanted = self.aside.given_back(build())
            new = checked_scenario(with_able_policies(wanted))
        except InputError as error:
            self.notice = error.worded(labelled)
            return
        self.adopt(new)
        if new.budget != old.budget and new.plans == old.plans:
            _keep_one_current_budget(self.draft, self.draft | {"budget": old.budget}, {})
            self.edit()
        self.aside, left_out = SetAside.between(wanted, new), SetAside.between(old, new).notice
        resized = (new.budget, new.model.words.priced) != (old.budget, old.model.words.priced)
        budget = f"The budget (M) is now {new.model.words.budget(new.budget)}." if resized else None
        self.notice = " ".join(filter(None, (left_out, budget))) or None

    def observe(self, on_contact: bool) -> None:
        """Change how the state is seen, which some policies have no form for."""
        is_usual = on_contact == self.scenario.with_changes(observed=None).on_contact
        observed = None if is_usual else "on_contact" if on_contact else "always"
        self.change_model(lambda: self.scenario.with_changes(observed=observed))

    def edit(self, **changes: Any) -> None:
        draft, notice = self.draft | changes, None
        payoff = self.scenario.model.payoff
        if "arms" in changes and 1 <= (most := draft["arms"] * max(payoff.costs)) < draft["budget"]:
            draft["budget"] = most
            limit = "what N people can cost" if payoff.priced else "N"
            notice = f"The budget (M) was lowered to {most:,}, as it cannot exceed {limit}."
        _keep_one_current_budget(draft, self.draft, changes)
        if "policies" in changes:
            _forget_missing_policies(draft)
        change = draft["change"]
        if "steps" in changes and change and 1 <= draft["steps"] <= change["after_step"]:
            draft["change"] = change | {"after_step": draft["steps"] // 2}
            notice = f"Behaviour now changes after step {draft['steps'] // 2:,}, within the run."
        try:
            self.adopt(checked_scenario(draft), notice)
        except InputError as error:
            self.draft, self.problem, self.notice = draft, error.worded(labelled), None

    @property
    def query(self) -> dict[str, str]:
        return {_PARAMETER: self.token or _TOO_LARGE}


def _keep_one_current_budget(
    draft: dict[str, Any], old: dict[str, Any], changes: dict[str, Any]
) -> None:
    """Keep M and the budget named Current equal: an edit to either moves the other."""
    plans = list(draft["plans"])
    for at, plan in enumerate(plans):
        each = plan["visits_per_worker"]
        if (
            plan["name"] != CURRENT
            or not 0 < each <= MAX_ARMS
            or not 0 <= draft["budget"] <= MAX_ARMS * MAX_COST
        ):
            continue
        matching = staffed(CURRENT, draft["budget"], each).model_dump()
        if draft["budget"] != old["budget"]:
            plans[at] = matching
        elif "plans" in changes and plan != matching and plan not in old["plans"]:
            draft["budget"] = plan["workers"] * each
    draft["plans"] = plans


def _forget_missing_policies(draft: dict[str, Any]) -> None:
    names = {entry.get(key) for entry in draft["policies"] for key in ("name", "label")}
    if draft["chosen_policy"] not in names:
        draft["chosen_policy"] = None
    if draft["present_policy"] not in names | POLICIES.keys():
        draft["present_policy"] = None


def labelled(message: Message) -> str:
    """Word a message with the page's name for its setting, in place of the scenario's key."""
    if message.field == "policies" and message.text[0].islower():
        return message.labelled("The list of policies")
    key = (message.field or "").partition(".")[0].partition("[")[0]
    return message.labelled(
        _LABELS.get(key, key.capitalize()) if message.text[0].islower() else None
    )


def current() -> State:
    if "state" not in st.session_state:
        st.session_state["state"] = _from_link(st.query_params.get(_PARAMETER))
    state: State = st.session_state["state"]
    return state


def write_url() -> None:
    if st.query_params.to_dict() != (query := current().query):
        st.query_params.from_dict(query)


def link() -> str | None:
    """A link that opens the scenario on the first page, or None if it is too large."""
    folder = (st.context.url or "").rpartition("/")[0]
    return f"{folder}/?{_PARAMETER}={token}" if (token := current().token) else None


def _from_link(token: str | None) -> State:
    state = State()
    try:
        if token == _TOO_LARGE:
            raise InputError("That model is too large for a link. Ask for its scenario file.")
        state.adopt(DEFAULT if token is None else checked_scenario(parse_token(token)))
    except InputError as error:
        state.adopt(
            DEFAULT, f"The link could not be opened, so this is the default scenario. {error}"
        )
    return state
