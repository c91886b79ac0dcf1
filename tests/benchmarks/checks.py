"""How often each rule in checks/ speaks on honest data, and how often it catches its mistake.

python tests/benchmarks/checks.py [CASES] draws so many cases of each kind, 100 by default, from a fixed seed.
A "call" passes lists or pandas objects, as a method is passed them. A "file" is analysed as `nonparam run` does.
"""

import sys
from collections import Counter, defaultdict
from itertools import combinations

import numpy as np
import pandas as pd

import nonparam_lib as npl
from nonparam_lib import checks, datasets
from nonparam_lib.analysis import Analysis, accepts
from nonparam_lib.core.angles import CircularSamples
from nonparam_lib.core.messages import Finding, message_of
from nonparam_lib.core.samples import Counts, Samples

rng = np.random.default_rng(2718)
STOPS = []
SIZES = [4, 5, 6, 8, 10, 12, 15, 20, 30, 60]
NAMES = ["oak", "ash", "elm", "fir"]
WORDS = np.array(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])

# Sample j of n values. The samples differ, as they do in a study that was worth running.
HONEST = {
    "ratings": lambda n, j: 1 + rng.binomial(4, min(0.3 + 0.2 * j, 0.9), n),
    "ratings at the floor": lambda n, j: 1 + rng.binomial(6, min(0.08 + 0.3 * j, 0.9), n),
    "counts as measurements": lambda n, j: rng.poisson(2 + 4 * j, n),
    "small counts beside large": lambda n, j: rng.poisson(0.8 + 12 * j, n),
    "rare events": lambda n, j: rng.poisson(0.2 + 0.6 * j, n),
    "yes or no": lambda n, j: rng.binomial(1, 0.3 + 0.15 * j, n),
    "small integers": lambda n, j: rng.normal(10 + j, 2, n).round().astype(int),
    "half points": lambda n, j: 1 + rng.binomial(2 + 4 * j, 0.5, n) / (1 + (j > 0)),
    "decimals": lambda n, j: rng.normal(20 + 2 * j, 4, n).round(1),
}


def pick(*choices):
    return choices[rng.integers(len(choices))]


def rules_in(notes):
    return {note.rule for note in notes if isinstance(note, Finding)}


def call(data):
    return rules_in(checks.screened(data).notes)


def separate(*samples):
    return call(Samples.separate({f"x{i}": sample for i, sample in enumerate(samples)}, "drop"))


def table(counts, y=None):
    return call(Counts.of(counts, y, "drop"))


def on_circle(angles, period):
    return call(CircularSamples({"x": angles}, period, "drop"))


def file(columns, test="kruskal_wallis", *named, **roles):
    """The rules that gave a note, or the one that stopped the run."""
    text = columns if isinstance(columns, str) else pd.DataFrame(columns).to_csv(index=False)
    options = {"resamples": 1, "method": "monte-carlo"} if accepts(test, "resamples") else {}
    try:
        return rules_in(Analysis(npl.parse_table(text, strict=False), test, named, options=options, **roles).notes)
    except npl.InputError as error:
        STOPS.append(error)
        return rules_in([message_of(error), *getattr(error, "__notes__", ())])


def samples(kind, k=None, n=None):
    """One time in four they are sorted, as people type them."""
    n, is_sorted = n or pick(*SIZES), rng.random() < 0.25
    drawn = [HONEST[kind](n, j) for j in range(k or pick(2, 2, 3))]
    return dict(zip(NAMES, map(np.sort, drawn) if is_sorted else drawn, strict=False))


def any_samples(k=None, n=None):
    return samples(pick(*HONEST), k, n)


def measurements(k=2, n=None):
    return samples(pick("decimals", "small integers", "counts as measurements"), k, n)


def long(columns):
    return pd.DataFrame(columns).melt(var_name="tree", value_name="size")


def people(n):
    return [f"{chr(65 + i % 26)}{'an' * (1 + i // 26)}" for i in range(n)]


def with_row_names(columns):
    n = len(columns["oak"])
    return pick({"id": range(1, n + 1)}, {"who": people(n)}) | columns


def counts(rows=None, columns=None, size=None):
    """Each row is an arm. `size` is that of all the arms, or a list."""
    proportions = rng.dirichlet(np.full(columns or pick(2, 2, 3, 4), 4))
    return rng.multinomial(size or pick(10, 20, 50, 200), proportions, rows or pick(2, 2, 3, 4))


def labelled(cells, headings=("well", "ill", "worse", "gone", "lost")):
    return {"arm": NAMES[: len(cells)]} | dict(zip(headings, cells.T, strict=False))


def cases(n=None):
    n = n or pick(20, 40, 100)
    return {"arm": rng.integers(1, 3, n), "cured": rng.integers(0, 2, n)}


