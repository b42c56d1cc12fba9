"""The scenario: one document that drives the app, the command line and the library."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, SerializeAsAny, StrictBool, field_validator, model_validator

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.phrases import quoted, unknown
from rmab.model import consistency, limits
from rmab.model.builtin import DOMAINS, builtin_model
from rmab.model.builtin.entry import BuiltinDomain, Shift, half_to_second
from rmab.model.custom import CustomDomain
from rmab.model.domain import Model
from rmab.model.fields import (
    Budget,
    Checked,
    Heads,
    Name,
    Probability,
    Seed,
    Steps,
    Weight,
    Whole,
    require_distinct,
)
from rmab.model.fitted import Fitted
from rmab.model.parts import Change, Measure, NamedBudget, PolicyChoice
from rmab.model.rounding import largest_remainder
from rmab.model.validation import checked
from rmab.model.versions import NEW_ADVICE, VERSION, lowest_version

# They steer the advice, and change no run.
ADVICE_KEYS = ("plans", "cost_per_visit", *NEW_ADVICE)
USUAL_STEPS = 80
_FEW_STATES = 5
_MAX_WARM_UP = 100  # steps; learners gain little from more
DEFAULT_POLICIES = ("opt", "pooled", "wiql", "greedy", "myopic", "random")


class Scenario(Checked):
    """A checked, immutable scenario. Its fields are the keys of the scenario file."""

    version: Literal[1, 2, 3] = 1
    domain: SerializeAsAny[str | CustomDomain]
    arms: Whole = Field(ge=1, le=limits.MAX_ARMS)
    budget: Budget
    steps: Whole = Field(USUAL_STEPS, ge=1, le=limits.MAX_STEPS)
    trials: Whole = Field(30, ge=1, le=limits.MAX_TRIALS)
    seed: Seed = 0
    mix: dict[str, Weight] | None = None
    start: dict[str, Weight] | None = None
    probabilities: dict[str, Probability] = Field(default_factory=dict)
    change: Change | None = None
    policies: tuple[PolicyChoice, ...] = Field(
        tuple(PolicyChoice(name=name) for name in DEFAULT_POLICIES),
        min_length=1,
        max_length=limits.MAX_POLICIES,
    )
    observed: Literal["always", "on_contact"] | None = None  # by default, as is usual in the domain
    stay: Whole | None = Field(None, ge=1, le=limits.MAX_STEPS)  # the moves that each arm makes
    priority_share: Probability = 0.0
    rest_steps: Steps = 0
    arrivals: Heads = 0
    dropout: dict[str, Probability] = Field(default_factory=dict)
    spend_all: StrictBool = True
    fair_share: Probability = 0.0
    random_share: Probability = 0.0  # of the budget: drawn by lot, whatever the policy
    trait_accuracy: Probability | None = None
    plans: tuple[NamedBudget, ...] = Field((), max_length=limits.MAX_NAMED_BUDGETS)
    cost_per_visit: Weight | None = None
    cost_per_worker: Weight | None = None  # in each step
    currency: Name | None = None
    chosen_policy: Name | None = None  # the one that budgets and the report are worked out for
    present_policy: Name | None = None  # how the programme chooses today
    outcome: Measure | None = None

    @model_validator(mode="before")
    @classmethod
    def _readable_version(cls, document: Any) -> Any:
        # Checked first: a later format's new keys would otherwise be reported as mistakes.
        version = document.get("version", VERSION) if isinstance(document, dict) else VERSION
        if isinstance(version, int | float) and version > VERSION:
            raise InputError(
                f"The file's version {quoted(version)} is newer than this rmab, which reads up to "
                f"version {VERSION}. Upgrade rmab to open it."
            )
        return document

    @field_validator("domain", mode="plain")
    @classmethod
    def _builtin_or_custom(cls, value: Any) -> str | CustomDomain:
        if isinstance(value, dict | CustomDomain):
            return CustomDomain.model_validate(value)
        if not isinstance(value, str) or value not in DOMAINS:
            raise InputError(unknown("domain", value, DOMAINS))
        return value

    @field_validator("policies")
    @classmethod
    def _distinct_labels(cls, policies: tuple[PolicyChoice, ...]) -> tuple[PolicyChoice, ...]:
        labels = (choice.shown_as for choice in policies)
        require_distinct("policy", labels, "Give each a different 'label'.")
        return policies

    @field_validator("plans")
    @classmethod
    def _distinct_plans(cls, plans: tuple[NamedBudget, ...]) -> tuple[NamedBudget, ...]:
        require_distinct("name", (plan.name for plan in plans))
        return plans

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        model, parameters = self.model, self.builtin.parameters if self.builtin else {}
        consistency.check_budget(self.budget, self.arms, self.priority_size, model.payoff)
        if self.stay:
            consistency.check_stay(self.arrivals)
        consistency.check_capacity(self.capacity, bool(self.stay))
        if self.on_contact:
            consistency.check_on_contact(model.payoff, self.trait_accuracy is not None)
        consistency.require_known("probabilities", "probability", self.probabilities, parameters)
        consistency.require_known("dropout", "state", self.dropout, model.states)
        consistency.check_weights("mix", "category", self.mix, model.categories)
        consistency.check_weights("start", "state", self.start, model.states)
        if self.trait_accuracy is not None:
            consistency.check_trait(model.categories)
        if self.change:
            consistency.check_change(self.change, self.steps, model.categories)
        return self

    @property
    def builtin(self) -> BuiltinDomain | None:
        return DOMAINS[self.domain] if isinstance(self.domain, str) else None

    @property
    def model(self) -> Model:
        if isinstance(self.domain, CustomDomain):
            return self.domain.model
        return builtin_model(self.domain, tuple(sorted(self.probabilities.items())))

    @property
    def on_contact(self) -> bool:
        """Whether an arm's state is seen only when it is picked."""
        if self.observed:
            return self.observed == "on_contact"
        return bool(self.builtin and self.builtin.on_contact)

    @property
    def has_clock(self) -> bool:
        """Whether an index also depends on the steps since a contact, or on the steps left."""
        return self.on_contact or bool(self.stay)

    @property
    def measure(self) -> Measure:
        """The chosen outcome. By default it counts people, if a few states run from bad to good."""
        rewards, is_of_people = self.model.payoff.rewards, self.model.words.arm != "arm"
        is_ladder = np.ptp(rewards[0]) > 0 and (rewards == rewards[0]).all()
        counts_people = is_of_people and is_ladder and len(self.model.states) <= _FEW_STATES
        return self.outcome or ("engaged" if counts_people else "reward")

    @property
    def fitted(self) -> Fitted | None:
        return self.model.fitted

    @property
    def contradicted(self) -> bool:
        """Whether the records that the model was fitted to show it to be wrong."""
        return bool(self.fitted and self.fitted.contradicted)

    @property
    def refits(self) -> int:
        return len(self.fitted.refits) if self.fitted else 0

    @property
    def warm_up(self) -> int:
        """The steps of records that learners have seen before the first."""
        return min(self.fitted.periods, _MAX_WARM_UP) if self.fitted else 0

    @property
    def shares(self) -> Array:
        """Each category's share of the arms. A category that `mix` leaves out has none."""
        weights = _in_order(self.mix, self.model.categories) if self.mix else self.model.shares
        return np.asarray(weights / weights.sum())

    @property
    def sizes(self) -> Array:
        return largest_remainder(self.shares, self.arms, self.model.categories)

    @property
    def start_shares(self) -> Array:
        states = self.model.states
        weights = _in_order(self.start, states) if self.start else np.ones(len(states))
        return np.asarray(weights / weights.sum())

    @property
    def dropout_chances(self) -> Array:
        return _in_order(self.dropout, self.model.states)

    @property
    def priority_size(self) -> int:
        return int(self.priority_share * self.arms + 0.5)

    @property
    def least_budget(self) -> int:
        """The cost of the cheapest intervention for the whole priority group."""
        return self.priority_size * self.model.payoff.cheapest

    @property
    def most_budget(self) -> int:
        return self.arms * max(self.model.payoff.costs)

    @property
    def usable_budget(self) -> int:
        """The budget, rounded down to a multiple of the costs' greatest common divisor."""
        return self.budget - self.budget % math.gcd(*self.model.payoff.costs)

    @property
    def may_skip(self) -> bool:
        """Whether a policy passes over those it expects not to gain."""
        return not self.spend_all or self.model.payoff.several

    @property
    def capacity(self) -> int:
        """How many people ever take part. Newcomers join between steps."""
        if self.stay:
            return math.ceil(self.arms * (self.steps + self.stay - 1) / self.stay)
        return self.arms + self.arrivals * (self.steps - 1)

    @property
    def most_present(self) -> int:
        return self.arms if self.stay else self.capacity

    @property
    def shifts(self) -> list[Shift]:
        """The moves of the behaviour change, by category number."""
        if self.change is None:
            return []
        if self.change.moves is None:
            return (self.builtin.default_shifts if self.builtin else half_to_second)(self.sizes)
        number = {name: position for position, name in enumerate(self.model.categories)}
        return [(number[m.source], number[m.target], m.share) for m in self.change.moves]

    @cached_property
    def world_key(self) -> str:
        """A hash that is equal for scenarios in which a given policy has the same outcome."""
        ignored = {
            "version",
            "domain",
            "policies",
            "probabilities",
            "mix",
            "observed",
            *ADVICE_KEYS,
        }
        text = self.model_dump_json(exclude=ignored) + self.model.digest
        text += repr((self.shifts, self.on_contact))
        return hashlib.sha256(text.encode() + self.shares.tobytes()).hexdigest()

    def runs_like(self, other: "Scenario") -> bool:
        return (self.world_key, self.policies) == (other.world_key, other.policies)

    def with_changes(self, **changes: Any) -> "Scenario":
        """A checked copy with some keys replaced."""
        kept = {name: getattr(self, name) for name in Scenario.model_fields}
        return parse_scenario(kept | changes)

    def document(self) -> dict[str, Any]:
        """The scenario as JSON data. Defaults that could change meaning are written out."""
        written = self.model_dump(mode="json", by_alias=True, exclude_none=True)
        always = ("budget", "seed", "cost_per_visit", "cost_per_worker", "trait_accuracy")
        document = {key: value for key, value in written.items() if value or key in always}
        if isinstance(self.domain, CustomDomain) and not self.domain.ordered:
            del document["domain"]["ordered"]
        if document.pop("spend_all", None) is None:
            document["spend_all"] = False
        document["policies"] = [
            entry if len(entry) > 1 else entry["name"] for entry in written["policies"]
        ]
        return document | {"version": lowest_version(document.keys(), self.model, self.builtin)}


def parse_scenario(document: object) -> Scenario:
    return checked(Scenario, document)


def _in_order(values: Mapping[str, float], names: Sequence[str]) -> Array:
    return np.array([values.get(name, 0.0) for name in names])
