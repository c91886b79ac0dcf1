"""From a statistic to its p-value: the last part of every test."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ...core.errors import InputError, LimitError
from ...core.messages import Remedy, joined
from ...core.options import ALTERNATIVES, check_choice, check_count
from ...core.result import Quantities, Result
from ...core.steps import SMALLEST_P, Step, bracket, figure, number, probability
from ...nulls.approximations import Beta, ChiSquared, Gamma, Normal
from ...nulls.auto import SEED, ChosenNull, resampled, safest
from ...nulls.distribution import RULES, Discrete, Null, by_distance, by_probability, mirrored
from ...nulls.model import Model
from ...nulls.monte_carlo import MOST_RESAMPLES, MonteCarlo
from .approximation_checks import approximation_warnings, choice_notes, jagged_caveats, monte_carlo_notes

RESAMPLES = 9999
# Notes that take work to find are given as a function, which is called when they are first read.
Notes = Sequence[str] | Callable[[], Iterable[str]]


def use_exact(model: Model, method: str, instead: str | Remedy) -> bool:
    """Settle `auto`, and refuse an enumeration that is out of reach before it starts."""
    if method == "exact" and model.has_exact and not model.is_feasible:
        raise LimitError(
            Remedy(method="exact")
            + f" is out of reach for these {model.size:,} values: the stated limit is {model.limit}. Use "
            + instead
            + "."
        )
    return method == "exact" or (method == "auto" and model.is_quick)


class Inference:
    """Chooses the null distribution of a statistic, reads the p-value from it, and builds the `Result`.

    A method needs only this::

        inference = Inference("R", R, "greater", model, method=method, resamples=resamples, seed=seed)
        return inference.result("Rayleigh test", {"R": R}, screened(samples).notes, hypotheses=..., sizes=...)

    Parameters
    ----------
    symbol : str
        The statistic's name in the working, such as "W".
    statistic : float
        Its observed value.
    tail : str
        Which values count against H₀: "less", "greater" or "two-sided".
    model : Model
        What H₀ makes equally likely.
    approximations : mapping, optional
        Each approximation, under the word that `method` takes for it. The first is the usual one. With none, `auto`
        uses Monte Carlo whenever enumeration is slow, and then honours a given `resamples` or `seed`. So let such a
        test's own `resamples` default to None.
    method, resamples, seed, two_sided
        The caller's options, as they were given. They are checked here.
    """

    def __init__(
        self,
        symbol: str,
        statistic: float,
        tail: str,
        model: Model,
        approximations: Mapping[str, Null] | None = None,
        method: str = "auto",
        resamples: int | None = None,
        seed: int | None = None,
        two_sided: str = "double",
    ) -> None:
        approximations = approximations or {}
        check_choice("two_sided", two_sided, RULES)
        check_choice("alternative", tail, ALTERNATIVES)
        check_choice("method", method, ("auto", "exact", "monte-carlo", *approximations))
        if resamples is not None:
            check_count("resamples", resamples, 1, MOST_RESAMPLES)
        if seed is not None:
            check_count("seed", seed, 0)
        self.symbol, self.statistic, self.tail, self.model = symbol, statistic, tail, model
        self.two_sided = two_sided if tail == "two-sided" else "double"
        self._asked, self._usual = method, next(iter(approximations.items()), None)
        self._choice = self._choose(method, approximations, resamples, seed)
        self.method, self.null = self._choice.method, self._choice.null
        self.null.symbol = symbol
        self.null_mean = None if self.two_sided == "double" else self._mean_of(self.null)
        self.pvalue = self.pvalue_from(self.null)

    def _choose(
        self, method: str, approximations: Mapping[str, Null], resamples: int | None, seed: int | None
    ) -> ChosenNull:
        if method in approximations:
            return ChosenNull(method, approximations[method])
        if self.two_sided == "probability":
            if self.model.has_exact and (method == "monte-carlo" or not self.model.is_feasible):
                raise InputError(
                    Remedy(two_sided="probability")
                    + " needs the exact probability of every outcome, which Monte Carlo does not give. "
                    + f"Enumeration reaches {self.model.limit}. Otherwise use "
                    + Remedy(two_sided="distance")
                    + "."
                )
            return ChosenNull("exact", self.model.exact())
        if method == "auto" and self._usual:
            return safest(self.model, *self._usual, self.statistic)
        if use_exact(self.model, method, self._instead_of_exact() if method == "exact" else ""):
            return ChosenNull("exact", self.model.exact())
        if method == "auto" and resamples is None and seed is None:
            return ChosenNull("monte-carlo", resampled(self.model, self.statistic))
        self._asked = "monte-carlo"
        seed = SEED if method == "auto" and seed is None else seed
        return ChosenNull("monte-carlo", MonteCarlo(self.model, resamples or RESAMPLES, seed))

    def _instead_of_exact(self) -> str:
        usual = [Remedy(method=self._usual[0])] if self._usual else []
        return joined(" or ", [*usual, Remedy(method="monte-carlo")])

    def _mean_of(self, null: Null) -> float:
        """An approximation has its own. Draws have only an estimate of it, so the model's is used if there is one."""
        if isinstance(null, Normal | Gamma):
            return null.mean
        if not isinstance(null, Discrete):
            return 0.0
        return null.mean if self.model.mean is None else self.model.mean

    def pvalue_from(self, null: Null) -> float:
        if self.two_sided == "double":
            return null.pvalue(self.statistic, self.tail)
        if self.two_sided == "probability" and isinstance(null, Discrete) and not isinstance(null, MonteCarlo):
            return by_probability(null, self.statistic)
        return by_distance(null, self.statistic, self._mean_of(null))

    def fields(self, quantities: Mapping[str, Any], notes: Notes) -> dict[str, Any]:
        """The parts of a Result that come from here, joined with the test's own quantities and notes."""
        lower, upper = self.null.tails(self.statistic)
        own: dict[str, Any] = {"p_less": lower, "p_greater": upper}
        if isinstance(self.null, MonteCarlo):
            own |= {"resamples": self.null.resamples, "seed": self.null.seed, "standard_error": self._error(self.null)}
        shared = ("symbol", "statistic", "pvalue", "method", "tail", "null", "two_sided", "null_mean")
        return {name: getattr(self, name) for name in shared} | {
            "quantities": Quantities({**quantities, **own}),
            "notes": lambda: (*(notes() if callable(notes) else notes), *self._notes(), *self._caveats()),
        }

    def _error(self, null: MonteCarlo) -> float:
        if self.two_sided == "double":
            return null.standard_error(self.statistic, self.tail)
        return math.sqrt(self.pvalue * (1 - self.pvalue) / null.resamples)

    def result(self, title: str, quantities: Mapping[str, Any], notes: Notes = (), **parts: Any) -> Result:
        """`parts` are the other fields of `Result`. `hypotheses` and `sizes` are required.

        `working` is a function that gives the steps, ending with `steps()`. Without it, that is the only step.
        """
        parts.setdefault("alternative", self.tail)
        parts.setdefault("working", self.steps)
        return Result(title=title, **parts, **self.fields(quantities, notes))

    def _notes(self) -> Iterable[str]:
        if self._asked == "auto" and self._usual:
            return choice_notes(self._choice, self._usual[0], self.model, self.statistic, self.uses_upper_tail)
        if self._asked == "auto" and isinstance(self.null, MonteCarlo):
            return monte_carlo_notes(
                self.null, self.model, self.model.why_not_exact, self.statistic, self.uses_upper_tail
            )
        if self.method in ("exact", "monte-carlo") or not self._usual:
            return ()
        return approximation_warnings(
            self.method, self.pvalue, self.model, self._usual, self.statistic, self.pvalue_from
        )

    def _caveats(self) -> Iterator[str]:
        if self.two_sided == "probability" and self.method == "exact":
            yield from jagged_caveats(self.pvalue, self.null.pvalue(self.statistic))

    @property
    def latex(self) -> str:
        return self.symbol.replace("²", "^2").replace("τ", r"\tau")

    @property
    def uses_upper_tail(self) -> bool:
        if self.null_mean is not None:
            return bool(self.statistic > self.null_mean)
        lower, upper = self.null.tails(self.statistic)
        return self.tail == "greater" or (self.tail == "two-sided" and upper < lower)

    def lean(self, excess: float) -> float:
        """`excess` is the statistic less its mean under H₀. It shows no direction if p comes from the other tail."""
        is_doubled = self.tail == "two-sided" and self.pvalue < 0.5
        return 0.0 if is_doubled and self.uses_upper_tail != (excess > 0) else excess

    def steps(self, degrees_of_freedom: str = "these degrees of freedom") -> Iterator[Step]:
        """The step that reads p from the null distribution. A test explains its own approximations with `tail_step`.

        `degrees_of_freedom` says where those of a chi-squared approximation come from.
        """
        if isinstance(self.null, MonteCarlo):
            yield self._monte_carlo_step(self.null)
        elif isinstance(self.null, Discrete):
            yield self._exact_step(self.null)
        elif type(self.null) is Normal:
            yield self._normal_step(self.null)
        elif isinstance(self.null, ChiSquared):
            yield self._chi_squared_step(self.null, degrees_of_freedom)
        elif isinstance(self.null, Gamma):
            yield self._gamma_step(self.null)
        elif isinstance(self.null, Beta):
            yield self._beta_step(self.null)

    def _monte_carlo_step(self, null: MonteCarlo) -> Step:
        error = probability(self._error(null))
        seed = "with a fixed seed" if self._asked == "auto" else f"seed {null.seed}"
        return self.tail_step(
            f"Estimate the p-value from random {self.model.drawn}",
            f"We drew {null.resamples:,} {self.model.equally_likely} at random ({seed}). The "
            f"observed one counts as one more, so p is never 0. Its standard error is {error}.",
            rf"\frac{{{null.hits(self.statistic)[self.uses_upper_tail]} + 1}}{{{null.resamples} + 1}}",
        )

    def _exact_step(self, null: Discrete) -> Step:
        total, side = null.arrangements, self.uses_upper_tail
        ways = round(null.tails(self.statistic)[side] * total) if total else 0
        return self.tail_step(
            "Compute the exact p-value",
            f"{self.model.under_null(total)} We count those whose {self.symbol} is as {('small', 'large')[side]} as "
            f"ours, or {('smaller', 'larger')[side]}.",
            rf"\frac{{{ways}}}{{{total}}}" if total else "",
        )

    def _normal_step(self, null: Normal) -> Step:
        relation, side = ((r"\le", "less"), (r"\ge", "greater"))[self.uses_upper_tail]
        z = null.z(self.statistic, side)
        why = "In large samples the null distribution is close to normal."
        if z != null.z(self.statistic, self.tail):
            why += " A tail takes the whole continuity correction, even past the mean, so its z is not the one above."
        calculation = rf"P(Z {relation} {figure(z)})" if null.sd else ""
        return self.tail_step("Read the p-value from the normal approximation", why, calculation)

    def _chi_squared_step(self, null: ChiSquared, degrees_of_freedom: str) -> Step:
        return self.tail_step(
            "Read the p-value from the chi-squared approximation",
            f"In large samples {self.symbol} is close to chi-squared, with {degrees_of_freedom}: {null.df}.",
            rf"P(\chi^2_{{{null.df}}} \ge {figure(self.statistic)})",
        )

    def _gamma_step(self, null: Gamma) -> Step:
        z = (self.statistic - null.mean) / null.sd
        relation = (r"\le", r"\ge")[self.uses_upper_tail == (null.skewness > 0)]
        return self.tail_step(
            "Read the p-value from the gamma approximation",
            f"The null distribution has skewness g = {figure(null.skewness, 6)}, and so has a gamma variable G of "
            f"shape a = 4/g² = {figure(null.shape)}, turned round if g is negative. Our z, without a correction, is "
            f"{figure(z, 6)}, which G matches at a + 2z/g.",
            rf"P(G {relation} {figure(null.standard(self.statistic))})",
        )

    def _beta_step(self, null: Beta) -> Step:
        return self.tail_step(
            "Read the p-value from the beta approximation",
            f"Under H₀ {self.symbol} lies between 0 and {figure(null.most)}, with mean {figure(null.mean)} and "
            f"variance {figure(null.variance)}. So does that multiple of a beta variable B with shapes "
            f"{figure(null.a)} and {figure(null.b)}.",
            rf"P(B \ge {figure(self.statistic / null.most, 6)})",
        )

    def tail_step(self, title: str, why: str, calculation: str, formula: str = "") -> Step:
        """A step that finds the tail area, and from it p. `calculation` and `formula` are LaTeX, and may be empty."""
        side, symbol = self.uses_upper_tail, self.latex
        area = self.null.tails(self.statistic)[side]
        equals = "=" if self.method == "exact" and area >= SMALLEST_P else r"\approx"
        value = probability(area)
        relation = (r"\le", r"\ge")[side]
        event = f"P({symbol} {relation} {figure(self.statistic)})"
        worked = f"{event} {equals} " + (f"{calculation} = {value}" if calculation else value)
        if self.tail != "two-sided":
            return Step(title, why, formula or rf"p = P({symbol} {relation} \text{{observed}})", worked)
        if self.two_sided != "double":
            return self._other_side_step(title, why, worked, area, formula)
        doubled = rf"2 \times {figure(area, 5)}"
        doubled = rf"\min(1,\ {doubled})" if area > 0.5 else doubled
        return Step(
            title,
            f"{why} The test is two-sided, so this smaller tail is doubled.",
            formula or r"p = 2 \times \text{the smaller tail, at most 1}",
            f"{worked}\np = {doubled} = {probability(self.pvalue)}",
        )

    def _other_side_step(self, title: str, why: str, worked: str, area: float, formula: str) -> Step:
        """`worked` finds `area`, the tail on our own side."""
        if self.two_sided == "probability" and isinstance(self.null, Discrete):
            added = "every other outcome that is no likelier than ours, and leave out any that is likelier"
            rule = r"p = \text{the total probability of the outcomes no likelier than ours}"
        else:
            assert self.null_mean is not None
            image = mirrored(self.null, self.statistic, self.null_mean)[not self.statistic > self.null_mean]
            added = f"those as far on the other side of the mean, {figure(self.null_mean)}: from {figure(image)} on"
            rule = rf"p = P(|{self.latex} - \mu| \ge |\text{{observed}} - \mu|)"
        rest = 0.0 if math.isclose(self.pvalue, area) else self.pvalue - area
        total = f"{figure(area, 5)} {'+' if rest >= 0 else '-'} {figure(abs(rest), 5)}"
        why = f"{why} The test is two-sided, so we add {added}."
        return Step(title, why, formula or rule, f"{worked}\np = {total} = {probability(self.pvalue)}")

    def z_quantities(self, normal: Normal) -> dict[str, float]:
        return {"mean": normal.mean, "variance": normal.variance, "z": normal.z(self.statistic, self.tail)}

    def z_step(self, normal: Normal, formula: str, worked: str) -> Step:
        """Standardise the statistic, given the lines that find its mean μ and variance σ²."""
        why = f"z says how many standard deviations {self.symbol} lies from its mean under H₀."
        if not normal.sd:
            return Step("Standardise", f"Under H₀ {self.symbol} cannot vary here, so z is 0.", formula, worked)
        shift = normal.correction(self.statistic, self.tail)
        correction = f" {'+' if shift > 0 else '-'} {number(abs(shift))}" if shift else ""
        if shift:
            why += f" The continuity correction of {number(abs(shift))} takes in the whole bar at our value."
        if not isinstance(self.null, Normal):
            why += " The p-value below does not use z; it is shown for comparison."
        # Dividing by a small σ magnifies rounding, so small numbers keep more digits.
        digits = 6 if normal.variance < 1 else 4
        top = f"{figure(self.statistic, digits)} - {bracket(figure(normal.mean, digits))}{correction}"
        z = figure(normal.z(self.statistic, self.tail))
        return Step(
            "Standardise",
            why,
            formula,
            f"{worked}\n"
            rf"z = \frac{{{self.latex} - \mu{correction}}}{{\sigma}} = "
            rf"\frac{{{top}}}{{\sqrt{{{figure(normal.variance, digits)}}}}} = {z}",
        )