def in_words(n=40):
    return {"smokes": rng.choice(["yes", "no"], n), "coughs": rng.choice(["yes", "no"], n)}


def frequencies(k=2):
    """Of ratings from 1 to 5, in groups that half the time have one size."""
    sizes = pick([pick(20, 30, 50, 100)] * k, rng.integers(20, 100, k))
    tallies = [np.bincount(rng.binomial(4, rng.uniform(0.3, 0.7), size), minlength=5) for size in sizes]
    return dict(zip(NAMES, tallies, strict=False))


def coded():
    """Values and their group codes: in blocks, in turns, shuffled, or drawn as in a survey."""
    groups, size = pick(2, 2, 3, 4), pick(4, 5, 8, 10, 15, 30)
    codes = np.arange(groups * size) % groups + pick(0, 1, 1)
    values = HONEST[pick("ratings", "counts as measurements", "small integers", "decimals")](len(codes), 1)
    return {"size": values, "k": pick(np.sort(codes), codes, rng.permutation(codes), rng.choice(codes, len(codes)))}


def angles(period):
    return (rng.vonmises(rng.uniform(-3, 3), pick(0.5, 2, 8), pick(8, 15, 30)) % (2 * np.pi)) * period / (2 * np.pi)


def with_total(columns):
    frame = pd.DataFrame(columns)
    return frame.assign(x=pick(frame.sum(axis=1), frame.mean(axis=1).round(2)))


def with_margins(cells):
    with_column = np.column_stack([cells, cells.sum(axis=1)])
    return pick(with_column, np.vstack([cells, cells.sum(axis=0)]), np.vstack([with_column, with_column.sum(axis=0)]))


def long_counts():
    cells = counts()
    return pd.DataFrame([(i, j, count) for (i, j), count in np.ndenumerate(cells)], columns=["arm", "result", "k"])


def long_frequencies():
    frame = pd.DataFrame(frequencies()).assign(size=range(1, 6))
    return frame.melt("size", var_name="tree", value_name=pick("k", "n", "freq"))


def replaced_first(columns, value):
    return columns | {"oak": [value, *columns["oak"][1:]]}


def in_order(labels):
    groups = long(dict(zip(labels, measurements(3).values(), strict=True))).groupby("tree")["size"]
    return rules_in(checks.alphabetical_order((groups,), sorted(labels)))


def pairs(rows, columns):
    return rules_in(checks.unlike_outcomes(Counts.of(pd.DataFrame(counts(2, 2), rows, columns), None, "drop")))


def reordered(is_shuffled):
    frame = pd.DataFrame(measurements(n=10))
    return call(
        Samples.in_pairs(frame.oak, frame.ash.sample(frac=1, random_state=rng) if is_shuffled else frame.ash, "drop")
    )


def trials(headings):
    """Half the time the sizes were planned, and otherwise they are about equal."""
    sizes = pick([pick(20, 25, 50)] * (rows := pick(2, 2, 3)), rng.integers(40, 56, rows))
    return labelled(np.column_stack([sizes, rng.binomial(sizes, np.linspace(0.3, 0.7, rows))]), headings)


def two_outcomes(headings):
    return labelled(counts(rows := pick(2, 3), 2, rng.integers(10, 100, rows).tolist()), headings)


def beside_expected(headings):
    ratio = np.array(pick([9, 3, 3, 1], [1, 2, 1], [3, 1]))
    expected = ratio * pick(5, 16, 30)
    return labelled(np.column_stack([rng.multinomial(expected.sum(), ratio / ratio.sum()), expected]), headings)


def with_change(columns):
    return columns | {"k": (columns["elm"] - columns["oak"]).round(1)}


def visits(unit):
    frame = long(measurements(2, 3 * (n := pick(3, 5, 10))))
    return frame.assign(**{unit: np.repeat(range(2 * n), 3)}, when=["pre", "mid", "post"] * 2 * n)


def clock_times():
    return 100 * rng.integers(0, 24, 10) + rng.integers(0, 60, 10)


