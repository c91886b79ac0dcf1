"""The data of a permutation test of two samples, of one, or of pairs, and the null that goes with them."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from ...checks import screened
from ...core.errors import InputError
from ...core.messages import Remedy
from ...core.ranks import MidRanks
from ...core.rounding import as_meant, subtract
from ...core.samples import Array, Data, Samples
from ...core.steps import Step, Table, number
from ...nulls.large_permutations import (
    LargeMeanFlips,
    LargeMeans,
    LargeMedians,
    LargeStudentFlips,
    LargeWelch,
    is_slow_to_draw,
)
from ...nulls.model import Model
from ...nulls.permutation import MeanPermutations, MeanSignFlips, Permutations, SignFlips
from ...nulls.ties import TieGroups
from .differences import NO_MEDIAN, Differences, check_paired
from .statistics import WORK_PER_CALL, OwnFunction, as_floats, is_squarable, require_squarable

# Takes x and y, or x and None, with a row for each arrangement.
Score = Callable[[Array, Any], Array]
_WORK_PER_VALUE = {"mean": 30, "median": 40, "t": 50}
_IF_PAIRS = (
    " If it measures how x and y go together, as a correlation does, pass "
    + Remedy(permute="pairings")
    + ". If it compares the two values of each pair, pass "
    + Remedy(paired=True)
    + "."
)


class PermutationDesign:
    """`x` and `y` are what the statistic is given. For differences, `x` holds them and `y` is None."""

    def __init__(self, x: Data, y: Data | None, paired: bool, statistic: str | OwnFunction, missing: str) -> None:
        check_paired(paired, y)
        self.statistic, self.is_paired, self.origin = statistic, paired, 0.0
        self._own = statistic if isinstance(statistic, OwnFunction) else None
        self.y: Array | None = None
        self._differences = Differences(x, y, NO_MEDIAN, missing) if y is None or paired else None
        if self._differences:
            self._from_differences(self._differences)
        else:
            self._from_two_samples(screened(Samples.separate({"x": x, "y": y}, missing, "arithmetic")))
        if statistic == "t" and min(map(len, self.samples)) < 2:
            raise InputError(
                Remedy(statistic="t")
                + " needs at least two values in each sample. Use "
                + Remedy(statistic="mean")
                + "."
            )
        if statistic == "t":
            require_squarable(np.abs(self._groups.levels).max(), Remedy(statistic="t"))
        if self._own:
            self._own.require_two(y is not None)
            self._own.require_no_order(self.samples, paired, _IF_PAIRS)

    @property
    def samples(self) -> list[Array]:
        return [self.x] if self.y is None else [self.x, self.y]

    def _from_differences(self, differences: Differences) -> None:
        if not differences.n_nonzero:
            raise InputError("All differences are zero, so there are no signs to flip. Check the data.")
        self.notes, self.sizes, self.quantities = differences.notes, differences.sizes, differences.quantities
        self.x, self.scale = as_meant(as_floats(differences.d)), differences.scale
        self.columns = differences.columns
        self._groups = _tie_groups(np.abs(self.x[differences.nonzero]))
        if self._own and self._own.takes_two and self.is_paired:
            self.x, self.y = map(as_floats, differences.columns)

    def _from_two_samples(self, samples: Samples) -> None:
        pooled, (m, n) = samples.pooled, map(len, samples.arrays)
        self.notes, self.sizes, self.scale = samples.notes, f"{m:,} and {n:,} values", samples.scale
        self.columns = samples.arrays
        self.quantities = {"x": samples.arrays[0], "y": samples.arrays[1], "m": m, "n": n, "n_missing": samples.dropped}
        # Our statistics do not depend on the origin, and a distant one would cost them their last digits.
        if not self._own and np.abs(pooled).max() > 1000 * (pooled.max() - pooled.min()) > 0:
            self.origin = pooled.min()
            pooled = subtract(pooled, self.origin)[0]
        pooled = as_meant(as_floats(pooled))
        self.x, self.y, self._groups = pooled[:m], pooled[m:], _tie_groups(pooled)
        if len(self._groups.levels) == 1:
            raise InputError("All the values of x and y are equal, so every permutation is the same. Check the data.")

    @property
    def least_standard_error(self) -> float:
        """Less than that of any samples that have some spread."""
        levels = self._groups.levels
        gaps = np.diff(levels, prepend=0) if self._differences else np.diff(levels)
        return float(gaps.min()) / (2 * (len(self.x) + (0 if self.y is None else len(self.y))))

    def has_no_sign(self) -> bool:
        """Is the caller's function the same for y and x as for x and y, even when they lie far apart?"""
        if not (self._own and self._own.takes_two) or self.y is None or self.is_paired:
            return False
        apart = np.split(np.sort(np.concatenate([self.x, self.y])), [len(self.x)])
        try:
            return all(np.isclose(self._own(a, b), self._own(b, a), atol=0) for a, b in ((self.x, self.y), apart))
        except (ValueError, IndexError):
            # It was written for these two sizes.
            return False

    def measures_association(self) -> bool:
        """Does the caller's function of pairs need the pairing, yet ignore how far x lies above y?

        One that changes sign when x and y are swapped, as Pitman's test of spread does, still compares them.
        """
        if not (self._own and self._own.takes_two and self.is_paired) or self.y is None:
            return False
        own, pairs = self._own, [self.x, self.y]
        needs_pairing = not own.keeps_value(pairs, [self.x, np.roll(self.y, 1)])
        ignores_level = own.keeps_value(pairs, [self.x, self.y + np.ptp(self.y)])
        return needs_pairing and ignores_level and not np.isclose(own(*pairs), -own(*pairs[::-1]), atol=0)

    def tidied(self, T: Any) -> float:
        """Without the leftover that subtracting equal means can leave."""
        if self.statistic == "t":
            return 0.0 if abs(T) < 1e-13 else float(T)
        return float(T) if self._own else self.tidied_difference(T)

    def tidied_difference(self, value: Any) -> float:
        return 0.0 if abs(value) < 1e-13 * np.abs(self._groups.levels).max() else float(value)

    def model(self, score: Score) -> Model:
        per_value, per_call = (30, WORK_PER_CALL) if self._own else (_WORK_PER_VALUE[str(self.statistic)], 0)
        if self._differences is None:
            kind = MeanPermutations if self.statistic == "mean" else Permutations
            model = kind(self._groups, len(self.x), score, per_value, per_call)
            model.mirrors = not (self._own and self._own.takes_two)
            model.mean = 0.0 if model.mirrors and len(self.x) * 2 == model.size else model.mean
            return self._for_large_samples(model) if self._is_large(model) else model
        if self.statistic == "mean":
            flips: SignFlips = MeanSignFlips(self._groups, len(self.x))
            return LargeMeanFlips(self._groups, len(self.x)) if self._is_large(flips) else flips
        alike, flipped = self._flipping(score)
        flips = SignFlips(alike, flipped, per_call + per_value * len(self.x))
        flips.mean = None if self._own else 0.0
        if self.statistic == "t" and self._is_large(flips):
            return LargeStudentFlips(self._groups, len(self.x), self.least_standard_error)
        return flips

    def _is_large(self, model: Model) -> bool:
        return not self._own and is_slow_to_draw(model) and is_squarable(np.abs(self._groups.levels).max())

    def _for_large_samples(self, plain: Permutations) -> Model:
        if self.statistic == "t":
            return LargeWelch(plain, self.least_standard_error)
        return LargeMeans(plain) if self.statistic == "mean" else LargeMedians(plain)

    def _flipping(self, score: Score) -> tuple[Array, Callable[[Array], Array]]:
        if self.y is None:
            sizes = self._groups.levels.repeat(self._groups.counts)
            zeros = (0, 0), (0, len(self.x) - len(sizes))
            return self._groups.counts, lambda signs: score(np.pad(signs * sizes, zeros), None)
        pairs = np.sort(np.column_stack([self.x, self.y]))
        distinct, alike = np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0, return_counts=True)
        ordered = np.concatenate([np.repeat(distinct, alike, axis=0), pairs[pairs[:, 0] == pairs[:, 1]]])
        lower, higher = ordered[:, 0], ordered[:, 1]

        def swapped(signs: Array) -> Array:
            x_is_higher = np.pad(signs > 0, ((0, 0), (0, len(pairs) - signs.shape[1])))
            return score(np.where(x_is_higher, higher, lower), np.where(x_is_higher, lower, higher))

        return alike, swapped

    @cached_property
    def centre(self) -> str:
        """ "mean" or "median" if that is what is compared, even by a function such as np.mean, and otherwise ""."""
        word = self._own.equivalent(max(self.samples, key=np.ptp)) if self._own else str(self.statistic)
        return {"mean": "mean", "t": "mean", "median": "median"}.get(word, "")

    @property
    def compared(self) -> str:
        """What the sign of T says is larger, or "" if its sign may mean nothing."""
        if self.centre or not self._own or self._own.takes_two or self.y is None:
            return self.centre
        return "value of the statistic" if self._own.name == "statistic" else self._own.name

    @property
    def measure(self) -> str:
        if self._own and self._own.takes_two:
            return self._own.title
        if self.statistic == "t":
            return "Welch's t" if self.y is not None else "paired t" if self.is_paired else "one-sample t"
        if self._own and not self.centre:
            return self._own.title if self.y is None else f"difference in the {self._own.title}"
        return self.effect_name

    @property
    def effect_name(self) -> str:
        if self.is_paired:
            return f"{self.centre} difference"
        return self.centre if self.y is None else f"difference of {self.centre}s"

    def steps(self) -> Iterator[Step]:
        if self._differences and self.is_paired:
            yield self._differences.step("A zero stays in the statistic, but has no sign to flip.")
        elif self._differences:
            why = "Under H₀ each value could as well have had the other sign. So keep the sizes, and flip the signs."
            yield Step("Set the signs free", why, table=Table({"x": self.x, "size": np.abs(self.x)}))
        else:
            assert self.y is not None
            pooled, m = np.concatenate([self.x, self.y]), len(self.x)
            order = np.argsort(pooled, kind="stable")
            moved = f" They are measured from {number(self.origin)}, to keep their last digits." if self.origin else ""
            yield Step(
                "Pool the values",
                f"Under H₀ the labels mean nothing, so any {m:,} of the {len(pooled):,} could have been x's.{moved}",
                table=Table({"sample": np.where(order < m, "x", "y"), "value": pooled[order]}),
            )


def _tie_groups(values: Array) -> TieGroups:
    ranking = MidRanks(values)
    return TieGroups(np.minimum.reduceat(values[ranking.order], ranking.starts), ranking.tie_sizes)
