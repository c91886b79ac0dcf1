"""Null distributions: by enumeration, by approximation and by resampling. Tuned code lives here.

A statistic has one file, which holds its enumeration, its draws and any approximation that is its own.

    binomial            the binomial, sign, quantile and McNemar tests
    signed_rank         Wilcoxon's signed-rank test
    rank_sum            Mann-Whitney, Siegel-Tukey and Fligner
    spearman            Spearman's rank correlation
    kendall             Kendall's tau, and Jonckheere-Terpstra
    linear_rank         what rank sums and rank correlations share
    score_sum           linear rank tests with any scores
    log_rank            the log-rank test
    strata              Mantel-Haenszel and van Elteren
    kruskal_wallis      Kruskal-Wallis, and Dunn's comparisons
    friedman            Friedman, Cochran, Nemenyi and Page
    contingency         Fisher's exact test, Freeman-Halton and Pearson's chi-squared
    permutation         a permutation test of any statistic
    large_permutations  its approximations and quick draws, for large samples
    correlation         pairings of values, for Pearson's r or any function
    brunner_munzel      Brunner-Munzel
    kolmogorov_smirnov  Kolmogorov-Smirnov and Lilliefors
    discrete_fit        Kolmogorov-Smirnov against a discrete distribution
    watson              Watson's U²
    rayleigh, kuiper    one sample on a circle; uniform_directions draws for both
    runs                runs on a line and on a circle
    order_statistics    the differences, Walsh averages and slopes of Hodges-Lehmann and Theil-Sen

They share the rest.

    model               `Model`, what H₀ makes equally likely. Start here to add a null
    distribution        `Null`, with its tails, critical values and two-sided rules
    auto                the choice among exact, approximate and Monte Carlo
    approximations      normal, chi-squared and the like, and estimates of their errors
    enumeration         pieces of the exact calculations
    convolution         the sum of two independent parts, without listing it
    monte_carlo         a null from draws; bootstrap batches and the jackknife
    chance              seeded random numbers, subsets and tables
    ties                scores as tie groups
"""
