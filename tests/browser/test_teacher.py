"""The teacher's path, on a projector and on a phone. Every wait is for something on the page."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.browser import CURVE
from tests.browser.actions import PHONE, finding

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]
PROJECTOR = {"width": 1280, "height": 720}


def button(page, key):
    return page.locator(f".st-key-{key} button:visible")


def play_a_round(page):
    expect(finding(page)).to_have_text("Round 1 of 5: which 3 mothers will you pick?")
    for count, person in enumerate((2, 7, 12), 1):
        button(page, f"person-{person}").click()
        expect(button(page, "go")).to_contain_text(f"{count} of 3")
    button(page, "go").click()
    expect(finding(page)).to_contain_text("Round 2 of 5")
    expect(page.locator(".st-key-scoreboard")).to_contain_text(re.compile(r"Pooled\s*\d"))
    expect(page.get_by_text(re.compile("Mother 2 .*Mother 7 .*Mother 12 "))).to_be_visible()


def test_the_teachers_path(tab, server):
    page = tab(f"{server.url}/Step_through", viewport=PROJECTOR)
    play_a_round(page)
    page.get_by_role("button", name="Finish for me").press("Enter")
    expect(finding(page)).to_contain_text("Final score")
    expect(page.locator(".st-key-scoreboard")).to_be_in_viewport(ratio=0.99)

    page.get_by_role("button", name="Next: What an index is").click()
    expect(finding(page)).to_contain_text("has a price")
    page.get_by_role("button", name="Next: Watch WIQL").click()
    button(page, "player-step").click()
    expect(finding(page)).to_contain_text("Week 1: ε")
    formula = page.locator(".katex-html")
    expect(formula).to_contain_text("?")
    expect(formula).to_be_in_viewport(ratio=0.99)
    expect(button(page, "player-step")).to_be_in_viewport(ratio=0.99)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    page.get_by_text("Show the answer").click()
    expect(formula).not_to_contain_text("?")

    button(page, "player-play").click()
    expect(finding(page)).to_contain_text(re.compile(r"Week ([3-9]|\d\d):"))
    page.get_by_role("button", name="Pause").press("Enter")
    expect(button(page, "player-play")).to_contain_text("Play")

    page.goto(f"{server.url}/Paper")
    expect(finding(page)).to_contain_text("Of the paper's 3 claims here, we confirm")
    expect(page.locator(CURVE).first).to_be_attached()
    expect(page.locator(".annotation-text", has_text="WIQL ends at")).to_be_in_viewport()
    expect(page.get_by_text("of 13 experiments computed")).to_be_visible()


def test_the_game_fits_a_phone(tab, server):
    page = tab(f"{server.url}/Step_through", viewport=PHONE)
    for key in ("go", *(f"person-{person}" for person in range(1, 13))):
        expect(button(page, key)).to_be_in_viewport(ratio=0.99)
    play_a_round(page)
