"""Calls of every method whose figures must never change, and those figures in a form that can be stored.

cases/pinned.jsonl holds them as released. To pin a new call, add it here and run this file, which only appends.
To correct a figure that was wrong, or add a step or a note, delete its line, run this file, and read the diff.
"""

import json
import math
import random
import re
from collections.abc import Mapping
from functools import partial
from numbers import Real
from pathlib import Path
from statistics import NormalDist

import numpy as np

import nonparam_lib as npl

STORE = Path(__file__).parent / "cases/pinned.jsonl"
SEEDED = {"method": "monte-carlo", "resamples": 499, "seed": 7}


def column(kind, size, seed, shift=0.0):
    """Python promises the stream of `random()`, so these data are the same everywhere."""
    uniform = random.Random(seed).random
    z = [NormalDist(shift).inv_cdf(uniform()) for _ in range(size)]
    return {
        "untied": [round(10 + 3 * value, 4) for value in z],
        "ratings": [min(5, max(1, round(3 + value))) for value in z],
        "rare": [round(100 * (value - 1.3), 1) if value > 1.3 else 0 for value in z],
        "yes-no": [int(value > 0) for value in z],
        "angles": [round(100 * value) % 360 for value in z],
        "compass": [45 * round(2 * value) % 360 for value in z],
    }[kind]


def groups(kind, *sizes, shift=0.7):
    return [column(kind, size, 11 + i, shift * i) for i, size in enumerate(sizes)]


def related(kind, size, strength=0.5):
    x, noise = groups(kind, size, size, shift=0)
    return [x, [round(strength * a + b, 4) for a, b in zip(x, noise, strict=True)]]


