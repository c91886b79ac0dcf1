"""Feedback on a test that does not fit the design. No reason names the test that does."""

PURPOSES = {
    "sign test": "one sample, or the differences within pairs",
    "signed-rank test": "one symmetric sample, or the sizes of the differences within pairs",
    "Mann-Whitney test": "amounts in two independent groups",
    "Brunner-Munzel test": "amounts in two independent groups",
    "Kolmogorov-Smirnov test": "the whole distributions of two independent groups, or of one against a given curve",
    "Wald-Wolfowitz test": "any difference between two independent groups",
    "Siegel-Tukey test": "a difference in spread between two independent groups",
    "Fligner's test": "a difference in spread between independent groups",
    "Kruskal-Wallis test": "amounts in several independent groups",
    "median test": "amounts in independent groups",
    "Dunn's comparisons": "finding which of several independent groups differ, pair by pair",
    "Jonckheere's test": "independent groups whose order was stated beforehand",
    "Friedman's test": "several treatments that are all tried on each unit",
    "Page's test": "treatments that are all tried on each unit, and whose order was stated beforehand",
    "Cochran's Q test": "yes-or-no outcomes of treatments that are all tried on each unit",
    "Spearman's test": "whether two measurements on the same units rise together",
    "Kendall's test": "whether two measurements on the same units rise together",
    "Fisher's exact test": "a link between two categories, with each unit counted once",
    "chi-squared test": "a link between two categories, or given shares, with each unit counted once",
    "exact chi-squared test": "a link between two categories, or given shares, with each unit counted once",
    "McNemar's test": "a change in a yes-or-no outcome that is recorded twice for each unit",
    "binomial test": "one count of successes against a given chance",
    "quantile test": "one sample against a claimed quantile",
    "runs test": "whether the order of a sequence is random",
    "Watson's test": "directions or times on a circle",
    "Lilliefors's test": "whether one sample is normal",
}
_NORMAL = "Its usual p-value assumes normal populations, and you have no ground to assume that."
_ALWAYS = {
    "t test": f"A t test does not fit. {_NORMAL}",
    "analysis of variance": f"The analysis of variance does not fit. {_NORMAL}",
    "Pearson's correlation": f"Pearson's correlation does not fit. {_NORMAL}",
    **{
        name: f"The {name} gives an estimate and an interval. The question asks for a test."
        for name in ("bootstrap", "Hodges-Lehmann estimate", "Theil-Sen line")
    },
}
_REPEATED = "That takes repeated measures as separate groups. Values from the same unit are not independent."
_UNMATCHED = "That matches values that have nothing to do with each other. Each comes from a different unit."
_ONLY_TWO = "That compares only two conditions. Testing pair after pair would raise the rate of false alarms."
_ONLY_LINKED = "That asks whether the two answers are linked, and not whether “yes” became commoner."
_NO_ORDER = "That tests for a trend, and the question gives the conditions no order."
DESIGNS = {
    "pairs": (
        "Here each unit gives two amounts, and the question is whether one tends to be higher.",
        {
            "Mann-Whitney test": _REPEATED,
            "Spearman's test": "That asks whether x and y rise together, and not whether one is higher.",
        },
    ),
    "two groups": (
        "Here each unit gives one amount, in one of two conditions, and the question is which tends to be higher.",
        {"signed-rank test": _UNMATCHED},
    ),
    "blocks": (
        "Here each unit gives an amount in all three conditions, which have no order.",
        {"Kruskal-Wallis test": _REPEATED, "signed-rank test": _ONLY_TWO, "Page's test": _NO_ORDER},
    ),
    "ordered blocks": (
        "Here each unit gives an amount in all three conditions.",
        {"Kruskal-Wallis test": _REPEATED, "Jonckheere's test": _REPEATED, "signed-rank test": _ONLY_TWO},
    ),
    "groups": (
        "Here each unit gives one amount, in one of three conditions, which have no order.",
        {"Friedman's test": _UNMATCHED, "Mann-Whitney test": _ONLY_TWO, "Jonckheere's test": _NO_ORDER},
    ),
    "ordered groups": (
        "Here each unit gives one amount, in one of three conditions.",
        {"Page's test": _UNMATCHED, "Friedman's test": _UNMATCHED, "Mann-Whitney test": _ONLY_TWO},
    ),
    "paired counts": (
        "Here each unit answers yes or no twice, and the question is whether “yes” became commoner or rarer.",
        {"chi-squared test": _ONLY_LINKED, "Fisher's exact test": _ONLY_LINKED},
    ),
    "small counts": (
        "Here each unit gives one yes or no, in one of two conditions.",
        {
            "McNemar's test": "That needs two answers from each unit, and here each gives one.",
            "chi-squared test": "The design fits, but some expected counts are below 5, so the chi-squared curve is "
            "not to be trusted. Count exactly.",
        },
    ),
    "association": (
        "Here each unit gives two different kinds of amount, and the question is whether they go together.",
        {"signed-rank test": "That subtracts y from x, and they are different kinds of thing."},
    ),
    "skewed sample": (
        "Here there is one sample of amounts, and a claim about its median.",
        {"signed-rank test": "That assumes a symmetric population, and this one is skewed."},
    ),
}


def why_not(design: str, test: str) -> str:
    here, classic = DESIGNS[design]
    return classic.get(test) or _ALWAYS.get(test) or f"That is for {PURPOSES.get(test, 'another design')}. {here}"
