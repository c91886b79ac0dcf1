"""Problems on several groups."""

import math

from ...methods.dunn import dunn
from ...methods.kruskal_wallis import kruskal_wallis
from ...nulls.approximations import ChiSquared, normal_quantile
from ..parts import THREE_PLACES, TWO_PLACES, Part, Problem
from .common import decision_part, is_clear, p_part, ranks_part, rows
from .seeded_draws import Dice


def kruskal_wallis_problem(dice: Dice) -> Problem | None:
    story = dice.choice(["Tasters each score one of three coffees", "Players each score one of three game levels"])
    alpha, lifts = dice.choice([0.05, 0.1]), dice.shuffled([0, 1, dice.between(1, 2)])
    groups = {
        name: sorted(3 + lift + dice.between(0, 3) for _ in range(5)) for name, lift in zip("ABC", lifts, strict=True)
    }
    pooled = [value for group in groups.values() for value in group]
    if len(set(pooled)) < 4:
        return None
    result = kruskal_wallis(groups, method="chi2")
    q, h = result.quantities, result.statistic
    sums, plain, factor = q["rank_sums"], q["H_uncorrected"], q["tie_factor"]
    parts = [
        ranks_part("Give the ranks of A, then B, then C, in the order of the table.", pooled),
        Part(
            "sums",
            "Give the three rank sums.",
            sums,
            ("Add each group's ranks. The three sums make 120.",),
            {"Those are the mean ranks. Give the sums.": q["mean_ranks"]},
            lambda earlier: [sum(earlier["ranks"][start : start + 5]) for start in (0, 5, 10)],
        ),
        Part(
            "C",
            "What is the tie factor C? Give three decimals.",
            factor,
            ("For each group of t tied values, work out t³ − t.", "C = 1 − Σ(t³ − t)/(N³ − N)."),
            {"That is the part to subtract from 1.": 1 - factor},
            tolerance=THREE_PLACES,
            possible=(0, 1),
        ),
        Part(
            "H",
            "What is H, corrected for ties? Give two decimals.",
            h,
            ("First find 12/(N(N + 1)) × Σ(R²/n) − 3(N + 1).", "Then divide by C."),
            {"The tie correction was left out.": plain, "Divide by C; do not multiply.": plain * factor},
            lambda earlier: (sum(r * r for r in earlier["sums"]) / 100 - 48) / earlier["C"],
            TWO_PLACES,
            possible=(0, math.inf),
        ),
        p_part(
            "What is the chi-squared p-value? With two degrees of freedom it is exp(−H/2).",
            result,
            ("Use the H that is corrected for ties. Only the upper tail counts.",),
            "H",
            {"Three groups give two degrees of freedom, not three.": ChiSquared(3).at_least(h)},
        ),
        decision_part(result, alpha),
    ]
    setting = f"{story} out of 10. Use the Kruskal-Wallis test with the chi-squared approximation, at α = {alpha:g}."
    return Problem(setting, rows(**groups), parts, result, alpha) if is_clear(result, alpha) else None


def dunn_problem(dice: Dice) -> Problem | None:
    story = dice.choice(["Three glues hold these loads, in newtons", "Three composts give these yields, in grams"])
    alpha, size = dice.choice([0.05, 0.1]), 5
    first, rest = dice.dealt(dice.sample(range(110, 190), 3 * size), size, 13)
    groups = dict(zip("ABC", map(sorted, dice.shuffled([first, *dice.dealt(rest, size, 13)])), strict=True))
    answer = dunn(groups, alpha=alpha)
    means, pair = answer.quantities["mean_ranks"], answer.pairs[0]
    gaps = [abs(each.difference) for each in answer.pairs]
    if min(abs(gap - pair.threshold) for gap in gaps) < 0.1:
        return None
    parts = [
        Part(
            "means",
            "Rank all 15 values together. Give the mean ranks of A, B and C.",
            means,
            ("Divide each rank sum by 5. The three means average 8.",),
            {"Those are the rank sums. Divide by the sizes.": answer.quantities["rank_sums"]},
        ),
        Part(
            "z*",
            "What is z* under Bonferroni's rule? Give two decimals.",
            pair.z_star,
            ("There are three pairs, and each has two tails.", "Find the z with α/6 above it."),
            {
                "α was not shared among the three pairs.": normal_quantile(alpha / 2),
                "Each pair has two tails, so halve its share of α.": normal_quantile(alpha / 3),
            },
            tolerance=TWO_PLACES,
        ),
        Part(
            "threshold",
            "By how much must two mean ranks differ? Give two decimals.",
            pair.threshold,
            ("The threshold is z* × √(N(N + 1)/12 × (1/5 + 1/5)).",),
            {
                "N is the total of all three groups, not of the two compared.": pair.z_star * math.sqrt(11 / 3),
                "That is the standard error. Multiply it by z*.": pair.standard_error,
            },
            lambda earlier: earlier["z*"] * pair.standard_error,
            2 * TWO_PLACES,
        ),
        Part(
            "pairs",
            "How many of the three pairs differ?",
            sum(each.significant for each in answer.pairs),
            ("Compare the size of each difference of mean ranks with the threshold.",),
            follow=lambda e: sum(abs(e["means"][i] - e["means"][i - 1]) > e["threshold"] for i in range(3)),
            possible=(0, 3),
        ),
    ]
    return Problem(f"{story}. Use Dunn's comparisons at α = {alpha:g}.", rows(**groups), parts, answer, alpha)
