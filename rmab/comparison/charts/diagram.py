"""A category's state diagram, in Graphviz's language."""

from rmab.common.style import ACTING, NEUTRAL
from rmab.model.domain import Model

MAX_ARROWS = 80


def state_diagram(model: Model, category: int, action: int) -> str:
    """Draw a category's transitions: grey when resting, blue under this action, once if equal."""
    passive, active = model.transitions[category, [0, action]]
    chances = sorted([*passive.ravel(), *active.ravel()], reverse=True)
    faint = max(0.005, chances[MAX_ARROWS] if len(chances) > MAX_ARROWS else 0)
    lines = [
        'digraph { rankdir=LR; bgcolor="transparent"; nodesep=0.3;',
        'node [shape=box, style="rounded,filled", fillcolor="#E8EDF3", color="#8A8F98",'
        ' fontcolor="#1A1F29", fontname="Helvetica"]; edge [fontname="Helvetica", fontsize=11];',
    ]
    for at, state in enumerate(model.state_titles):
        name = state.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        if state != model.states[at]:  # on two lines, as a wide diagram is shrunk to fit
            name = name.replace(" ", "\\n", 1)
        lines.append(f'{at} [label="{name}"];')
        for target, (resting, acting) in enumerate(zip(passive[at], active[at], strict=True)):
            arrows = [(resting, NEUTRAL, "dashed"), (acting, ACTING, "bold")]
            if abs(resting - acting) < 1e-9:
                arrows = [(resting, NEUTRAL, "solid")]
            below = {"dashed": ", tailport=s, headport=s"} if at == target else {}
            lines += [
                f'{at} -> {target} [label="{chance:.2g}", color="{colour}", '
                f'fontcolor="{colour}", style={stroke}{below.get(stroke, "")}];'
                for chance, colour, stroke in arrows
                if chance > faint
            ]
    return "\n".join([*lines, "}"])