HONEST_CASES = {
    **{f"call: {kind}": lambda kind=kind: separate(*samples(kind).values()) for kind in HONEST},
    **{f"file: {kind}": lambda kind=kind: file(samples(kind)) for kind in HONEST},
    "call: frames": lambda: call(Samples.in_groups((pd.DataFrame(any_samples(pick(3, 4))),), "drop")),
    "call: frames of blocks": lambda: call(Samples.in_blocks((pd.DataFrame(any_samples(3)),), "drop")),
    "call: frames with named rows": lambda: call(
        Samples.in_groups((pd.DataFrame(any_samples(2, 8), people(8)),), "drop")
    ),
    "call: pairs from a frame": lambda: reordered(False),
    "file: with IDs or names": lambda: file(with_row_names(any_samples(2)), pick("mann_whitney", "signed_rank")),
    "file: three groups in numbered rows": lambda: file(
        {pick("rep", "no", "#", "id"): range(1, 9)} | any_samples(3, 8)
    ),
    "file: blocks": lambda: file(with_row_names(any_samples(3)), "friedman"),
    "file: long": lambda: file(long(any_samples()).rename_axis("id").reset_index(), group="tree"),
    "file: ratings in words": lambda: file({name: WORDS[v - 1] for name, v in samples("ratings").items()}),
    "call: balanced trials": lambda: table(counts(2, size=100)),
    "call: small tables": lambda: table(counts(rows := pick(2, 3), size=rng.integers(4, 20, rows).tolist())),
    "call: tables in frames": lambda: table(pd.DataFrame(counts())),
    "call: long sparse tables": lambda: table(rng.poisson(pick(1, 3, 8), (pick(10, 20), 2))),
    "call: many categories": lambda: call(
        Counts.in_one_row(rng.poisson(pick(1, 2, 4, 8, 30), pick(20, 24, 37, 52)), "drop")
    ),
    "call: two columns of labels": lambda: table(*pick(cases, in_words)().values()),
    "call: tables of pairs": lambda: pairs(
        *pick([["yes", "no"]] * 2, [["before +", "before -"], ["after +", "after -"]])
    ),
    "call: ordered labels": lambda: in_order(pick(["week 1", "week 2", "week 3"], ["A", "B", "C"], ["1", "2", "4"])),
    "call: angles": lambda: on_circle(angles(period := pick(360, 24, 2 * np.pi)).round(pick(0, 1)), period),
    "file: tables of counts": lambda: file(labelled(counts(3, size=rng.integers(10, 100, 3).tolist())), "chi_squared"),
    "file: two outcomes": lambda: file(two_outcomes(pick(["well", "ill"], ["oak", "ash"])), "chi_squared"),
    "file: two groups of one size": lambda: file(labelled(counts(2, pick(3, 4)).T, NAMES), "chi_squared"),
    "file: changes": lambda: file({name: rng.normal(2, 3, 10).round() for name in NAMES[:2]}),
    "file: bare tables of counts": lambda: file(dict(zip(NAMES, counts().T, strict=False)), "chi_squared"),
    "file: a row for each case": lambda: file(pick(cases, in_words)(), "fisher_exact"),
    "file: angles": lambda: file({name: angles(360)[:8].round() for name in NAMES[:2]}, "watson_u2"),
}

