"""From ranks to U and its p-value: what Mann-Whitney and the two tests of spread share."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...core.messages import Caveat
from ...core.options import check_continuity, check_switch
from ...core.ranks import MidRanks
from ...core.result import Hypotheses, literal
from ...core.samples import Array, Samples
from ...core.samples.checked import Scale
from ...core.sentence import NO_DIRECTION
from ...core.steps import Step, Table, added, figure, number
from ...nulls.approximations import Normal
from ...nulls.rank_sum import Edgeworth, RankSums
from .descriptions import are_known, median_of, medians
from .inference import Inference
from .order_statistics import sample_quantile
from .superiority import Placements

# With no more values than this, the interval for a large difference in spread reaches almost to ±1 in any case.
_FEW = 10


def pooled_table(ranking: MidRanks, m: int, columns: dict[str, Array]) -> Table:
    """The columns in ascending order of the ranked values, with the sample that each row came from."""
    order = ranking.stable_order()
    return Table({"sample": np.where(order < m, "x", "y")} | {name: c[order] for name, c in columns.items()})


class RankSum:
    """The inference from U_X, given the pooled ranks. The first m are x's."""

    def __init__(
        self,
        ranks: Array,
        m: int,
        model: RankSums,
        tail: str,
        method: str,
        continuity: float,
        tie_correction: bool,
        resamples: int,
        seed: int | None,
        two_sided: str = "double",
        edgeworth: bool = False,
    ) -> None:
        check_continuity(continuity)
        check_switch("tie_correction", tie_correction)
        total, n = len(ranks), len(ranks) - m
        self.ranks, self.m, self.n = ranks, m, n
        w_x, w_y = ranks[:m].sum(), ranks[m:].sum()
        u_x, u_y = w_x - m * (m + 1) / 2, w_y - n * (n + 1) / 2
        self.w_x, self.w_y, self.u_x, self.u_y = map(model.on_grid, (w_x, w_y, u_x, u_y))

        # Σr² − N(N + 1)²/4, summed about the mean rank so that no digits cancel.
        spread = ((model.scores - (total + 1) / 2) ** 2).sum()
        self.squares = spread + total * (total + 1) ** 2 / 4
        self.corrected = tie_correction and bool((model.scores[1:] == model.scores[:-1]).any())
        variance = m * n * spread / (total * (total - 1)) if self.corrected else m * n * (total + 1) / 12
        self.normal = Normal(m * n / 2, variance, continuity)

        approximations = {"normal": self.normal}
        if edgeworth:
            approximations["edgeworth"] = Edgeworth(m, n, variance, continuity)
        self.inference = Inference("U_X", self.u_x, tail, model, approximations, method, resamples, seed, two_sided)
        self.sizes = f"{m:,} and {n:,} values"

    @property
    def lean(self) -> float:
        return self.inference.lean(self.u_x - self.normal.mean)

    @property
    def quantities(self) -> dict[str, Any]:
        return {
            "m": self.m,
            "n": self.n,
            "ranks_x": self.ranks[: self.m],
            "ranks_y": self.ranks[self.m :],
            "W_X": self.w_x,
            "W_Y": self.w_y,
            "U_X": self.u_x,
            "U_Y": self.u_y,
            "sum_squared_ranks": self.squares,
        } | self.inference.z_quantities(self.normal)

    def steps(self, meaning_of_u: str) -> Iterator[Step]:
        m, n, total = self.m, self.n, self.m + self.n
        yield Step(
            "Add each sample's ranks",
            f"x has m = {m} values and y has n = {n}. As a check, the two sums make "
            f"1 + 2 + … + {total} = {total * (total + 1) // 2}.",
            r"W_X = \text{sum of the ranks of } x, \quad W_Y = \text{sum of the ranks of } y",
            f"W_X = {added(np.sort(self.ranks[:m]))} = {number(self.w_x)}\n"
            f"W_Y = {added(np.sort(self.ranks[m:]))} = {number(self.w_y)}",
        )
        yield Step(
            "Subtract the least that each sum could be",
            f"{meaning_of_u} As a check, U_X + U_Y = mn = {m * n}.",
            r"U_X = W_X - \frac{m(m+1)}{2}, \quad U_Y = W_Y - \frac{n(n+1)}{2}",
            rf"U_X = {number(self.w_x)} - {m * (m + 1) // 2} = {number(self.u_x)}, \quad "
            f"U_Y = {number(self.w_y)} - {n * (n + 1) // 2} = {number(self.u_y)}",
        )
        yield self._z_step()
        yield from self.inference.steps()

    def _z_step(self) -> Step:
        m, n, total = self.m, self.n, self.m + self.n
        if self.corrected:
            formula = r"\frac{mn}{N(N-1)} \left( \sum r_i^2 - \frac{N(N+1)^2}{4} \right)"
            worked = (
                rf"\frac{{{m} \times {n}}}{{{total} \times {total - 1}}} "
                rf"\left( {figure(self.squares)} - {figure(total * (total + 1) ** 2 / 4)} \right)"
            )
        else:
            formula, worked = r"\frac{mn(N+1)}{12}", rf"\frac{{{m} \times {n} \times {total + 1}}}{{12}}"
        return self.inference.z_step(
            self.normal,
            rf"N = m + n, \quad \mu = \frac{{mn}}{{2}}, \quad \sigma^2 = {formula}",
            rf"\mu = {figure(self.normal.mean)}, \quad \sigma^2 = {worked} = {figure(self.normal.variance)}",
        )