def small_calls():
    """For each method: its data sets by name, and the options to try on each."""
    sided = [{}, {"alternative": "less"}, {"alternative": "greater"}, {"two_sided": "distance"}, SEEDED]
    normal = [*sided, {"method": "normal"}, {"method": "normal", "continuity": 0, "alternative": "greater"}]
    untie = {"method": "normal", "tie_correction": False}
    likelier = {"two_sided": "probability"}
    chi2 = [{}, SEEDED, {"method": "chi2"}]
    levels = [{}, {"confidence": 0.8}]

    def both(*sizes):
        return {kind: groups(kind, *sizes) for kind in ("untied", "ratings")}

    one, pairs, two, three, blocks = both(13), both(11, 11), both(7, 10), both(4, 6, 5), both(6, 6, 6)
    scatter = {kind: related(kind, 8) for kind in ("untied", "ratings")}
    circle = {kind: groups(kind, 7, 9) for kind in ("angles", "compass")}
    square = {"2x2": [[[9, 3], [4, 12]]], "labels": groups("yes-no", 30, 30)}
    tables = square | {"2x4": [[[7, 3, 2, 5], [1, 4, 8, 2]]], "4x3": [[[4, 1, 0], [1, 3, 2], [0, 2, 4], [2, 2, 1]]]}
    yield "rank", one, [{}]
    yield "sign_test", pairs, normal
    yield "sign_test", {"one": one["ratings"]}, [{"median": 3}]
    yield "signed_rank", pairs, [*normal, untie, {"zeros": "rank"}, {"zeros": "rank", "method": "normal"}]
    yield "signed_rank", {"one": one["untied"]}, [{"median": 9}]
    yield "mann_whitney", two, [*normal, untie, likelier, {"method": "edgeworth"}]
    yield "siegel_tukey", two, [*normal, untie, {"start": "smallest"}, {"drop_median": True}]
    yield "fligner", two, [*normal, untie]
    yield "brunner_munzel", two, [*sided, {"method": "t"}, {"confidence": 0.8}]
    yield "hodges_lehmann", two | {"one": one["untied"]}, [*levels, {"method": "normal"}]
    yield "hodges_lehmann", pairs, [{"paired": True}]
    yield "kruskal_wallis", three, [*chi2, {"method": "chi2", "tie_correction": False}]
    yield "median_test", three, chi2
    yield "dunn", three, [{}, {"adjust": "holm"}, {"adjust": "none", "alpha": 0.2}, untie]
    yield "jonckheere", three, normal
    yield "friedman", blocks, chi2
    yield "friedman_pairs", blocks, [{}, SEEDED, {"method": "normal"}, {"alpha": 0.3}]
    yield "page", blocks, normal
    yield "cochran_q", {"yes-no": groups("yes-no", 9, 9, 9)}, chi2
    yield "spearman", scatter, [*sided, {"method": "normal"}, {"method": "t"}, untie]
    yield "kendall", scatter, normal
    yield "theil_sen", scatter, [*levels, {"method": "normal"}]
    yield "runs_test", one | {"symbols": [list("aabbbabaabbbbab")]}, normal
    yield "wald_wolfowitz", two, [{}, SEEDED, {"method": "normal"}]
    yield "circular_runs", circle, [{}, SEEDED, {"method": "normal"}, {"model": "asano"}]
    yield "watson_u2", circle, [{}, SEEDED, {"method": "normal"}, {"method": "asymptotic"}, {"period": None}]
    yield "permutation_test", two, [*sided, {"statistic": "median"}, {"statistic": "t"}, {"seed": 3}]
    yield "permutation_test", pairs, [{"paired": True}, {"paired": True, "statistic": "t"}, {"paired": True} | SEEDED]
    yield "binomial_test", {"7 of 30": [7, 30, 0.4], "none": [0, 12, 0.2]}, [*normal, likelier, {"confidence": 0.8}]
    yield "quantile_test", {"untied": [*one["untied"], 9, 0.25], "ratings": [*one["ratings"], 3]}, normal
    yield "quantile_interval", both(25), [*levels, {"q": 0.25}]
    yield "kolmogorov_smirnov", two, [*sided[:3], SEEDED, {"method": "asymptotic"}]
    cdf = {"cdf": np.vectorize(NormalDist(9, 3).cdf)}
    yield "kolmogorov_smirnov", {"one": one["untied"]}, [cdf | more for more in [*sided[:3], SEEDED]]
    yield "lilliefors", one, [{"seed": 7, "resamples": 499}]
    resamplings = [{}, {"statistic": "mean", "interval": "basic"}, {"statistic": "sd", "interval": "percentile"}]
    yield "bootstrap", {"one": one["untied"]} | two, [more | {"seed": 7, "resamples": 499} for more in resamplings]
    yield "bootstrap", pairs, [{"paired": True, "statistic": "mean", "seed": 7, "resamples": 499}]
    yield "fisher_exact", square, [*sided, likelier]
    yield "fisher_exact", {name: tables[name] for name in ("2x4", "4x3")}, [{}, SEEDED]
    yield "chi_squared", tables, chi2
    yield "chi_squared", {"row": [[12, 5, 9, 2]]}, [*chi2, {"expected": [9, 3, 3, 1]}]
    yield "mcnemar", square, normal
    yield "chi_squared", {"fitted": [[61, 115, 24]]}, [{"expected": [0.351, 0.483, 0.166], "fitted": 1}]
    yield "permutation_test", scatter, [{"statistic": "correlation"}, {"statistic": "correlation"} | SEEDED]
    yield (
        "bootstrap",
        two,
        [{"statistic": name, "interval": "t", "seed": 7, "resamples": 199} for name in ("mean", "sd")],
    )
    scores = [{"scores": name} for name in ("median", "savage", "mood", "ansari-bradley")]
    yield "linear_rank", two, [*scores, {}, SEEDED, {"method": "normal"}]
    ways = [{}, {"alternative": "less"}, SEEDED, {"method": "normal"}]
    yield "mantel_haenszel", {"three": [[[[9, 3], [4, 12]], [[5, 6], [3, 8]], [[2, 0], [1, 3]]]]}, ways
    yield "van_elteren", {kind: [{"a": two[kind], "b": groups(kind, 4, 3)}] for kind in two}, ways
    for name in ("rayleigh", "kuiper"):
        yield name, {kind: samples[1:] for kind, samples in circle.items()}, [{}, SEEDED, {"method": "asymptotic"}]
    flags = [[int(i % 4 > 0) for i in range(size)] for size in (7, 10)]
    yield "kaplan_meier", {kind: [two[kind][1], flags[1]] for kind in two}, [{}, {"limits": "log", "at": 4}]
    yield "log_rank", {kind: two[kind] + flags for kind in two}, ways


