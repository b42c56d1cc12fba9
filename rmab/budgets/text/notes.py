"""The notes that go with a simulation, the same for the commands and the library."""

from rmab.budgets.text.measured import measured_sentences
from rmab.common.errors import Message, Notes
from rmab.comparison.comparison import Comparison
from rmab.comparison.opt_gap import OptGap, may_fall_short
from rmab.comparison.text import findings
from rmab.comparison.text.description import clock_notes
from rmab.comparison.text.doubt import basis, contradiction, evidence_note
from rmab.comparison.text.opt_gap import gap_note, offers_lp
from rmab.model.scenario import Scenario
from rmab.solvers.ceiling import ceiling


def scenario_notes(scenario: Scenario) -> Notes:
    """What is known before a run."""
    notes = [Message(text) for text in findings.model_notes(scenario)]
    notes += map(Message, clock_notes(scenario))
    if warning := findings.exploration_warning(scenario):
        scale = findings.quicker_exploration_scale(scenario)
        notes.insert(0, Message(f"{warning} Try exploration_scale {scale}.", warning=True))
    if fitted := scenario.fitted:
        verdict = evidence_note(fitted.evidence)
        if fitted.contradicted:
            verdict = Message(contradiction(fitted, scenario.model.words), warning=True)
        notes += [Message(basis(scenario)), verdict, *map(Message, measured_sentences(scenario))]
    return notes


def result_notes(comparison: Comparison) -> Notes:
    question = None if comparison.scenario.contradicted else findings.open_finding(comparison)
    said = (findings.unused_note(comparison), findings.gain_share_note(comparison), question)
    return [Message(text) for text in (*said, _gap_note(comparison)) if text]


def _gap_note(comparison: Comparison) -> str | None:
    scenario = comparison.scenario
    if not (may_fall_short(comparison) and (gap := OptGap.of(comparison, ceiling(scenario)))):
        return None
    return gap_note(scenario, gap) + (' Add "lp" to the policies.' if offers_lp(scenario) else "")
