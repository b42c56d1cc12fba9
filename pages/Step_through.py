"""Step through: six lessons for a class."""

from rmab.ui.frame import page
from rmab.ui.step_through import lessons

with page("Step through") as (scenario, live):
    lesson = lessons.picker()
    lessons.draw(lesson, scenario, live)
    lessons.lead_on(lesson)