def large_calls():
    """Too large to enumerate, so that `auto` must choose between an approximation and its own fixed seed."""

    def each(*sizes, shift=0.2):
        return {kind: groups(kind, *sizes, shift=shift) for kind in ("untied", "ratings", "rare")}

    lopsided = {"lopsided": groups("rare", 12, 3000, shift=-0.5), "tiny": groups("untied", 4, 20000)}
    scatter = {kind: related(kind, 150, 0.15) for kind in ("untied", "ratings", "rare")} | {
        "few": related("untied", 19)
    }
    sparse = [[30, 2, 1, 0, 9], [22, 5, 0, 3, 4], [41, 1, 2, 2, 15], [8, 0, 3, 1, 2], [19, 4, 4, 0, 6]]
    tables = {"sparse": [sparse], "full": [[[40 + 5 * count for count in row] for row in sparse]]}
    yield from ((name, each(2500, 2500, shift=0.06), [{}]) for name in ("sign_test", "signed_rank"))
    for name in ("mann_whitney", "siegel_tukey", "fligner", "hodges_lehmann"):
        yield name, each(400, 300) | lopsided, [{}]
    for name in ("brunner_munzel", "wald_wolfowitz", "kolmogorov_smirnov", "permutation_test"):
        yield name, each(40, 90, shift=0.4), [{}]
    yield "kolmogorov_smirnov", each(9000, 8000, shift=0.04), [{}]
    yield "permutation_test", each(40, 40), [{"statistic": "median"}, {"statistic": "t"}, {"paired": True}]
    for name in ("kruskal_wallis", "jonckheere", "median_test", "dunn"):
        yield name, each(5, 90, 120, 40, shift=0.1), [{}]
    yield from ((name, each(*[25] * 6, shift=0.1), [{}]) for name in ("friedman", "friedman_pairs", "page"))
    yield "cochran_q", {"yes-no": groups("yes-no", *[40] * 8, shift=0.08)}, [{}]
    yield from ((name, scatter, [{}]) for name in ("spearman", "kendall", "theil_sen"))
    yield "watson_u2", {kind: groups(kind, 30, 60, shift=0.5) for kind in ("angles", "compass")}, [{}]
    yield "lilliefors", {"untied": groups("untied", 40)}, [{}]
    yield "watson_u2", {kind: groups(kind, 400, 500, shift=0.2) for kind in ("angles", "compass")}, [{}]
    yield "kruskal_wallis", {"even": groups("untied", 300, 300, 300, shift=0.1)}, [{}]
    yield "kruskal_wallis", {"many": groups("untied", *[4] * 40, shift=0.02)}, [{}]
    yield "mann_whitney", {"skewed": groups("rare", 400, 6000, shift=0.1)}, [{}]
    yield "friedman", {"long": groups("untied", *[600] * 4, shift=0.05)}, [{}]
    yield from ((name, tables, [{}]) for name in ("fisher_exact", "chi_squared"))
    yield "linear_rank", each(40, 90, shift=0.4), [{}]


