from rmab.comparison.text import description
from rmab.comparison.text.measures import amount
from rmab.fitting.fit import fit_model
from rmab.fitting.text.fit import fit_warnings, rates_by_row
from tests.helpers import scenario
from tests.records.samples import history, log


def test_a_scenario_is_described_as_it_was_set():
    chosen = scenario(
        start={"L": 1, "P": 3},
        probabilities={"slip": 0.3},
        change={"after_step": 5, "spread": 4, "moves": [{"from": "A", "to": "C", "share": 0.5}]},
        priority_share=0.1,
        dropout={"L": 0.2, "P": 0},
    )
    expected = {
        "Mix": "A: 8, B: 8, C: 24",
        "Start": "Not listening: 25%, Listening a little: 75%, Listening well: 0%",
        "Behaviour": "after week 5 to 9, 50% of A become C",
        "Slips from listening well": "0.3",
        "Starts to listen again": "0.2",
        "Priority group": "4",
        "Drop-out": "Not listening: 0.2",
    }
    assert expected.items() <= description.settings(chosen).items()
    assert "40 mothers, 8 visits a week, 20 weeks. Simulated 6" in description.setting(chosen)


def test_only_the_assumptions_in_use_are_listed():
    usual = " ".join(description.assumptions(scenario(policies=["ab"])))
    other = " ".join(description.assumptions(scenario(policies=["wiql"], start={"P": 1})))
    for phrase in ("drawn uniformly", "AB's step sizes"):
        assert phrase in usual
        assert phrase not in other


def test_each_measure_goes_by_its_own_name():
    words = scenario().model.words
    assert amount("engaged", "5", words) == "5 mothers listening"
    assert amount("best", "5", words) == "5 mothers listening well"


def test_a_fit_says_which_side_of_which_state_lacks_data():
    moves = [("L", "no", "L")] * 30 + [("L", "yes", "P")] * 29 + [("P", "no", "S")] * 30
    rows = [f"{at},1,{a},{visit}\n{at},2,{b},no" for at, (a, visit, b) in enumerate(moves)]
    fit = fit_model(history(log(*rows), order=["L", "P", "S"]), types=1)
    thin, untried, unseen, bias = fit_warnings(fit)
    assert thin == "Too little data for 'Not listening' with a visit: 29 moves."
    assert untried.startswith("'Listening a little' was never seen with a visit")
    assert unseen.startswith("Nobody was seen to move on from 'Listening well'")
    assert "outside the records" in bias
    assert rates_by_row(fit.table).iloc[:2, :3].to_numpy().tolist() == [
        ["L", "no", "30"],
        ["L", "yes", "29 (too few)"],
    ]
