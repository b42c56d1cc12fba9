"""What an index is: move the price, and see where acting stops being worth it."""

import numpy as np
import streamlit as st

from rmab.common.numbers import number
from rmab.common.phrases import joined, listed
from rmab.model.scenario import Scenario
from rmab.teaching.charts.classroom import price_chart
from rmab.teaching.price import NOT_INDEXABLE, PriceCurves
from rmab.ui import show

_QUESTION = "Suppose that acting has a price. What is the most that you would pay, in each state?"


def draw(scenario: Scenario) -> None:
    headline = st.container()
    left, right = st.columns([1, 2], gap="medium")
    names = [
        f"Category {scenario.model.category_title(name)}" for name in scenario.model.categories
    ]
    arm = left.selectbox("Whose index?", [*names, NOT_INDEXABLE.name], key="priced arm")
    model, category = (scenario.model, names.index(arm)) if arm in names else (NOT_INDEXABLE, 0)
    curves, whose = PriceCurves.of(model, category), f"{model.digest} {category}"
    at = right.select_slider(
        "Price of acting",
        range(len(curves.prices)),
        curves.free,
        format_func=lambda position: f"{curves.prices[position] + 0.0:.6g}",
        key=f"price {whose}",
    )
    plot = st.container()
    answered = st.toggle("Show the answer", key=f"index of {whose}")
    with headline:
        show.finding(_QUESTION if at == curves.free and not answered else _worth(curves, at))
    with plot:
        figure = price_chart(curves, at, answered)
        show.chart(figure, "price", "The advantage of acting against its price")
    if answered:
        _answer(curves)
    else:
        show.caption(
            "Each dot is what acting gains over resting in that state, after paying the price now "
            "and whenever acting later. Guess first, then move the price."
        )


def _worth(curves: PriceCurves, at: int) -> str:
    acting = curves.acting(at)
    where = f"state{'s' if len(acting) > 1 else ''} {joined(acting)}" if acting else "no state"
    return f"At a price of {curves.prices[at] + 0.0:.6g}, acting is worth it in {where}."


def _answer(curves: PriceCurves) -> None:
    if np.isnan(curves.whittle).any():
        back = curves.returning()
        show.text(
            "This arm is not indexable. As the price rises, acting stops being worth it in "
            f"{f'state {joined(back)}' if back else 'some state'}, and then becomes worth it "
            "again. That line crosses zero more than once, so no single price is its index."
        )
    else:
        found = [
            f"{number(w, 2)} in {s}"
            for s, w in zip(curves.model.state_titles, curves.whittle, strict=True)
        ]
        show.text(
            "Each line is what acting gains over resting, after paying the price now and whenever "
            f"acting later. It crosses zero at that state's Whittle index: {listed(found)}. Its "
            "height at a price of 0 is the Q difference, which WIQL learns instead."
        )
