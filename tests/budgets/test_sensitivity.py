from rmab.budgets.sensitivity import BASELINE, Sensitivity
from rmab.budgets.text.sensitivity import sensitivity_finding, sensitivity_table
from tests.comparison.staged import LUCK, NOISE, earning, staged

STEADY = {
    BASELINE: earning(random=100, greedy=120, opt=150),
    "Wider": earning(random=90, greedy=135, opt=150),
    "Level": staged(random=111 + LUCK + NOISE, greedy=110 + LUCK, opt=150 + LUCK),
}
UPSET = Sensitivity(STEADY | {"Reversed": earning(random=125, greedy=115, opt=150)}, 0.5)


def test_only_a_clear_reversal_is_named_as_an_upset():
    assert sensitivity_finding(UPSET, "greedy", "reward") == (
        "With each assumption 50% lower or higher, greedy gives a reward of 110 to 135 a week. "
        "Another policy clearly beats greedy with Reversed."
    )


def test_the_upset_is_that_of_the_best_policy_whichever_is_shown():
    sentence = sensitivity_finding(UPSET, "random", "reward")
    assert "random gives a reward of 90.0 to 125" in sentence
    assert sentence.endswith("beats greedy with Reversed.")


def test_neither_opt_nor_a_lead_within_noise_upsets_the_advice():
    sentence = sensitivity_finding(Sensitivity(STEADY, 0.5), "greedy", "reward")
    assert sentence.endswith("No usable policy clearly beats greedy in any of the 3 cases.")


def test_one_trial_says_nothing_of_upsets():
    runs = {BASELINE: staged(greedy=[9], random=[5]), "Other": staged(greedy=[5], random=[9])}
    assert "beats" not in sensitivity_finding(Sensitivity(runs, 0.5), "greedy", "reward")


def test_the_table_gives_each_cases_change_and_ranking():
    assert sensitivity_table(UPSET, "greedy", "reward").shown.to_numpy().tolist() == [
        [BASELINE, "120 ± 41", "", "opt > greedy > random"],
        ["Wider", "135 ± 41", "+15.0", "same"],
        ["Level", "110 ± 41", "-10.0", "opt > random ≈ greedy"],
        ["Reversed", "115 ± 41", "-5.00", "opt > random > greedy"],
    ]
