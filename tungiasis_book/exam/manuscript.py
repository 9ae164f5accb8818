"""Draw a manuscript, and work out what its authors print.

They work carefully from their own earlier results, so one slip can spoil later statements. The
same working with no slips gives the right answers.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from random import Random
from typing import Any

import sympy as sp
from scipy.optimize import brentq

import epicheck

from .parameters import draw_values
from .slips import Slip
from .system import System, draw_system

NUMBERS = ("value", "elasticity", "cut")
TOPICS = ("balance", "unit", "state", "r0", *NUMBERS)
_CLEAR_GAP = 0.1  # a wrong number is off by at least this share, so rounding cannot explain it
_parsed = cache(epicheck.parse)


@dataclass(frozen=True)
class Manuscript:
    """The table gives the rate `weekly` per week, and the elasticity is to `varied`."""

    system: System
    values: dict[str, float]
    weekly: str
    varied: str
    slips: dict[str, Slip]

    @cached_property
    def printed(self) -> dict[str, Any]:
        return self._statements(self.slips)

    @cached_property
    def right(self) -> dict[str, Any]:
        return self._statements({})

    @property
    def wrong(self) -> list[str]:
        return [topic for topic in TOPICS if differ(self.printed[topic], self.right[topic])]

    def without_slip(self, topic: str) -> dict[str, Any]:
        """What would have been printed if only that slip had been avoided."""
        return self._statements(self.slips | {topic: Slip.NONE})

    def causes(self, topic: str) -> list[str]:
        """The statements whose slips change this one."""
        printed = self.printed[topic]
        return [each for each in self.slips if differ(printed, self.without_slip(each)[topic])]

    def values_at(self, state: tuple[str, str]) -> dict[str, float]:
        """The values, with those of a disease-free state."""
        S, P = (value_of(formula, self.values) for formula in state)
        return self.values | {"S_0": S, "P_0": P, "N_0": S + P}

    def _statements(self, planted: Mapping[str, Slip]) -> dict[str, Any]:
        slips = dict.fromkeys(TOPICS, Slip.NONE) | dict(planted)
        state = self.system.protection.states[slips["state"]]
        r0 = self.system.r0(slips["r0"])
        values = self.values_at(state)
        if slips["value"] is Slip.WEEK_FOR_DAY:
            values[self.weekly] *= 7
        return {
            "balance": self.system.balances[slips["balance"]],
            "unit": self.system.units[slips["unit"]],
            "state": state,
            "r0": r0,
            "value": value_of(r0, values),
            "elasticity": _elasticity(r0, values, self.varied, slips["elasticity"]),
            "cut": _cut(r0, values, slips["cut"]),
        }


def draw_manuscript(seed: int) -> Manuscript:
    """The same seed always gives the same one."""
    random = Random(seed)
    topics = sorted(random.sample(TOPICS, random.choice([2, 3])), key=TOPICS.index)
    while True:
        system = draw_system(random)
        possible = _possible_slips(system)
        slips = {topic: random.choice(possible[topic]) for topic in topics}
        # The weekly rate is in no elasticity that is asked for, so a student can trace each slip.
        weekly, varied = random.choice(["gamma", "phi"]), random.choice(["beta", "nu", "m", "d"])
        for _ in range(20):  # or the slips that suit most values would crowd out the others
            manuscript = Manuscript(system, draw_values(system, random), weekly, varied, slips)
            if _is_plausible(manuscript) and _is_clear(manuscript):
                return manuscript


def value_of(formula: str, values: Mapping[str, float]) -> float:
    return float(epicheck.evaluate(_parsed(formula), values))


def differ(one: Any, other: Any, gap: float = 1e-6) -> bool:
    if isinstance(one, float):
        return not math.isclose(one, other, rel_tol=gap)
    return bool(one != other)


@cache
def elasticity_formula(r0: str, name: str) -> sp.Expr:
    formula, parameter = _parsed(r0), sp.Symbol(name)
    _, factor = formula.as_independent(parameter)
    return sp.factor(parameter * factor.diff(parameter) / factor)


def _elasticity(r0: str, values: dict[str, float], name: str, slip: Slip) -> float:
    elasticity = float(epicheck.evaluate(elasticity_formula(r0, name), values))
    if slip is Slip.WRONG_SIGN:
        return -elasticity
    if slip is Slip.PLAIN_PROPORTION:
        return math.copysign(1, elasticity)
    return elasticity


def _cut(r0: str, values: dict[str, float], slip: Slip) -> float:
    """The share by which beta must fall to bring R0 to 1."""

    def r0_after(cut: float) -> float:
        return value_of(r0, values | {"beta": (1 - cut) * values["beta"]})

    if r0_after(0) <= 1:
        return 0.0
    if slip is Slip.RULE_OF_THUMB:
        return 1 - 1 / r0_after(0)
    cut = float(brentq(lambda cut: r0_after(cut) - 1, 0, 1))
    return 1 - cut if slip is Slip.SHARE_LEFT else cut


def _possible_slips(system: System) -> dict[str, list[Slip]]:
    def slips_in(versions: Iterable[Slip]) -> list[Slip]:
        return [slip for slip in versions if slip is not Slip.NONE]

    return {
        "balance": slips_in(system.balances),
        "unit": slips_in(system.units),
        "state": slips_in(system.protection.states),
        "r0": system.r0_slips,
        "value": [Slip.WEEK_FOR_DAY],
        "elasticity": [Slip.WRONG_SIGN, Slip.PLAIN_PROPORTION],
        "cut": [Slip.RULE_OF_THUMB, Slip.SHARE_LEFT],
    }


def _is_plausible(manuscript: Manuscript) -> bool:
    """Right and wrong numbers lie in one range, so that a wrong one does not stand out."""

    def in_range(said: dict[str, Any]) -> bool:
        return 1.3 < said["value"] < 15 and abs(said["elasticity"]) > 0.1 and said["cut"] > 0.2

    return in_range(manuscript.right) and in_range(manuscript.printed)


def _is_clear(manuscript: Manuscript) -> bool:
    """Whether each number is exactly right or plainly wrong, and each slip shows by itself."""
    for topic in NUMBERS:
        printed = manuscript.printed[topic]
        is_planted = topic in manuscript.slips
        is_far_off = differ(printed, manuscript.right[topic], _CLEAR_GAP)
        if (is_planted or topic in manuscript.wrong) and not is_far_off:
            return False
        if is_planted and not differ(printed, manuscript.without_slip(topic)[topic], _CLEAR_GAP):
            return False
    return True
