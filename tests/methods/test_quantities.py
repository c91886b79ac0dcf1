"""Each method's `quantities` and effect size, worked out again from their definitions, with SciPy or by enumeration."""

import math
from itertools import combinations, groupby, permutations, product

import numpy as np
import pytest
from scipy import stats

import nonparam_lib as npl


@pytest.fixture(params=["untied", "tied"])
def draw(request):
    """Samples of the given sizes, each a little higher than the one before."""
    rng = np.random.default_rng(4)

    def sample(size, shift):
        values = rng.normal(6 + shift, 2, size)
        return values.round() if request.param == "tied" else values.round(3)

    return lambda *sizes: [sample(size, shift) for shift, size in enumerate(sizes)]


def check(answer, **expected):
    for name, value in expected.items():
        found = answer.quantities[name] if name in answer.quantities else getattr(answer, name)
        np.testing.assert_allclose(found, value, rtol=1e-8, atol=1e-10, err_msg=name)


def tails(null, observed):
    null = np.asarray(null)
    return {"p_less": np.mean(null <= observed + 1e-9), "p_greater": np.mean(null >= observed - 1e-9)}


def moments(null, observed, correction=-0.5):
    """The default correction is for the upper tail."""
    mean, variance = np.mean(null), np.var(null)
    z = (observed - mean + correction) / math.sqrt(variance)
    return {"mean": mean, "variance": variance, "z": z} | tails(null, observed)


def every_split(x, y):
    pooled = np.concatenate([x, y])
    return [(pooled[list(chosen)], np.delete(pooled, chosen)) for chosen in combinations(range(len(pooled)), len(x))]


def wins(x, y):
    return sum((a > b) + (a == b) / 2 for a in x for b in y)


def runs(symbols):
    return len(list(groupby(symbols)))


def test_sign_test(draw):
    x, y = draw(10, 10)
    d = x - y
    above, n = sum(d > 0), sum(d != 0)
    null = [sum(signs) for signs in product([0, 1], repeat=n)]
    result = npl.sign_test(x, y, alternative="greater")
    check(result, differences=d, n=10, n_nonzero=n, n_zero=10 - n, n_positive=above, n_negative=n - above)
    check(result, statistic=above, effect_size=above / n, **moments(null, above))


@pytest.mark.parametrize("zeros", ["drop", "rank"])
def test_signed_rank(draw, zeros):
    (x,) = draw(10)
    d = (x - 6).round(3)
    ranked = d if zeros == "rank" else d[d != 0]
    ranks = stats.rankdata(abs(ranked))
    plus, minus = ranks[ranked > 0].sum(), ranks[ranked < 0].sum()
    null = [ranks[ranked != 0] @ signs for signs in product([0, 1], repeat=sum(d != 0))]
    result = npl.signed_rank(x, median=6, zeros=zeros, alternative="less")
    check(result, W=plus, W_minus=minus, effect_size=(plus - minus) / (plus + minus), **moments(null, plus, 0.5))


def siegel_tukey_ranks(pooled):
    """1 to the largest, 2 and 3 to the smallest two, 4 and 5 to the next largest, and so on. Ties share the mean."""
    places, ranks = list(np.argsort(pooled)), np.zeros(len(pooled))
    for rank in range(1, len(pooled) + 1):
        ranks[places.pop(-1 if rank % 4 < 2 else 0)] = rank
    return np.array([ranks[pooled == value].mean() for value in pooled])


RANKINGS = {
    "mann_whitney": stats.rankdata,
    "fligner": lambda pooled: stats.rankdata(abs(pooled - np.median(pooled)).round(6)),
    "siegel_tukey": siegel_tukey_ranks,
}