def edge_calls():
    """The least data, the ends of each range, and data on either side of what sets off a note or a refusal."""
    plain, seeded = [{}], {"seed": 7, "resamples": 499}
    normal, sides = [{}, {"method": "normal"}], [{}, {"alternative": "less"}, {"alternative": "greater"}]
    two, few = groups("untied", 7, 10), {"two": [[1, 2], [3, 5]], "one": [[1], [2]]}
    ends = {"one": [1, 9], "all": [9, 9], "all but one": [8, 9], "single": [1, 1], "too many": [3, 2]}
    yield "binomial_test", ends, plain
    yield "binomial_test", {"mean": [5, 10]}, [{"method": "normal", "alternative": "less"}]
    yield "rank", {str(n): [list(range(n, 0, -1))] for n in (20, 21)}, plain
    for name in ("brunner_munzel", "kendall", "spearman", "theil_sen", "circular_runs", "watson_u2"):
        yield name, few, plain
    apart = {"below": [[1, 2, 3], [4, 5, 6, 7]], "above": [[5, 6, 7, 8, 9], [1, 2, 3, 4]], "level": [[1, 4], [2, 3]]}
    yield "brunner_munzel", apart, [{"method": "t"}]
    yield "mann_whitney", {str(m): groups("untied", m, 8, shift=9) for m in (5, 6)}, [{"method": "edgeworth"}]
    yield "kruskal_wallis", {"five": groups("untied", 5, 5, 5)}, [{"method": "chi2"}]
    lines = {"rising": [[1, 2, 3], [2, 4, 9]], "falling": [[1, 2, 3, 4], [9, 4, 2, 1]], "two": few["two"]}
    yield "spearman", lines, [{"method": "t"}]
    one_tied = {"x tied": [[1, 1, 2, 3, 4], [2, 1, 5, 3, 4]], "y tied": [[2, 1, 5, 3, 4], [4, 4, 2, 3, 1]]}
    yield from ((name, one_tied, plain) for name in ("spearman", "kendall", "theil_sen"))
    waves = {str(n): [list(range(n)), [round(math.sin(i / 1.9), 3) for i in range(n)]] for n in (11, 12, 30)}
    yield "kendall", waves | {"noise": [list(range(30)), column("untied", 30, 1)]}, plain
    spread = {"x": [[1, 4, 9], [2, 7]], "y": [[1, 9], [2, 5, 7]], "first y": [[1, 9], [5, 2, 7]]}
    spread |= {"both": [[1, 5, 9], [5, 7]], "alone": [[5], [1, 9]], "even": [[1, 9], [2, 7]]}
    yield "siegel_tukey", spread, [{"drop_median": True}]
    yield "fligner", {str(gap): [[1, 3, 5], [1 + gap, 3 + gap, 5 + gap]] for gap in (2, 2.5)}, plain
    yield "sign_test", {"pairs": [[5, 7, 2, 9], [1, 6, 4, 3]]}, [{"median": 1}]
    lopsided = {str(n): [[-i for i in range(1, n + 1)] + list(range(20, 33))] for n in (10, 11)}
    yield "signed_rank", lopsided, plain
    yield "quantile_interval", {str(n): [list(range(n))] for n in (1, 5, 6, 30, 31)}, plain
    yield "quantile_interval", {"ten": [list(range(10))]}, [{"q": 0.1}, {"q": 0.9}]
    on_value = {"tied": [[1, 2, 3, 3, 3, 3, 3, 3, 3, 4, 5], 3], "one": [[1, 2, 3, 4, 5], 2]}
    yield "quantile_test", on_value, [{"q": 0.35, "two_sided": rule} for rule in ("double", "distance", "probability")]
    yield "hodges_lehmann", {f"{m}": groups("untied", m, n) for m, n in ((2, 3), (5, 8), (12, 2), (13, 2))}, plain
    yield "hodges_lehmann", {"two": few["two"]}, [{"method": "normal"}]
    ratings = groups("ratings", 24, 24, shift=0.6)
    yield "hodges_lehmann", {"ratings": ratings, "level": [[2, 2], [2, 2]]}, [{}, {"paired": True}]
    yield "median_test", {str(n): [[1, 2, *[5] * n], [3, 7, 8, 9]] for n in (3, 4)}, plain
    yield "median_test", {str(n): [[*range(7), *[10] * n], list(range(11, 19))] for n in (5, 6)}, plain
    sequences = {"0 and 1": [[0, 1, 1, 0, 1]], "words": [["up", "up", "down"]], "three": ["abc"], "flat": [[2, 2]]}
    yield "runs_test", sequences | {"none below": [[1, 1, 1, 2, 3]], "long": [column("yes-no", 401, 1)]}, plain
    rings = {"joined": [[10, 20, 350, 100], [90, 200]], "three": [[10, 20], [30]]}
    yield "circular_runs", rings, [{}, {"model": "asano"}]
    yield "lilliefors", {"three": [[1, 2, 4]], "four": [[1, 2, 4, 9]], "ties": [[1, 1, 2, 4, 9]]}, [seeded]
    unit = {"cdf": lambda value: np.clip(value / 10, 0, 1)}
    yield "kolmogorov_smirnov", {str(n): [[1, 3, *[5] * n, 7, 9]] for n in (2, 3)}, [unit]
    yield "kolmogorov_smirnov", {"uniform": [[1, 2, 4]]}, [unit | {"method": "asymptotic"}]
    yield "kolmogorov_smirnov", {"die": [[1, 2, 2, 6]]}, [{"cdf": lambda value: np.floor(value) / 6}]
    fitted = {"cdf": np.vectorize(NormalDist(5, 3).cdf)}
    yield "kolmogorov_smirnov", {"fitted": [[2, 5, 8]], "shifted": [[3, 6, 9]], "wider": [[1, 5, 9]]}, [fitted]
    yield "kolmogorov_smirnov", {"equal gaps": [[1, 4], [2, 3]]}, sides
    yield "fisher_exact", {"zero": [[[3, 0], [1, 4]]], "other zero": [[[0, 3], [4, 2]]]}, plain
    yield "chi_squared", {"two": [[3, 9]], "one": [[3]]}, plain
    yield "chi_squared", {"row": [[3, 9]]}, [{"expected": ratio} for ratio in ([0.5, 0.5], [4, 8], [0, 1], [1, 1, 1])]
    yield "chi_squared", {str(n): [[list(range(9, 9 + n)), [20] * n]] for n in (10, 11)}, plain
    yield "mcnemar", {"one": [[[3, 1], [0, 4]]], "none": [[[3, 0], [0, 4]]], "wide": [[[3, 1, 2], [1, 4, 2]]]}, plain
    yield "cochran_q", {"coded": [[1, 2, 2], [1, 1, 2], [2, 1, 1]], "three": [[0, 1, 2], [1, 1, 0]]}, plain
    yield "friedman_pairs", {"two blocks": [[1, 2], [3, 5], [4, 6]]}, plain
    yield "page", {str(k): groups("untied", *[2] * k) for k in (6, 7, 8, 9)}, [{"method": "normal"}]
    rare = {"rare": [[0, 0, 9], [0] * 14 + [1], [0] * 12], "rare last": [[0] * 12, [0] * 14 + [1], [0, 0, 9]]}
    yield "dunn", rare | {"rare low": [[0, 0, -9], [0] * 14 + [-1], [0] * 12]}, normal
    functions = [{"statistic": np.max}, {"statistic": lambda x, y: np.max(x) - np.min(y)}]
    matched = {"matched": [[5, 7, 2, 9, 4], [1, 6, 4, 3, 4]]}
    yield "permutation_test", matched, [more | {"paired": paired} for more in functions for paired in (False, True)]
    named = [{"statistic": name} for name in ("mean", "median", "t")]
    yield "permutation_test", {"one": [[3, -1, 4, 0, 6]]}, [*named, functions[0]]
    yield "permutation_test", {"flat": [[2, 2], [5, 5]], "flat one": [[3, 3, 3]], "one": few["one"]}, named[2:]
    yield "permutation_test", {"far": [[10001, 10002], [10004, 10007]]}, plain
    yield "permutation_test", {str(k): [[-1, 0, 1], [-k, 0, k]] for k in (2, 2.5)}, named[:2]
    yield "permutation_test", {"narrow": [[-1, 0, 0, 1], [-4, 1, 4]]}, plain
    yield "bootstrap", few | {str(n): groups("untied", n) for n in (14, 15)}, [seeded | {"statistic": "mean"}]
    yield "bootstrap", {"two": [[1, 2]], "three": [[1, 2, 4]]}, [seeded | {"statistic": "sd"}]
    yield "bootstrap", {str(n): groups("untied", n) for n in (99, 100)}, [seeded | {"statistic": "sd"}]
    doubtful = {"flat": [[3] * 15], "outlier": [[*column("untied", 19, 1), 90]], "skewed": groups("rare", 40)}
    yield "bootstrap", doubtful | {"wave": waves["30"][1:]}, [seeded | {"statistic": "mean"}]
    yield "bootstrap", {"extreme": two[:1]}, [seeded | {"statistic": function} for function in (np.min, np.max)]
    yield "bootstrap", matched, [seeded | functions[1] | {"paired": paired} for paired in (False, True)]
    yield "bootstrap", {"few draws": two[:1]}, [seeded | {"resamples": resamples} for resamples in (19, 20)]
    # Quick designs for which `auto` takes an approximation: the usual one, and each fitted one.
    x, y = (np.repeat(range(6), [zeros, *[rest] * 5]) for zeros, rest in ((2350, 30), (28650, 270)))
    yield "mann_whitney", {"gamma": [x, y], "gamma turned": [-x, -y]}, sides[:2]
    yield "kruskal_wallis", {"beta": groups("untied", *[4] * 40, shift=0.02)}, plain
    yield "spearman", {"usual": related("untied", 150, 0.15)}, plain
    gaps = {"gaps": [[5, None, 2, 9, 4, 8], [1, 6, 4, 3, None, 7]]}
    for name in ("signed_rank", "mann_whitney", "hodges_lehmann", "jonckheere", "friedman"):
        yield name, gaps, [{"missing": "drop"}]


