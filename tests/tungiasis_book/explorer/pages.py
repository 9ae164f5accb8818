"""A bare page that holds explorers, and models to put in them."""

import itertools
import json
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np

import epicheck as ec
from tungiasis_book.display import explorer as package
from tungiasis_book.display.explorer import Rounds, Slider, explore, explore_paper
from tungiasis_core.papers import PAPERS

STATIC = Path(package.__file__).parent / "static"
ACCURACY = 1e-4

SIR = ec.Model.from_equations(
    {
        "S": "Lambda - beta*S*I - mu*S",
        "I": "beta*S*I - (gamma + mu)*I",
        "R": "gamma*I - mu*R",
    },
    infected=["I"],
    new_infections={"I": "beta*S*I"},
)
VALUES = {"Lambda": 1, "beta": 0.004, "gamma": 0.19, "mu": 0.01}
START = {"S": 100, "I": 1, "R": 0}


def sir(values=VALUES, initial=START, **options):
    return explore(
        SIR, values, initial, **{"days": 100, "sliders": [Slider("beta", 0, 1)]} | options
    )


def driven(term):
    """I' is the term, so I is its integral."""
    model = ec.Model.from_equations({"I": term}, time="t")
    return explore(model, {}, {"I": 0}, days=100, sliders=[Slider("I", 0, 1)])


def halved():
    """Growth by 1% a day, with half removed on days 30, 60 and 90."""
    model = ec.Model.from_equations({"I": "r*I"}, infected=["I"], new_infections={"I": "r*I"})
    return explore(
        model,
        {"r": 0.01, "c": 0.5, "T": 30},
        {"I": 1},
        days=100,
        sliders=[Slider("T", 0, 200), Slider("c", 0, 1)],
        outputs={"P": "100*I"},
        rounds=Rounds("T", {"I": "(1 - c)*I"}, first=30),
    )


@cache
def of_paper(key):
    return explore_paper(PAPERS[key])


@contextmanager
def opened(browser, folder, *explorers, theme="light", **options):
    """The explorers on a page from file://. A script error fails the test."""
    scripts = "".join(f'<script src="{path.as_uri()}"></script>' for path in STATIC.glob("*.js"))
    file = folder / "explorer.html"
    file.write_text(
        f'<!doctype html><html lang="en" data-theme="{theme}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width"><title>Explorer</title>'
        f'<link rel="stylesheet" href="{(STATIC / "explorer.css").as_uri()}">{scripts}'
        '<body style="font-family: sans-serif"><main><h1>Explorer</h1>'
        f"{''.join(explorer.html for explorer in explorers)}</main></body></html>",
        encoding="utf-8",
    )
    page = browser.new_page(**options)
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    try:
        page.goto(file.as_uri())
        yield page
    finally:
        page.close()
    assert not errors


def press(target, key):
    """Press a key on a slider, and wait until the explorer has redrawn."""
    target.press(key)
    target.page.locator("[aria-busy]").wait_for(state="detached")


def settings(plan, inner=8, most_corners=None):
    """Each different run once. Presets that differ only in their sliders share every corner."""
    runs = {}
    for case, numbers in _every_setting(plan, inner, most_corners):
        runs.setdefault((case.days, *sorted(numbers.items())), (case, numbers))
    return list(runs.values())


def _every_setting(plan, inner, most_corners):
    """Under each preset: its own values, every corner, and seeded points between.

    The hardest runs lie near a preset, so each slider is also moved alone.
    """
    random = np.random.default_rng(1)
    for case in plan.cases:
        yield case, dict(case.numbers)
        corners = list(itertools.product([0, 1], repeat=len(plan.sliders)))
        if most_corners:
            corners = random.choice(corners, most_corners, replace=False).tolist()
        for shares in [*corners, *random.random((inner, len(plan.sliders)))]:
            moved = {
                s.name: s.low * (s.high / s.low) ** x if s.log else s.low + (s.high - s.low) * x
                for s, x in zip(plan.sliders, shares, strict=True)
            }
            yield case, {**case.numbers, **moved}
        for name, value in moved.items():
            yield case, {**case.numbers, name: value}


def in_browser(page, plan, numbers, days, which=0):
    model = f"document.querySelectorAll('.tc-explorer')[{which}].explorer.model"
    run = json.loads(
        page.evaluate(
            f"([numbers, days]) => JSON.stringify({model}.solve(numbers, days))",
            [[numbers[name] for name in plan.names], days],
        )
    )
    return np.array(run["times"]), np.array(run["curves"])


def gap(curves, reference):
    """The largest error, as a share of its own curve's peak."""
    scale = np.abs(reference).max(axis=1, keepdims=True)
    return (np.abs(curves - reference) / np.maximum(scale, 1e-30)).max()