@pytest.mark.parametrize("name", RANKINGS)
def test_rank_sums(draw, name):
    x, y = draw(4, 7)
    ranks = RANKINGS[name](np.concatenate([x, y]))
    of_x, of_y = ranks[:4], ranks[4:]
    null = [first.sum() - 10 for first, _ in every_split(of_x, of_y)]
    # A more spread out x has the smaller Siegel-Tukey ranks.
    result = getattr(npl, name)(x, y, alternative="less" if name == "siegel_tukey" else "greater")
    check(result, m=4, n=7, ranks_x=of_x, ranks_y=of_y, W_X=of_x.sum(), W_Y=of_y.sum(), sum_squared_ranks=ranks @ ranks)
    check(result, U_X=of_x.sum() - 10, U_Y=of_y.sum() - 28, **moments(null, of_x.sum() - 10))


def test_effect_sizes_of_two_samples(draw):
    x, y = draw(6, 9)
    balance = (wins(x, y) - wins(y, x)) / 54
    check(npl.mann_whitney(x, y), superiority=wins(x, y) / 54, rank_biserial=balance, effect_size=balance)
    theirs = stats.brunnermunzel(x, y)
    result = npl.brunner_munzel(x, y, method="t")
    check(result, superiority=wins(x, y) / 54, effect_size=wins(x, y) / 54, statistic=-theirs.statistic)
    check(result, SE=(0.5 - wins(x, y) / 54) / theirs.statistic, pvalue=theirs.pvalue)
    check(result, P=[wins([a], y) / 9 for a in sorted(x)], Q=[wins([b], x) / 6 for b in sorted(y)])
    assert 2 * stats.t.sf(abs(theirs.statistic), result.quantities["df"]) == pytest.approx(theirs.pvalue)


def test_hodges_lehmann(draw):
    x, y = draw(6, 7)
    differences = sorted(a - b for a in x for b in y)
    null = np.array([sum(chosen) - 21 for chosen in combinations(range(1, 14), 6)])
    k = max(k for k in range(42) if np.mean(null <= k) <= 0.025)
    result = npl.hodges_lehmann(x, y)
    check(result, M=42, k=k, estimate=np.median(differences), low=differences[k], high=differences[-1 - k])
    check(result, achieved=1 - 2 * np.mean(null <= k), k_large_sample=20.5 - stats.norm.isf(0.025) * null.std())


def test_several_groups(draw):
    groups = draw(4, 6, 5)
    pooled = np.concatenate(groups)
    ranks = np.split(stats.rankdata(pooled), [4, 10])
    H, tie_factor = stats.kruskal(*groups).statistic, stats.tiecorrect(stats.rankdata(pooled))
    result = npl.kruskal_wallis(*groups)
    check(result, H=H, H_uncorrected=H * tie_factor, tie_factor=tie_factor, df=2, N=15, sizes=[4, 6, 5])
    check(result, rank_sums=[sum(r) for r in ranks], mean_ranks=[np.mean(r) for r in ranks])
    # Epsilon squared is the proportion of the ranks' variance that lies between the groups.
    check(result, effect_size=sum(len(r) * (r.mean() - 8) ** 2 for r in ranks) / (15 * np.var(np.concatenate(ranks))))

    comparisons = npl.dunn(*groups, method="normal")
    for pair, (first, second) in zip(comparisons.pairs, combinations(ranks, 2), strict=True):
        error = math.sqrt(np.var(np.concatenate(ranks), ddof=1) * (1 / len(first) + 1 / len(second)))
        gap, z_star = first.mean() - second.mean(), stats.norm.isf(0.05 / 6)
        found = pair.difference, pair.standard_error, pair.z, pair.z_star, pair.threshold, pair.pvalue
        adjusted = min(1, 6 * stats.norm.sf(abs(gap / error)))
        assert found == pytest.approx((gap, error, gap / error, z_star, z_star * error, adjusted))

    theirs = stats.median_test(*groups, correction=False)
    result = npl.median_test(*groups, method="chi2")
    check(result, median=theirs.median, table=theirs.table.T, X2=theirs.statistic, pvalue=theirs.pvalue, df=2)
    check(result, expected=stats.contingency.expected_freq(theirs.table.T))


