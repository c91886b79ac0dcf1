"""Explorers for size and power (lesson 13)."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from .. import simulation
from ..core.steps import Table, figure
from ..plots import panels
from ..plots.canvas import Panel
from ..simulation.planning import LADDER, plan
from .controls import menu, slider
from .explorer import Explorer, View

TRIALS = 2000
PLANNING_TRIALS = 4000
ALPHA = 0.05
# The size does not depend on the effect, so moving that slider need only simulate the power.
_two_samples, _on_circle = lru_cache(simulation.two_samples), lru_cache(simulation.on_circle)


class _Design(NamedTuple):
    tests: tuple[str, ...]
    unit: str
    axis: str
    note: str


_DESIGNS = {
    "two groups": _Design(
        ("Mann-Whitney", "Student's t"), "in each group", "size of each group", "The shift is in standard deviations."
    ),
    "pairs": _Design(
        ("signed-rank", "sign", "Student's t"),
        "pairs",
        "number of pairs",
        "The population is that of the differences, and the shift is in their standard deviations.",
    ),
}


@lru_cache(maxsize=4096)
def _planned_power(design: str, population: str, shift: float, alpha: float, n: int) -> dict[str, float]:
    simulate = simulation.one_sample if design == "pairs" else partial(simulation.two_samples, m=n)
    rates = simulate(population, shift=shift, n=n, alpha=alpha, trials=PLANNING_TRIALS)
    return {test: rates.rate[test] for test in _DESIGNS[design].tests}


def _rates_panel(rates: simulation.Rates, title: str, reach: float, names: bool = True) -> Panel:
    labels = list(rates.rate) if names else [" " * i for i in range(len(rates.rate))]
    errors = 2 * np.array(list(rates.error.values()))
    return panels.intervals(labels, list(rates.rate.values()), errors, "share ± 2 SE", ALPHA, title=title, reach=reach)


def _view(size: simulation.Rates, power: simulation.Rates, note: str) -> View:
    table = Table(
        {"test": list(size.rate)}
        | {name: [f"{rate:.3f}" for rate in rates.rate.values()] for name, rates in (("size", size), ("power", power))},
        f"{TRIALS:,} trials each.",
    )
    headline = "Power: " + ", ".join(f"{name} {rate:.2f}" for name, rate in power.rate.items())
    pictures = [_rates_panel(size, "size: no effect", 0.1), _rates_panel(power, "power", 1, names=False)]
    return View(headline, {"α": ALPHA}, pictures, table, [note])


def power() -> Explorer:
    """Simulate the Type I error rate and the power of two-sample tests (lesson 13).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.power()
    >>> explorer.set(m=3, n=3)
    >>> explorer.view.table["test"][0], explorer.view.table["power"][0]
    ('Mann-Whitney', '0.000')
    """

    def show(population: str, shift: float, m: int, n: int, spread: float, dependence: float) -> View:
        size, power = (
            _two_samples(population, shift=effect, m=m, n=n, spread=spread, dependence=dependence, trials=TRIALS)
            for effect in (0, shift)
        )
        return _view(size, power, "The shift is in standard deviations of y. Size is measured with no shift.")

    controls = {
        "shift": slider("shift", 0.8, 0, 2, 0.1),
        "m": slider("m", 15, 3, 50),
        "n": slider("n", 15, 3, 50),
        "spread": slider("spread of x", 1.0, 0.25, 4, 0.25),
        "dependence": slider("dependence", 0.0, 0, 0.9, 0.1),
        "population": menu("population", list(simulation.POPULATIONS)),
    }
    return Explorer(controls, show, size=(5.6, 2.5))


def power_curve() -> Explorer:
    """Plot power against sample size, and find the size that each test needs (lesson 13).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.power_curve()
    >>> explorer.set(design="pairs", shift=2)
    >>> explorer.view.headline
    'For power 0.8, signed-rank needs about 6 pairs'
    """

    def show(design: str, population: str, alpha: float, shift: float, wanted: float) -> View:
        def power_at(n: int) -> dict[str, float]:
            return _planned_power(design, population, round(shift, 9), alpha, n)

        found, (tests, unit, axis, note) = plan(power_at, round(wanted, 9)), _DESIGNS[design]
        rows = [
            (test, f"over {LADDER[-1]}" if n is None else str(n), f"{power_at(n or LADDER[-1])[test]:.3f}")
            for test, n in found.needed.items()
        ]
        needed = found.needed[tests[0]]
        amount = f"about {needed}" if needed else f"more than {LADDER[-1]}"
        notes = [f"{note} The tests are two-sided, and the grey line is the power that you want."]
        if (design, population) == ("pairs", "skewed"):
            notes.append("Only the sign test is about the median here. The other two reject too often with no shift.")
        return View(
            f"For power {figure(wanted)}, {tests[0]} needs {amount} {unit}",
            {
                "trials at each size": f"{PLANNING_TRIALS:,}",
                "largest SE of a power": f"{0.5 / PLANNING_TRIALS**0.5:.3f}",
            },
            [panels.lines(found.sizes, found.curves, axis, "power", level=wanted, key="lower right")],
            Table.from_rows(("test", "needs", "power"), rows),
            notes,
        )

    controls = {
        "design": menu("design", list(_DESIGNS)),
        "population": menu("population", list(simulation.POPULATIONS)),
        "alpha": menu("α", [0.05, 0.1, 0.01]),
        "shift": slider("shift", 0.8, 0.3, 2, 0.1),
        "wanted": slider("power wanted", 0.8, 0.5, 0.95, 0.05),
    }
    # A curve takes too long to follow a moving slider.
    controls["shift"].continuous_update = controls["wanted"].continuous_update = False
    return Explorer(controls, show, size=(5.6, 3.3))


def circle_power() -> Explorer:
    """Simulate the Type I error rate and the power of two-sample tests on a circle (lesson 13).

    Returns
    -------
    Explorer

    Examples
    --------
    >>> from nonparam_lib import explore
    >>> explorer = explore.circle_power()
    >>> explorer.set(n=4)
    >>> explorer.view.table["power"][0]
    '0.000'
    """

    def show(kind: str, effect: float, n: int) -> View:
        size, power = (_on_circle(kind, effect=e, m=n, n=n, trials=TRIALS) for e in (0, min(effect, 1)))
        return _view(size, power, f"y scatters 45° about north, and {simulation.CIRCLE_EFFECTS[kind]}.")

    controls = {
        "effect": slider("effect", 0.5, 0, 1, 0.05),
        "n": slider("each sample", 12, 4, 40),
        "kind": menu("kind", list(simulation.CIRCLE_EFFECTS)),
    }
    return Explorer(controls, show, size=(5.6, 2.5))