MISTAKES = {
    "group codes": [lambda: separate(*coded().values()), lambda: file(coded())],
    "frequency table": [
        lambda: separate(*frequencies().values()),
        lambda: call(Samples.in_groups((pd.DataFrame(frequencies(), range(1, 6)),), "drop")),
        lambda: file({pick("rating", "arvo"): range(1, 6)} | frequencies(), "mann_whitney", "oak", "ash"),
    ],
    "count column": [
        lambda: table(long_counts()),
        lambda: file(long_frequencies(), "mann_whitney", "size", group="tree"),
        lambda: file(long_counts(), "chi_squared", "arm", "result"),
    ],
    "cases as counts": [
        lambda: table(pd.DataFrame(cases())),
        lambda: call(Counts.in_one_row(rng.integers(1, pick(6, 7, 11), pick(20, 30, 60, 120)), "drop")),
        lambda: file(samples("decimals", 2, 10), "chi_squared"),
    ],
    "measurements as categories": [
        lambda: table(*samples("decimals", 2).values()),
        lambda: file(long(samples("decimals")), "chi_squared", "size", group="tree"),
    ],
    "label column": [
        lambda: table(pd.DataFrame(np.column_stack([pick([0, 5, 50], [2001, 2002, 2003]), counts(3)]))),
        lambda: file({"k": pick([1, 2, 3], [10, 20, 40])} | dict(zip(NAMES, counts(3).T, strict=False)), "chi_squared"),
    ],
    "totals": [
        lambda: table(with_margins(counts())),
        lambda: call(Samples.in_groups((with_total(measurements(3)),), "drop")),
        lambda: file(with_total(measurements(3))),
        lambda: file(with_change(measurements(3)), "friedman"),
    ],
    "percentages": [lambda: table(pd.DataFrame(counts(2, 2, 100), columns=pick(["well", "ill"], ["% well", "% ill"])))],
    "expected column": [
        lambda: file(labelled(counts(4, 2), ["observed", "expected"]), "chi_squared"),
        lambda: file(beside_expected(NAMES), "chi_squared"),
    ],
    "trials column": [lambda: file(trials(["sown", "up"]), "chi_squared"), lambda: file(trials(NAMES), "chi_squared")],
    "several classifications": [
        lambda: file(
            {"s": list("ffmm"), "t": list("abab")} | dict(zip(NAMES, counts(4).T, strict=False)), "chi_squared"
        )
    ],
    "repeated units": [lambda: file(visits(pick("subject", "k")), "mann_whitney", "size", group="tree")],
    "tick boxes": [lambda: file(pd.DataFrame(in_words()).replace({"coughs": {"no": ""}}), "fisher_exact")],
    "unlike outcomes": [lambda: pairs(pick(["drug", "placebo"], ["before", "after"]), ["yes", "no"])],
    "row numbers": [
        lambda: call(Samples.in_blocks((pd.DataFrame(measurements(3)).reset_index(),), "drop")),
        lambda: file(pd.DataFrame(measurements(2)).rename_axis("kohde").reset_index()),
    ],
    "covariate": [lambda: file({pick("age", "height"): rng.integers(20, 70, 8)} | measurements(3, 8), "friedman")],
    "groups in rows": [lambda: file(pd.DataFrame(measurements(3, pick(4, 6, 10))).T.to_csv(header=pick(True, False)))],
    "groups in columns": [
        lambda: file(dict(zip(pick(["drug", "placebo"], NAMES), in_words().values(), strict=False)), "fisher_exact")
    ],
    "long table": [lambda: file(long(measurements()))],
    "repeated measures": [
        lambda: file(with_row_names(measurements(3))),
        lambda: file(
            pd.DataFrame(with_row_names(measurements(2))).pipe(lambda f: f.melt(f.columns[0])), group="variable"
        ),
    ],
    "row labels": [lambda: reordered(True)],
    "alphabetical order": [lambda: in_order(pick(["low", "medium", "high"], ["5 mg", "10 mg", "20 mg"]))],
    "missing code": [
        lambda: table(["a", "b"] * 10, [pick("NA", "", "?"), *in_words(19)["smokes"]]),
        lambda: file(replaced_first(any_samples(2), pick(99, 999, -99, -999))),
        lambda: file(replaced_first(samples("ratings", 2), -1)),
        lambda: file({name: np.where(rng.random(20) < 0.2, -1, v) for name, v in samples("ratings", 2, 20).items()}),
    ],
    "angle unit": [
        lambda: on_circle(*pick((angles(2 * np.pi), 360), (angles(360), "radians"), (clock_times(), 24))),
        lambda: file({"oak": clock_times(), "ash": clock_times()}, "watson_u2"),
    ],
    "unlike units": [
        lambda: file(
            {n: [f"{x} {u}" for x in v] for (n, v), u in zip(measurements().items(), ["cm", "mm"], strict=True)}
        )
    ],
    "ratings against zero": [lambda: file({"oak": WORDS[samples("ratings", 1, 10)["oak"] - 1]}, "sign_test")],
    "capitals": [lambda: file(long(measurements()).replace({"tree": {"ash": pick("Oak", "OAK")}}), group="tree")],
}

# The bundled data sets whose columns are samples of one quantity.
REAL = "sleep shoes chicks membranes nag pigeons swallows vidakovic light plants barley bases hypnotics"


def real_cases():
    for name in REAL.split():
        data = datasets.load(name)
        yield file(datasets.csv_text(name))
        for x, y in combinations(data, 2):
            yield separate(data[x], data[y])
            yield file(datasets.csv_text(name), "mann_whitney", x, y)


def main(each):
    found = {kind: [case() for _ in range(each)] for kind, case in HONEST_CASES.items()}
    found["the bundled data"] = list(real_cases())
    rates = defaultdict(dict)
    for kind, outcomes in found.items():
        for rule, times in Counter(rule for rules in outcomes for rule in rules).items():
            rates[rule][kind] = times / len(outcomes)
    everything = [rules for outcomes in found.values() for rules in outcomes]
    print(f"{sum(map(bool, everything)):,} of {len(everything):,} honest cases raised a finding;", end=" ")
    print(f"{len(STOPS)} stopped a run;", end=" ")
    print(f"{sum(map(bool, found['the bundled data']))} of {len(found['the bundled data'])} from the bundled data.\n")
    print("| rule | false positives | worst kinds of honest data | hits, for each form of the mistake |")
    print("| --- | --- | --- | --- |")
    for rule, forms in MISTAKES.items():
        worst = "; ".join(f"{kind} {rate:.1%}" for kind, rate in Counter(rates[rule]).most_common(2))
        hits = ", ".join(f"{np.mean([rule in form() for _ in range(each)]):.0%}" for form in forms)
        print(f"| {rule} | {sum(rule in rules for rules in everything)} | {worst} | {hits} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