def test_jonckheere(draw):
    a, b, c = draw(2, 3, 3)
    U = [wins(b, a), wins(c, a), wins(c, b)]
    null = [
        wins(rest, first) + wins(third, second)
        for first, rest in every_split(a, [*b, *c])
        for second, third in every_split(rest[:3], rest[3:])
    ]
    result = npl.jonckheere(a, b, c, alternative="greater")
    check(result, U=U, J=sum(U), effect_size=sum(U) / (6 + 6 + 9), **moments(null, sum(U)))


def test_blocks(draw):
    treatments = draw(4, 4, 4)
    ranks = stats.rankdata(np.transpose(treatments), axis=1)
    sums, Q = ranks.sum(axis=0), stats.friedmanchisquare(*treatments).statistic
    null_sums = np.array([np.sum(rows, axis=0) for rows in product(*map(permutations, ranks))])
    result = npl.friedman(*treatments)
    check(result, ranks=ranks, rank_sums=sums, mean_ranks=sums / 4, Q=Q, df=2, blocks=4, k=3)
    check(result, W=Q / 8, effect_size=Q / 8, **tails((null_sums**2).sum(axis=1), sums @ sums))

    L = sums @ [1, 2, 3]
    check(npl.page(*treatments, alternative="greater"), L=L, **moments(null_sums @ [1, 2, 3], L))

    for pair, (first, second) in zip(npl.friedman_pairs(*treatments).pairs, combinations(sums, 2), strict=True):
        p = np.mean(np.ptp(null_sums, axis=1) >= abs(first - second))
        error = np.std(null_sums[:, 0] - null_sums[:, 1]) / 4
        assert (pair.difference, pair.standard_error, pair.pvalue) == pytest.approx(((first - second) / 4, error, p))


def test_cochran_q():
    table = np.array([[1, 0, 0], [1, 1, 0], [1, 1, 1], [0, 0, 0], [1, 0, 1], [1, 0, 0], [0, 1, 0]])
    columns, rows = table.sum(axis=0), table.sum(axis=1)
    Q = 2 * (3 * columns @ columns - table.sum() ** 2) / (3 * table.sum() - rows @ rows)
    check(npl.cochran_q(*table.T), Q=Q, successes=[5, 3, 2], shares=columns / 7, n_mixed=5, df=2)


def test_correlation(draw):
    x, y = draw(6, 6)
    ranks_x, ranks_y = stats.rankdata(x), stats.rankdata(y)
    r, D = stats.spearmanr(x, y).statistic, ranks_x - ranks_y
    result = npl.spearman(x, y)
    check(result, ranks_x=ranks_x, ranks_y=ranks_y, D=D, sum_d2=D @ D, r_shortcut=1 - 6 * (D @ D) / 210, df=4)
    check(result, r_ranks=r, effect_size=r, z=r * math.sqrt(5), t=r * math.sqrt(4 / (1 - r * r)))
    check(result, **tails([ranks_x @ order for order in permutations(ranks_y)], ranks_x @ ranks_y))

    def signs(values):
        return np.sign([a - b for a, b in combinations(values, 2)])

    agreement = signs(x) * signs(y)
    S, tau = agreement.sum(), stats.kendalltau(x, y).statistic
    null = [signs(x) @ signs(order) for order in permutations(y)]
    result = npl.kendall(x, y, alternative="greater")
    check(result, concordant=sum(agreement > 0), discordant=sum(agreement < 0), S=S, pairs=15, tau_a=S / 15)
    check(result, tied_x=sum(signs(x) == 0), tied_y=sum(signs(y) == 0), tau_b=tau, effect_size=tau)
    check(result, variance_of_S=np.var(null), z=(S - 1) / np.std(null), **tails(null, S))


