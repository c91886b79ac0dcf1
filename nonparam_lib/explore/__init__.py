"""The lessons' explorers. They are wiring only: every number comes from the layers below."""

from .association import correlation, margins, slopes
from .chooser import which_test
from .explorer import Explorer, View
from .one_sample import quantiles, ranks, signed_ranks, signs
from .own_data import own_data
from .resampling import bootstrap_intervals, coverage, deals, resamples, shuffle
from .reveal import reveal
from .runs_and_circles import circle_runs, origin, rings, runs, ties
from .several_samples import blocks, groups
from .size_and_power import circle_power, power, power_curve
from .table_lookup import table_lookup
from .two_samples import approximations, gaps, rank_sums, shift, spread

__all__ = [
    "Explorer",
    "View",
    "approximations",
    "blocks",
    "bootstrap_intervals",
    "circle_power",
    "circle_runs",
    "correlation",
    "coverage",
    "deals",
    "gaps",
    "groups",
    "margins",
    "origin",
    "own_data",
    "power",
    "power_curve",
    "quantiles",
    "rank_sums",
    "ranks",
    "resamples",
    "reveal",
    "rings",
    "runs",
    "shift",
    "shuffle",
    "signed_ranks",
    "signs",
    "slopes",
    "spread",
    "table_lookup",
    "ties",
    "which_test",
]