class RankBiserial:
    """The rank-biserial correlation r, as an effect size. `place` gives the placements, once the interval is wanted."""

    def __init__(self, wins: float, losses: float, place: Callable[[], Placements], confidence: float) -> None:
        self.wins, self.losses, self._place, self.confidence = wins, losses, place, confidence
        self.r = (wins - losses) / (wins + losses)

    @cached_property
    def placements(self) -> Placements:
        return self._place()

    def limits(self) -> tuple[float, float, float]:
        return self.placements.interval(self.confidence).correlation_limits

    def parts(self, name: str) -> dict[str, Any]:
        """The parts of a Result that come from here."""
        return {"effect_size": self.r, "effect_name": name, "interval": self.limits, "null_effect": 0.0}

    def interval_steps(self, exceeds: str) -> Iterator[Step]:
        yield self.placements.step(exceeds)
        yield self.placements.interval(self.confidence).step("r")

    def spread_steps(self, difference: str) -> Iterator[Step]:
        """`difference` is that of the two U's, in the order that makes it positive when x is more spread out."""
        wins, losses = number(self.wins), number(self.losses)
        yield Step(
            "Measure the effect",
            "The rank-biserial correlation r is the proportion of the (x, y) pairs in which x is further out, minus "
            "the proportion in which y is. It is positive when x is more spread out.",
            rf"r = \frac{{{difference}}}{{mn}}",
            rf"r = \frac{{{wins} - {losses}}}{{{number(self.wins + self.losses)}}} = {figure(self.r)}",
        )
        yield from self.interval_steps("further out")

    def unequal_spread_caveats(self, ranking: MidRanks, pvalue: float) -> Iterator[str]:
        """The variance under H₀ is too small if the smaller sample is the more spread out. The interval's is not."""
        # With only two distinct values, the spreads cannot differ unless the locations do.
        if pvalue > 0.1 or len(ranking.tie_sizes) <= 2:
            return
        placed, (_, low, high) = self.placements, self.limits()
        is_uneven = 3 * min(placed.m, placed.n) <= 2 * max(placed.m, placed.n)
        variances = placed.variance_x, placed.variance_y
        (smaller, larger), name = (variances, "x") if placed.m < placed.n else (variances[::-1], "y")
        if is_uneven and smaller > 4 * larger and low <= 0 <= high:
            yield Caveat(
                f"The smaller sample, {name}, looks the more spread out. That alone can give a small p-value, though "
                "neither sample tends to be larger. brunner_munzel allows for unequal spreads.",
                f"the smaller sample, {{{name}}}, looks the more spread out, which alone can make p small",
            )

    def centre_caveats(self, m: int, n: int, imbalance: float) -> Iterator[str]:
        """Error in the centre moves the narrower sample outward. That matters when it is further out in few pairs.

        The narrower sample fixes the centre well enough if it has over `imbalance` times as many values as the wider.
        """
        narrower, wider = (n, m) if self.r > 0 else (m, n)
        reversed_pairs = (1 - abs(self.r)) / 2
        is_uncertain = narrower <= imbalance * wider and m + n > _FEW
        if is_uncertain and 0 < reversed_pairs < min(0.25, 2 * math.sqrt(wider) / (m + n)):
            yield Caveat(
                "The centre is estimated from the data. When the spreads differ this much, its error pulls r toward "
                "0, so the true effect may lie beyond the confidence interval. The p-value is not affected.",
                "the effect may be stronger than the interval shows, since the centre is estimated",
            )