def test_theil_sen(draw):
    x, y = draw(9, 9)
    slope = stats.theilslopes(y, x).slope
    slopes = sum(a != b for a, b in combinations(x, 2))
    check(npl.theil_sen(x, y), slope=slope, intercept=np.median(y - slope * x), M=slopes)


def test_runs():
    x, y = [12, 40, 55, 200, 350], [90, 120, 130, 260, 300, 310]
    symbols = [value in x for value in sorted(x + y)]
    orders = [[i in chosen for i in range(11)] for chosen in combinations(range(11), 5)]
    on_line = moments(list(map(runs, orders)), 5, 0.5)
    check(npl.runs_test(symbols, alternative="less"), runs=5, **on_line)
    check(npl.wald_wolfowitz(x, y), n1=5, n2=6, runs_min=5, runs_max=5, p_max=on_line["p_less"], **on_line)
    on_circle = moments([runs(order) - (order[0] == order[-1]) for order in orders], 4, 1)
    check(npl.circular_runs(x, y), runs_min=4, runs_max=4, p_min=on_circle["p_less"], **on_circle)


def test_watson_u2(draw):
    def gaps(x, y):
        return np.array([np.mean(x <= value) - np.mean(y <= value) for value in [*x, *y]])

    def U2(x, y):
        return 4 * 6 / 10 * gaps(x, y).var()

    x, y = (30 * sample for sample in draw(4, 6))
    result = npl.watson_u2(x, y)
    check(result, U2=U2(x, y), U2_reflected=U2(-x, -y), sum_td=gaps(x, y).sum(), sum_td2=gaps(x, y) @ gaps(x, y))
    check(result, **tails([U2(*split) for split in every_split(x, y)], U2(x, y)))
    untied = [U2(*split) for split in every_split(range(4), range(4, 10))]
    z = (U2(x, y) - np.mean(untied)) / np.std(untied)
    check(result, mean=np.mean(untied), variance=np.var(untied), z=z, z_zar=-z)


STATISTICS = {
    "mean": lambda x, y: x.mean() - y.mean(),
    "median": lambda x, y: np.median(x) - np.median(y),
    "t": lambda x, y: (x.mean() - y.mean()) / math.sqrt(x.var(ddof=1) / len(x) + y.var(ddof=1) / len(y)),
}


@pytest.mark.parametrize("name", STATISTICS)
def test_permutation_test(draw, name):
    x, y = draw(4, 6)
    T, null = STATISTICS[name](x, y), [STATISTICS[name](*split) for split in every_split(x, y)]
    check(npl.permutation_test(x, y, name), T=T, m=4, n=6, **tails(null, T))


def test_proportions_and_quantiles(draw):
    limits, null = stats.binomtest(7, 30).proportion_ci(0.9), stats.binom(30, 0.4)
    result = npl.binomial_test(7, 30, 0.4, confidence=0.9, alternative="less")
    check(result, share=7 / 30, effect_size=7 / 30, interval=(0.9, *limits), low=limits.low, high=limits.high)
    check(result, mean=12, variance=null.var(), z=-4.5 / null.std(), p_less=null.cdf(7), p_greater=null.sf(6))

    (x,), null = draw(30), stats.binom(30, 0.25)
    check(npl.quantile_test(x, 5, 0.25), n_below=sum(x < 5), n_at_or_below=sum(x <= 5), mean=7.5, variance=null.var())
    r = max(r for r in range(1, 31) if null.cdf(r - 1) <= 0.025)
    s = min(s for s in range(1, 31) if null.sf(s - 1) <= 0.025)
    result = npl.quantile_interval(x, 0.25)
    check(result, r=r, s=s, miss_low=null.cdf(r - 1), miss_high=null.sf(s - 1), estimate=np.quantile(x, 0.25))
    check(result, low=sorted(x)[r - 1], high=sorted(x)[s - 1], achieved=null.cdf(s - 1) - null.cdf(r - 1))


