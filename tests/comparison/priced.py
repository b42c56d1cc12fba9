"""Models with costs, whose best spending is known."""

from rmab.model.fitted import packed
from tests.helpers import scenario, two_states

STAYS, LIFTS = [[1, 0], [1, 0]], [[0, 1], [0, 1]]


def lifted_by(costs, **categories):
    """Each category is lifted for one step by the interventions that it lists, and by no other."""
    return two_states(
        interventions=[{"name": name, "cost": cost} for name, cost in costs.items()],
        rewards={name: [0, 1] for name in ("passive", *costs)},
        categories=[
            {"name": name, "passive": STAYS} | {k: LIFTS if k in works else STAYS for k in costs}
            for name, works in categories.items()
        ],
    )


CALL_OR_VISIT = lifted_by({"call": 1, "visit": 4}, near=["call", "visit"], far=["visit"])
DEAR = lifted_by({"active": 3}, near=["active"], far=[])
FIVE = lifted_by(
    {"text": 2, "=1+1": 2, "**x**": 3, "state": 7, "<b>": 9}, near=["text"], far=["state", "<b>"]
)


def fitted_calls(evidence="by lot"):
    """maternal_calls as if fitted, with refits whose shares differ a little."""
    model = scenario(domain="maternal_calls").model
    shares = (
        model.shares + [[0.02, 0, -0.02], [-0.02, 0, 0.02], [0, 0.02, -0.02], [0, -0.02, 0.02]] * 2
    )
    refits = packed(shares, model.transitions[None].repeat(len(shares), axis=0), 1000)
    facts = {"evidence": evidence, "people": 400, "periods": 3, "visited_share": 0.2}
    return model.document() | {"name": "Fitted", "fitted": facts | {"refits": refits}}
