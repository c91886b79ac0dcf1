"""Nonparametric statistics, step by step.

Examples
--------
Eight units were each measured twice. Is the first value systematically higher or lower than the second?

>>> import nonparam_lib as npl
>>> first = [82, 69, 73, 43, 58, 56, 76, 65]
>>> second = [63, 42, 74, 37, 51, 43, 80, 62]
>>> npl.catalogue.suggest("pairs", "centre").name
'signed_rank'
>>> result = npl.signed_rank(first, second)
>>> result.summary
'W = 32, p = 0.0547 (exact, two-sided)'

The differences are 19, 27, −1, 6, 7, 13, −4 and 3. The negative ones have ranks 1 and 3 by size, so W = 36 − 4. Of
the 256 equally likely patterns of signs, 7 give a W that large, and a two-sided test doubles that tail.

>>> round(256 * result.null.at_least(32)), round(256 * result.pvalue)
(7, 14)
>>> result.rejects(alpha=0.05)
False

That does not show that there is no difference. An estimate says how large one could be.

>>> npl.hodges_lehmann(first, second, paired=True).summary
'7.75, with 96.1% confidence interval -0.5 to 19'

``print(result)`` gives all the working, and ``result.sentence("first", "second")`` a sentence for a report.
"""

from importlib import import_module
from typing import Any

from . import old_paths

# isort: split
from . import catalogue, display
from .catalogue.recipes import recipe
from .core.comparisons import Comparisons, Pair
from .core.errors import InputError, LimitError
from .core.result import Effect, Estimate, Result
from .core.steps import Displayed, Step, Table
from .methods.binomial_test import binomial_test
from .methods.bootstrap import bootstrap
from .methods.brunner_munzel import brunner_munzel
from .methods.chi_squared import chi_squared
from .methods.circular_runs import circular_runs
from .methods.cochran_q import cochran_q
from .methods.dunn import dunn
from .methods.fisher_exact import fisher_exact
from .methods.fligner import fligner
from .methods.friedman import friedman
from .methods.friedman_pairs import friedman_pairs
from .methods.hodges_lehmann import hodges_lehmann
from .methods.jonckheere import jonckheere
from .methods.kaplan_meier import kaplan_meier
from .methods.kendall import kendall
from .methods.kolmogorov_smirnov import kolmogorov_smirnov
from .methods.kruskal_wallis import kruskal_wallis
from .methods.kuiper import kuiper
from .methods.lilliefors import lilliefors
from .methods.linear_rank import linear_rank
from .methods.log_rank import log_rank
from .methods.mann_whitney import mann_whitney
from .methods.mantel_haenszel import mantel_haenszel
from .methods.mcnemar import mcnemar
from .methods.median_test import median_test
from .methods.page import page
from .methods.permutation_test import permutation_test
from .methods.quantile_interval import quantile_interval
from .methods.quantile_test import quantile_test
from .methods.rank import Ranking, rank
from .methods.rayleigh import rayleigh
from .methods.runs_test import runs_test
from .methods.siegel_tukey import siegel_tukey
from .methods.sign_test import sign_test
from .methods.signed_rank import signed_rank
from .methods.spearman import spearman
from .methods.theil_sen import theil_sen
from .methods.van_elteren import van_elteren
from .methods.wald_wolfowitz import wald_wolfowitz
from .methods.watson_u2 import watson_u2
from .nulls.chance import Chance
from .nulls.distribution import Null
from .reading import DataTable, parse_table, read_table
from .tables import compare_printed

Displayed.writer = display.write

__all__ = [
    "Chance",
    "Comparisons",
    "DataTable",
    "Effect",
    "Estimate",
    "InputError",
    "LimitError",
    "Null",
    "Pair",
    "Ranking",
    "Result",
    "Step",
    "Table",
    "binomial_test",
    "bootstrap",
    "brunner_munzel",
    "chi_squared",
    "circular_runs",
    "cochran_q",
    "compare_printed",
    "dunn",
    "fisher_exact",
    "fligner",
    "friedman",
    "friedman_pairs",
    "hodges_lehmann",
    "jonckheere",
    "kaplan_meier",
    "kendall",
    "kolmogorov_smirnov",
    "kruskal_wallis",
    "kuiper",
    "lilliefors",
    "linear_rank",
    "log_rank",
    "mann_whitney",
    "mantel_haenszel",
    "mcnemar",
    "median_test",
    "page",
    "parse_table",
    "permutation_test",
    "quantile_interval",
    "quantile_test",
    "rank",
    "rayleigh",
    "read_table",
    "recipe",
    "runs_test",
    "siegel_tukey",
    "sign_test",
    "signed_rank",
    "spearman",
    "theil_sen",
    "van_elteren",
    "wald_wolfowitz",
    "watson_u2",
]
# The lists above are for editors and type checkers. A method is exported as soon as it is in the catalogue.
__all__ += sorted(catalogue.METHODS.keys() - __all__)

# Loaded on first use, because some of these bring in Matplotlib or ipywidgets.
_LAZY_MODULES = ("analysis", "datasets", "explore", "homework", "plots", "preview", "simulation")


def __getattr__(name: str) -> Any:
    if name in catalogue.METHODS:
        return catalogue.METHODS[name].function
    if name == "show":
        return import_module(f"{__name__}.preview").show
    if name in _LAZY_MODULES:
        return import_module(f"{__name__}.{name}")
    return old_paths.attribute_of(__name__, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *catalogue.METHODS, "show"})