def test_distribution_functions(draw):
    x, y = draw(12, 9)
    values = np.unique([*x, *y])
    F, G = stats.ecdf(x).cdf.evaluate(values), stats.ecdf(y).cdf.evaluate(values)
    result = npl.kolmogorov_smirnov(x, y)
    band = result.quantities["band"]
    assert stats.kstwo.sf(band, 12) == pytest.approx(0.05, rel=1e-4)
    check(result, values=values, F=F, G=G, D_above=max(F - G), D_below=max(G - F), at=values[abs(F - G).argmax()])
    check(result, band_low=np.maximum(F - band, 0), band_high=np.minimum(F + band, 1))

    fitted = stats.norm(x.mean(), x.std(ddof=1)).cdf
    above, below = (stats.ks_1samp(x, fitted, alternative=side).statistic for side in ("greater", "less"))
    check(npl.lilliefors(x, seed=1, resamples=9), mean=x.mean(), sd=x.std(ddof=1), D_above=above, D_below=below)
    check(npl.kolmogorov_smirnov(x, cdf=fitted), D_above=above, D_below=below, statistic=max(above, below))


def test_bootstrap(draw):
    (x,) = draw(15)
    result = npl.bootstrap(x, statistic="mean", seed=1, resamples=999)
    replicates = result.quantities["replicates"]
    z0 = stats.norm.ppf(stats.percentileofscore(replicates.round(9), x.mean().round(9), "mean") / 100)
    # For a mean, the jackknife's acceleration is a multiple of the skewness.
    a, z = stats.skew(x) / 6 / math.sqrt(15), z0 + stats.norm.ppf([0.025, 0.975])
    check(result, standard_error=replicates.std(ddof=1), bias=replicates.mean() - x.mean(), z0=z0, acceleration=a)
    check(result, levels=stats.norm.cdf(z0 + z / (1 - a * z)))


@pytest.mark.parametrize("table", [[[7, 3, 2, 5], [1, 4, 8, 2]], [[4, 1, 0], [1, 3, 2], [0, 2, 4], [2, 2, 1]]])
def test_chi_squared(table):
    theirs = stats.chi2_contingency(table, correction=False)
    result = npl.chi_squared(table, method="chi2")
    check(result, X2=theirs.statistic, df=theirs.dof, expected=theirs.expected_freq, N=np.sum(table))
    check(result, residuals=(table - theirs.expected_freq) / np.sqrt(theirs.expected_freq), pvalue=theirs.pvalue)
    check(result, effect_size=stats.contingency.association(table, method="cramer"))


def test_fisher_exact():
    table, null = [[9, 3], [4, 12]], stats.hypergeom(28, 12, 13)
    result = npl.fisher_exact(table)
    check(result, odds_ratio=9 * 12 / (3 * 4), effect_size=9, expected=null.mean(), probability=null.pmf(9))
    check(result, p_double=2 * null.sf(8), p_probability=stats.fisher_exact(table).pvalue, p_less=null.cdf(9))


def test_mcnemar():
    table = np.array([[9, 3], [11, 12]])
    # The first outcome's proportion is 12/35 by the rows, which come first, and 20/35 by the columns.
    result = npl.mcnemar(table, alternative="less")
    check(result, B=3, C=11, n_changed=14, change=(20 - 12) / 35, effect_size=3 / 14, chi2=(8 - 1) ** 2 / 14)
    check(result, **moments([sum(signs) for signs in product([0, 1], repeat=14)], 3, 0.5))


def test_the_standard_error_of_a_monte_carlo_p(draw):
    x, y = draw(6, 9)
    one_sided = npl.mann_whitney(x, y, alternative="less", method="monte-carlo", resamples=999, seed=1)
    error = math.sqrt(one_sided.pvalue * (1 - one_sided.pvalue) / 999)
    check(one_sided, standard_error=error, resamples=999, seed=1)
    check(npl.mann_whitney(x, y, method="monte-carlo", resamples=999, seed=1), standard_error=2 * error)