def option_name(value):
    return "normal" if isinstance(value, np.vectorize) else getattr(value, "__name__", value)


def by_name(calls, size):
    found = {}
    for method, data_sets, all_options in calls:
        for data_name, data in data_sets.items():
            for options in all_options:
                words = [f"{key}={option_name(value)}" for key, value in options.items()]
                name = " ".join([method, size, data_name, "+".join(str(np.size(part)) for part in data), *words])
                found[name] = partial(getattr(npl, method), *data, **options)
    return found


SMALL, LARGE = by_name(small_calls(), "small"), by_name(large_calls(), "large")
EDGES = by_name(edge_calls(), "edge")
CALLS = SMALL | EDGES | LARGE


def stored_form(value):
    """Numbers to 12 digits. A long list is kept as its length and two sums, of which one depends on the order."""
    if isinstance(value, Mapping):
        return {str(key): stored_form(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | list | tuple):
        items = [stored_form(item) for item in value]
        if len(items) > 12 and all(isinstance(item, float) for item in items):
            return [len(items), math.fsum(items), math.fsum(i * item for i, item in enumerate(items))]
        return items
    if isinstance(value, Real | np.bool_):
        return float(f"{float(value):.12g}") if math.isfinite(value) else str(value)
    return value if value is None or isinstance(value, str) else type(value).__name__


def mathematics(line):
    """An equation without its words, which may improve."""
    return re.sub(r"\\text\{[^{}]*\}", "…", line)


def figures(answer):
    members = ("statistic", "pvalue", "method", "effect_size", "interval", "estimate", "low", "high", "achieved", "k")
    found = {name: getattr(answer, name, None) for name in (*members, "ranks", "tie_sizes", "quantities")}
    found["pairs"] = [list(vars(pair).values()) for pair in getattr(answer, "pairs", ())] or None
    found = stored_form({name: value for name, value in found.items() if value is not None})
    found["working"] = [mathematics(line) for step in answer.steps for line in step.equations]
    columns = [column for step in answer.steps if step.table for column in step.table.columns.values()]
    numbers = [[cell for cell in column if isinstance(cell, Real) and math.isfinite(cell)] for column in columns]
    found["tables"] = stored_form([math.fsum(i * cell for i, cell in enumerate(c, 1)) for c in numbers if c])
    return found


def numbers_in(*texts):
    """The figures without the words, which may improve."""
    found = re.findall(r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[+-]\d+)?", " ".join(texts))
    return " ".join(found)


def prose(answer):
    """The figures in each kind of text, and how many notes there are."""
    tables = [step.table for step in answer.steps if step.table]
    report = answer.sentence() if hasattr(answer, "sentence") else answer.summary
    return {
        "steps": numbers_in(*(step.why for step in answer.steps), *(table.caption for table in tables)),
        "report": numbers_in(report),
        "notes": [numbers_in(note) for note in answer.notes],
        "caveats": sum(hasattr(note, "clause") for note in answer.notes),
    }


def records(name):
    """What is stored of a call, under each line's name."""
    try:
        answer = CALLS[name]()
    except npl.InputError as error:
        return {name: {"refused": numbers_in(str(error))}}
    # The notes of `auto` on a large design are checked where its choice is.
    return {name: figures(answer)} | ({} if name in LARGE else {f"{name}: prose": prose(answer)})


def stored():
    return dict(map(json.loads, STORE.read_text(encoding="utf-8").splitlines()))


if __name__ == "__main__":
    with STORE.open("a", encoding="utf-8", newline="\n") as store:
        known = stored()
        for name in (name for name in CALLS if name not in LARGE or name not in known):
            for line in records(name).items():
                if line[0] not in known:
                    print(json.dumps(line, ensure_ascii=False, separators=(",", ":")), file=store)
