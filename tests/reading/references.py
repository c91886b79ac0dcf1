"""Commands whose p-values SciPy also gives, and SciPy's p-values."""

from scipy import stats

KW, FRIEDMAN, CHI2 = (f"{test} --method chi2" for test in ("kruskal_wallis", "friedman", "chi_squared"))


def ranked(*samples):
    return stats.kruskal(*samples).pvalue


def blocked(*treatments):
    return stats.friedmanchisquare(*treatments).pvalue


def crossed(*rows):
    return stats.chi2_contingency(rows, correction=False).pvalue


def fisher(*rows):
    """Twice the smaller tail."""
    return min(1, *(2 * stats.fisher_exact(rows, side).pvalue for side in ("less", "greater")))
