"""What people call the methods. Only a method's own name runs it: any other gets a suggestion."""

import difflib
import re
import unicodedata

from ..core.errors import InputError
from .entries import METHODS, Method

# What each kind of data is called, in the order in which the methods are listed.
DATA = {
    "one": "one sample",
    "one or pairs": "one sample, or pairs",
    "one or two": "one sample, or two",
    "two": "two separate groups",
    "several": "several separate groups",
    "blocks": "repeated measures, or blocks",
    "pairs": "two variables on each unit",
    "sequence": "a sequence",
    "trials": "successes and failures",
    "table": "counts",
    "tables": "counts in strata",
    "strata": "two groups in strata",
    "censored": "censored times",
    "two censored": "two groups of censored times",
}
# Names from textbooks, R, SciPy and SPSS, under the methods that each may mean.
_OTHER_NAMES = {
    "mann_whitney signed_rank": "wilcoxon wilcox",
    "mann_whitney": "mannwhitneyu mwu mw mww wmw u ranksum ranksums wilcoxonranksum wilcoxonmannwhitney",
    "signed_rank": "signrank signedranks wilcoxsign wilcoxonpaired pairedwilcoxon wilcoxonmatchedpairs",
    "chi_squared": "chisq chi2 chisquare chi2contingency x2 χ2 goodnessoffit gof contingency",
    "fisher_exact": "fisher freemanhalton",
    "kolmogorov_smirnov": "ks ks1samp ks2samp smirnov",
    "kruskal_wallis": "kw h",
    "friedman": "friedmanchisquare",
    "spearman": "spearmanr rho",
    "kendall": "kendalltau tau mannkendall",
    "spearman kendall": "cor corr correlation",
    "dunn friedman_pairs": "posthoc pairwise",
    "theil_sen": "theilslopes senslope sensslope",
    "quantile_test quantile_interval": "quantile",
    "jonckheere": "jt",
    "jonckheere page kendall": "trend",
    "median_test linear_rank": "mood",
    "median_test sign_test quantile_interval": "median",
    "median_test": "moodsmedian moodmedian brownmood",
    "runs_test wald_wolfowitz circular_runs": "runs",
    "linear_rank": "vanderwaerden normalscores savage ansari ansaribradley",
    "mantel_haenszel": "cmh mh cochranmantelhaenszel mantelhaen",
    "van_elteren": "stratifiedwilcoxon",
    "kaplan_meier": "km survfit",
    "log_rank": "survdiff mantelcox",
    "kaplan_meier log_rank": "survival",
    "permutation_test": "randomisation randomization",
}
# Methods that are not here, under those that ask much the same question.
_NOT_HERE = {
    "mann_whitney signed_rank permutation_test": "t student studentst",
    "mann_whitney permutation_test": "ttestind unpairedt independentt twosamplet",
    "signed_rank sign_test": "pairedt ttestrel onesamplet ttest1samp",
    "brunner_munzel permutation_test": "welch welcht",
    "kruskal_wallis friedman": "anova aov",
    "kruskal_wallis": "foneway onewayanova",
    "dunn friedman_pairs": "tukey tukeyhsd nemenyi",
    "spearman kendall": "pearson pearsonr",
    "theil_sen": "regression lm linregress",
    "lilliefors": "shapiro shapirowilk andersondarling",
    "fligner siegel_tukey": "levene bartlett f var flignerkilleen",
    "fisher_exact binomial_test": "prop",
}
_SHORTEST_PART = 4


def method_named(name: object) -> Method:
    """By its own name, in any capitals and with - or _."""
    text = str(name)
    if method := METHODS.get(text.lower().replace("-", "_")):
        return method
    word = _plain(text)
    if instead := _listed(word, _NOT_HERE):
        advice = f"That test is not among these methods. Choose one of those for a similar question:{_lines(instead)}"
    elif likely := _listed(word, _OTHER_NAMES) or _resembling(word):
        advice = f"Did you mean {'one of these' if likely[1:] else 'this'}?{_lines(likely)}"
    else:
        advice = f"Choose one of {', '.join(METHODS)}."
    raise InputError(f"There is no test {name!r}. {advice}")


def _plain(name: str) -> str:
    """Its letters and digits, so that "Mann-Whitney test" and mann.whitney are alike."""
    unaccented = unicodedata.normalize("NFKD", name.lower())
    return re.sub(r"['’]s\b|[\W_]", "", unaccented).removesuffix("test")


def _listed(word: str, names: dict[str, str]) -> list[str]:
    found = next((methods for methods, words in names.items() if word in words.split()), "")
    return [name for name in found.split() if name in METHODS]


def _resembling(word: str) -> list[str]:
    """The methods with that name or title; or else with a name that holds it, or is a slip away."""
    known = {each: [name] for name, method in METHODS.items() for each in (_plain(name), _plain(method.title))}
    if word in known:
        return known[word]
    known |= {other: _listed(other, _OTHER_NAMES) for words in _OTHER_NAMES.values() for other in words.split()}
    holding = [each for each in known if len(word) >= _SHORTEST_PART and word in each]
    near = holding or difflib.get_close_matches(word, known, n=2, cutoff=0.75)
    return list(dict.fromkeys(name for each in near for name in known[each]))


def _lines(names: list[str]) -> str:
    return "".join(f"\n  {name}: {METHODS[name].title}, for {DATA[METHODS[name].takes]}" for name in names)
