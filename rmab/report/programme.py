"""A programme's own report: what was observed, the main finding, and then the decision."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from rmab.budgets.text.measured import measured_limits, why_no_forecast
from rmab.common.errors import Message, Notes
from rmab.common.phrases import counted, file_stem
from rmab.effects.effect import Effect, measure_effects
from rmab.effects.evidence import Assessment
from rmab.effects.text.effect import effects_sentences
from rmab.effects.text.evidence import verdict_note
from rmab.effects.text.tables import shown_table, table_key
from rmab.programme.charts import budgets_chart, course_chart
from rmab.programme.proposal import Proposal
from rmab.programme.recall import latest_followed
from rmab.programme.text import progress
from rmab.programme.text import proposal as sentences
from rmab.programme.text.updates import rules_sentence
from rmab.report.rendering import embedded, rendered


@dataclass(frozen=True)
class ProgrammeReport:
    proposal: Proposal
    effects: list[Effect]
    today: date
    earlier: Assessment | None = None  # the visits before the first list, if the forecast uses them

    @property
    def file_name(self) -> str:
        return f"{file_stem(f'{self.proposal.programme.name} report {self.today}')}.html"

    @property
    def dateline(self) -> str:
        history = self.proposal.observed.history
        people = counted(int(history.people.present.sum()), "person", "people")
        return (
            f"Written on {self.today}, for {people}. The records run from "
            f"{history.periods.first} to {history.latest}."
        )

    @property
    def observed(self) -> list[str]:
        observed, lists = self.proposal.observed, latest_followed(self.proposal.programme)
        visits = [progress.visits_finding(last, observed.history.words) for last in lists[-1:]]
        return [sentences.today_finding(observed), *visits, progress.definition(observed)]

    @cached_property
    def finding(self) -> str:
        if self.earlier and not any(map(progress.is_settled, self.effects)):
            visits = self.proposal.observed.history.words.actions
            before = measure_effects(self.earlier)
            source = (
                f"That is from the {visits} before the first list, as the lots cannot tell yet."
            )
            return f"{progress.main_finding(before)} {source}"
        return progress.main_finding(self.effects)

    @property
    def decision(self) -> str:
        return f"{sentences.proposed_sentence(self.proposal)} {sentences.advice(self.proposal)}"

    @property
    def reasons(self) -> list[str]:
        proposal, scenario = self.proposal, self.proposal.scenario
        if scenario and scenario.contradicted:
            return [why_no_forecast(scenario), *measured_limits(scenario)]
        if not proposal.forecast:
            return progress.next_for_lots(self.effects, proposal.programme)
        return sentences.outlook(proposal)

    @property
    def evidence(self) -> Notes:
        cautions = [Message(text, warning=True) for text in sentences.cautions(self.proposal)]
        basis = list(sentences.basis(self.proposal)) or [verdict_note(self.effects[0].assessment)]
        return cautions + basis

    def html(self) -> str:
        proposal, forecast = self.proposal, self.proposal.forecast
        measured = [each for each in self.effects if each.overall.visits]
        contents = {
            "name": proposal.programme.name,
            "report": self,
            "course": embedded(course_chart(proposal, 220), "course"),
            "plans": sentences.side_by_side(proposal).shown,
            "budgets": forecast and embedded(budgets_chart(proposal, forecast), "budgets"),
            "effects": effects_sentences(self.effects),
            "verdict": verdict_note(self.effects[0].assessment).text,
            "tables": [(shown_table(each).shown, table_key(each)) for each in measured],
            "rules": rules_sentence(proposal.rules, proposal.observed.history.words),
        }
        return rendered("programme.html", contents)
