import json
from dataclasses import replace

import pytest

import rmab
from rmab.model.edits import with_domain, with_edited_model
from rmab.model.scenario_file import parse_token, to_json, to_token
from rmab.simulation.loading import checked_scenario, load_scenario
from tests.helpers import DATA, ROOT, SMALL, scenario, two_states


def with_row(row):
    category = two_states()["categories"][0]
    return {"domain": two_states(categories=[category | {"active": [[0.5, 0.5], row]}])}


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"budget": 41}, "budget: .* larger than the number of people"),
        ({"arms": -1}, "arms must be at least 1"),
        ({"budget": 2.5}, "budget must be a whole number"),
        ({"arms": True}, "arms must be a whole number"),
        ({"steps": float("nan")}, "steps"),
        ({"mix": {"A": float("nan")}}, "mix.A must be a finite"),
        ({"mix": {"A": 0, "B": 0}}, "mix: Every weight is 0"),
        ({"mix": {"D": 1}}, "mix: Unknown category 'D'"),
        ({"domain": "maternl"}, "Did you mean 'maternal'"),
        ({"budgt": 3}, "Did you mean 'budget'"),
        ({"policies": ["wiqll"]}, "Did you mean 'wiql'"),
        ({"policies": [{"name": "wiql", "discont": 1}]}, "Did you mean 'discount'"),
        ({"policies": [{"name": "wiql", "discount": 2}]}, "policies.wiql.discount"),
        ({"policies": ["opt", "opt"]}, "appears 2 times"),
        ({"policies": []}, "policies needs at least 1"),
        ({"version": 99, "new_key": 1}, "version 99 is newer"),
        ({"arms": 5_000_001}, "arms must be at most 5,000,000"),
        ({"steps": 100_001}, "steps must be at most"),
        ({"trials": 10_001}, "trials must be at most"),
        ({"trials": 10_000, "steps": 100_000}, "GiB"),
        ({"arms": 5_000_000, "policies": ["fu"], "domain": "mentoring"}, "GiB"),
        ({"arrivals": 1_000_000}, "arrivals"),
        ({"priority_share": 0.5}, "priority_share .* larger than the budget"),
        ({"dropout": {"X": 0.1}}, "dropout: Unknown state"),
        ({"change": {"after_step": 21}}, "change.after_step"),
        (with_row([0.5, 0.4]), "'all', active, row 'high' sums to 0.9"),
        (with_row([1.5, -0.5]), "row 'high', column 'low'"),
        (with_row([1]), "1 probabilities for 2 states"),
        ({"domain": two_states(states=[str(at) for at in range(51)])}, "limit is 50"),
    ],
)
def test_bad_input_names_the_field(keys, named):
    with pytest.raises(rmab.InputError, match=named):
        rmab.simulate(SMALL | keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"budget": 0},
        {"budget": 40},
        {"arms": 1, "budget": 1},
        {"trials": 1},
        {"steps": 1},
        {"mix": {"A": 1, "B": 0}},
    ],
)
def test_edge_cases_work(keys):
    result = rmab.simulate(SMALL | keys)
    assert len(result.summary) == 6
    assert result.summary[["mean_reward", "final_reward"]].notna().all(axis=None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_by_notepad_opens(tmp_path, encoding):
    document = SMALL | {"domain": two_states(name="Santé")}
    text = json.dumps(document, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    (tmp_path / "s.json").write_bytes(text.encode(encoding))
    assert load_scenario(tmp_path / "s.json").document() == checked_scenario(document).document()


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ('{"arms": 5,}', "line 1, column"),
        ("", "empty"),
        ("[" * 100_000, "nested"),
        ("[]", "object"),
    ],
    ids=["comma", "empty", "deep", "list"],
)
def test_broken_json(tmp_path, text, named):
    (tmp_path / "s.json").write_text(text)
    with pytest.raises(rmab.InputError, match=named):
        load_scenario(tmp_path / "s.json")


def test_head_counts_use_the_largest_remainder():
    assert scenario(arms=7, budget=1, mix={"A": 10, "B": 10, "C": 30}).sizes.tolist() == [2, 1, 4]


@pytest.mark.parametrize("path", sorted(DATA.glob("format_v*/*.json")), ids=lambda p: p.stem)
def test_frozen_files_and_links_open_whole(path):
    written = json.loads(path.read_text())
    token = path.with_suffix(".link").read_text().strip().partition("?s=")[2]
    assert load_scenario(path).document() == written
    assert checked_scenario(parse_token(token)).document() == written


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.json")), ids=lambda p: p.stem)
def test_files_and_links_round_trip(path):
    original = load_scenario(path)
    for document in (json.loads(to_json(original)), parse_token(to_token(original))):
        assert checked_scenario(document).world_key == original.world_key
        assert checked_scenario(document).policies == original.policies


def test_a_large_model_has_no_link():
    assert to_token(scenario(domain=scenario(domain="maternal_varied").model.document())) is None


def test_switching_domain_drops_what_no_longer_applies():
    rules = {"mix": {"A": 1}, "dropout": {"L": 0.1}, "change": {"after_step": 28}, "steps": 80}
    switched = with_domain(scenario(**rules), "circulant")
    assert (switched.mix, switched.dropout, switched.steps) == (None, {}, 1000)
    assert switched.change.after_step == 350


def test_a_builtin_spelt_out_gives_the_same_results():
    original = scenario(mix={"A": 1, "B": 1, "C": 2}, change={"after_step": 5}, policies=["opt"])
    spelt = with_edited_model(original, replace(original.model, shares=original.shares).document())
    assert rmab.simulate(spelt).summary.equals(rmab.simulate(original).summary)