def location_hypotheses(alternative: str, lean: float, null: str) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null=null,
        less="{x} tends to be smaller than {y}",
        greater="{x} tends to be larger than {y}",
        either="either {x} or {y} tends to be larger than the other",
    )


def location_description(samples: Samples, superiority: float) -> str:
    """The medians; and the mean ranks too, where the medians do not show the direction."""
    x, y = samples.arrays
    words = medians({"{x}": x, "{y}": y}, samples.scale)
    of_x, of_y = median_of(x), median_of(y)
    if (of_x > of_y, of_x < of_y) == (superiority > 0.5, superiority < 0.5):
        return words
    rank_x, rank_y = len(y) * superiority + (len(x) + 1) / 2, len(x) * (1 - superiority) + (len(y) + 1) / 2
    return f"{words}, and mean ranks of {rank_x:,.2f} and {rank_y:,.2f}"


def spread_description(x: Array, y: Array, scale: Scale) -> str:
    samples, parts = {"{x}": x, "{y}": y}, []
    for name, values in samples.items():
        ordered = np.sort(values)
        quartiles = sample_quantile(ordered, 0.25), median_of(ordered), sample_quantile(ordered, 0.75)
        if not are_known(*quartiles):
            return medians(samples, scale)
        lower, median, upper = (literal(scale.shown(quartile)) for quartile in quartiles)
        parts.append(f"{median} for {name} (quartiles {lower} and {upper}, n = {len(values):,})")
    return f"medians of {' and '.join(parts)}"


def _own_spread_lean(x: Array, y: Array) -> float | None:
    """+1 if x is the wider between its quartiles, or failing that in mean distance from its median. None if unknown."""

    def spreads(values: Array) -> tuple[float, float]:
        lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75])
        return upper - lower, np.abs(values - median).mean()

    with np.errstate(invalid="ignore", over="ignore"):
        measures = list(zip(spreads(x.astype(float)), spreads(y.astype(float)), strict=True))
    for of_x, of_y in measures:
        if not are_known(of_x, of_y):
            return None
        if not math.isclose(of_x, of_y):
            return 1 if of_x > of_y else -1
    return 0


def checked_spread_hypotheses(alternative: str, lean: float, x: Array, y: Array) -> Hypotheses:
    """A shift can imitate a difference in spread, so no direction is seen that the samples' own spreads contradict."""
    own, tested = _own_spread_lean(x, y), {"less": -1, "greater": 1}.get(alternative, 0)
    direction = lean or tested
    if own is None or not direction or own * direction > 0:
        return spread_hypotheses(alternative, lean)
    if own * tested < 0:
        return spread_hypotheses(alternative, own)
    return spread_hypotheses(alternative, 0)._replace(seen=NO_DIRECTION)


def spread_hypotheses(alternative: str, lean: float) -> Hypotheses:
    return Hypotheses.directed(
        alternative,
        lean,
        null="{x} and {y} come from the same distribution",
        less="{x} is less spread out than {y}",
        greater="{x} is more spread out than {y}",
        either="{x} and {y} differ in spread",
    )


def median_notes(x: Array, y: Array, *, write: Callable[[Any], str] = number) -> list[str]:
    """Warn when the medians are further apart than a typical value is from its own sample's median."""
    given, x, y = (x, y), x.astype(float), y.astype(float)
    # An infinite median makes these undefined, and then the note is given.
    with np.errstate(invalid="ignore"):
        centre_x, centre_y = np.median(x), np.median(y)
        typical = np.median(np.abs(np.concatenate([x - centre_x, y - centre_y])))
        if centre_x == centre_y or abs(centre_x - centre_y) <= typical * (1 + 1e-9):
            return []
    both = " and ".join(write(median_of(values)) for values in given)
    figures = f" ({literal(both)})" if are_known(centre_x, centre_y) else ""
    return [
        Caveat(
            f"The sample medians, {both}, are further apart than a typical value is from its own median. This "
            "test assumes equal medians: a shift can hide a difference in spread, or imitate one.",
            f"the test assumes equal medians, and the gap between these{figures} can hide or imitate "
            "a difference in spread",
        )
    ]
