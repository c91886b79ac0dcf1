"""Time the library beside its peers on fresh data.

python start.py benchmark [exact] [scores] [scipy] [later] [growth] [reach] [reading] [slider] [auto]

Each line checks that the answers agree. The method and the current figures are in docs/measurements.md.
"""

import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
import tracemalloc
from functools import partial
from pathlib import Path

os.environ["TQDM_DISABLE"] = "1"
sys.path.insert(0, str(Path(__file__).parent.parent))

import numpy as np
from calls import EVERYTHING
from jupyter_lab import find_browser
from safe_auto import sweep
from scipy import stats
from slider import slider_seconds

import nonparam_lib as npl

SEED = npl.Chance().seed
rng = np.random.default_rng(SEED)
# Their time goes by the number of draws, or of passes over the data.
DRAWING = ("permutation_test", "bootstrap", "lilliefors", "theil_sen")


def seconds(call):
    """CPU time: the best of five timings, each of enough calls to last about 50 ms."""
    timer = timeit.Timer(call, timer=time.process_time)
    once = timer.timeit(1)
    number = math.ceil(0.05 / max(once, 1e-4))
    return once if once > 3 else min(timer.repeat(5, number)) / number


def peak_megabytes(call):
    tracemalloc.start()
    answer = call()
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return answer, peak


def measured(call):
    """The p-value, the seconds and the peak megabytes."""
    answer, peak = peak_megabytes(call)
    return answer.pvalue, seconds(call), peak


def in_r(peer, samples):
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder) / "samples.txt"
        data.write_text("".join(" ".join(map(str, sample.tolist())) + "\n" for sample in samples))
        done = subprocess.run(
            ["Rscript", Path(__file__).with_name("peers.R"), peer, data], capture_output=True, text=True
        )
    if done.returncode not in (0, 3):
        raise RuntimeError(done.stderr)
    return tuple(map(float, done.stdout.split())) or None


def side_by_side(ours, theirs):
    """Each measured three times, turn about, so that a busy moment on the machine slows both."""
    rounds = [(measured(ours), measured(theirs)) for _ in range(3)]
    return [min(side, key=lambda figures: figures[1]) for side in zip(*rounds, strict=True)]


def report(work, peer, target, ours, theirs):
    if theirs is None:
        print(f"{work}: {peer} is ABSENT. On Debian, install r-cran-{peer.lower()}.")
        return
    if not math.isclose(ours[0], theirs[0], rel_tol=1e-5):
        sys.exit(f"{work}: our p is {ours[0]}, and {peer} has {theirs[0]}.")
    ratio = theirs[1] / ours[1]
    print(
        f"{work:38} {peer:15}{1e3 * ours[1]:9.2f} ms {1e3 * theirs[1]:9.2f} ms {ratio:7.1f}× "
        f"(target {target}×: {'met' if ratio >= target else 'MISSED'})  {ours[2]:.3g} MB against {theirs[2]:.3g} MB",
        flush=True,
    )


def exact():
    x, y = rng.normal(size=(2, 100))
    tied = [x.round(1), y.round(1)]
    ours = measured(lambda: npl.mann_whitney(*tied, alternative="less", method="exact"))
    report("exact rank sum, 100 + 100, tied", "coin", 10, ours, in_r("coin rank sum", tied))
    d = rng.normal(size=1000).round(1)
    d = d[d != 0][:500]
    ours = measured(lambda: npl.signed_rank(d, alternative="less", method="exact"))
    for peer in ("coin", "exactRankTests"):
        report("exact signed rank, 500, tied", peer, 30, ours, in_r(f"{peer} signed rank", [d]))
    groups = rng.normal(size=(3, 6)).round(1)
    ours = measured(lambda: npl.kruskal_wallis(*groups, method="exact"))
    report("exact H, 6 + 6 + 6, tied", "kSamples", 300, ours, in_r("kSamples H", groups))

    def scipy_afresh():
        # SciPy keeps the last distribution that it counted; another size first makes it count again.
        stats.mannwhitneyu([1], [2, 3], method="exact")
        return stats.mannwhitneyu(x, y, method="exact")

    both = side_by_side(lambda: npl.mann_whitney(x, y, method="exact"), scipy_afresh)
    report("exact rank sum, 100 + 100, untied", "SciPy", 2, *both)


def scores():
    x, y = rng.normal(size=(2, 20))
    ours = measured(lambda: npl.linear_rank(x, y, alternative="less", method="exact"))
    report("exact normal scores, 20 + 20", "coin", 20, ours, in_r("coin normal scores", [x, y]))
    untied = rng.normal(size=(20, 2, 10))
    for kind, strata in (("untied", untied), ("tied", untied.round(1))):
        ours = measured(partial(npl.van_elteren, strata, alternative="less", method="exact"))
        report(f"exact, 20 strata of 10 + 10, {kind}", "coin", 3, ours, in_r("coin strata", strata.reshape(-1, 10)))


def scipy():
    """Like for like: each test by the method that SciPy uses by default at that size."""
    for size in (10, 10**6):
        x, y, z = rng.normal(size=(3, size))
        rounded = x.round(1), y.round(1)
        contests = {
            "signed rank": (partial(npl.signed_rank, x, y, continuity=0), partial(stats.wilcoxon, x, y)),
            "rank sum": (partial(npl.mann_whitney, x, y, method="normal"), partial(stats.mannwhitneyu, x, y)),
            "rank sum, tied": (
                partial(npl.mann_whitney, *rounded, method="normal"),
                partial(stats.mannwhitneyu, *rounded),
            ),
            "H": (partial(npl.kruskal_wallis, x, y, z, method="chi2"), partial(stats.kruskal, x, y, z)),
            "Spearman": (partial(npl.spearman, x, y, method="t"), partial(stats.spearmanr, x, y)),
        }
        for name, (ours, theirs) in contests.items():
            report(f"{name}, {size:,} a sample", "SciPy", 1, *side_by_side(ours, theirs))


def later():
    """Resampling, whole distributions and trends. Random answers agree only roughly, so each says what must agree."""
    x, y = rng.normal(size=(2, 10**6))
    a, b, c, d = x[:100], y[:100], x[:1000], x[:5000]

    def mean_gap(first, second, axis):
        return first.mean(axis=axis) - second.mean(axis=axis)

    shuffled = partial(npl.permutation_test, a, b, method="monte-carlo", resamples=99_999)
    theirs = partial(stats.permutation_test, (a, b), mean_gap, n_resamples=99_999, vectorized=True)
    race("99,999 permutations, 100 + 100", 3, shuffled, theirs, "pvalue", absolute=0.02)
    for v in (a, c):
        ours, theirs = partial(npl.bootstrap, v), partial(stats.bootstrap, (v,), np.median)
        race(f"bootstrap of a median, {len(v):,}", 1, ours, theirs, "standard_error", relative=0.06)
    ours = partial(npl.kolmogorov_smirnov, x, y, method="asymptotic")
    race("Kolmogorov-Smirnov, 10⁶ + 10⁶", 1, ours, partial(stats.ks_2samp, x, y), "statistic")
    ours = partial(npl.kolmogorov_smirnov, x, cdf=stats.norm.cdf)
    race("Kolmogorov-Smirnov, 10⁶", 1, ours, partial(stats.ks_1samp, x, stats.norm.cdf), "statistic")
    race("Theil-Sen, 5,000", 10, partial(npl.theil_sen, d, y[:5000]), partial(stats.theilslopes, y[:5000], d), "slope")
    race("Kendall, 10⁶", 0.5, partial(npl.kendall, x, y, method="normal"), partial(stats.kendalltau, x, y), "statistic")


def race(work, target, ours, theirs, figure, relative=1e-9, absolute=0.0):
    (mine, my_peak), (other, other_peak) = peak_megabytes(ours), peak_megabytes(theirs)
    if not math.isclose(getattr(mine, figure), getattr(other, figure), rel_tol=relative, abs_tol=absolute):
        sys.exit(f"{work}: our {figure} is {getattr(mine, figure)}, and SciPy has {getattr(other, figure)}.")
    rounds = [[timeit.timeit(call, number=1) for call in (ours, theirs)] for _ in range(3)]
    my_time, other_time = np.min(rounds, axis=0)
    report(work, "SciPy", target, (1, my_time, my_peak), (1, other_time, other_peak))


def growth():
    """How many times longer 10⁶ values take than 10⁵, and the seconds to show the larger result."""
    for kind in ("untied", "nearly all tied"):
        columns = rng.uniform(0, 360, (2, 10**6))
        if kind != "untied":
            columns[:, 100:] = 180
            columns[0, ::2] = 90
        calls = {"numpy.argsort": lambda x, y: np.argsort(np.concatenate([x, y]))}
        calls |= {name: call for name, call in EVERYTHING.items() if name not in DRAWING}
        for name, call in calls.items():
            small, large = (seconds(partial(call, *columns[:, :size])) for size in (10**5, 10**6))
            answer = call(*columns)
            shown = f", shown in {timeit.timeit(answer.to_html, number=1):.2f} s" if name in EVERYTHING else ""
            print(
                f"{name + ', ' + kind:38}{1e3 * large:8.0f} ms, {large / small:5.1f}× the time for 10⁵{shown}",
                flush=True,
            )


def reach():
    """The stated limits of method="exact", on data rounded to two decimals."""
    limits = [(npl.mann_whitney, 2, 300), (npl.signed_rank, 1, 2000), (npl.spearman, 2, 16)]
    limits += [(npl.kruskal_wallis, 3, 12), (npl.kruskal_wallis, 4, 5), (npl.linear_rank, 2, 24)]
    cases = [(test, list(rng.normal(size=shape).round(2))) for test, *shape in limits]
    for test, samples in [*cases, (npl.watson_u2, [rng.integers(0, 360, size) for size in (23, 27)])]:
        _, taken, peak = measured(partial(test, *samples, method="exact"))
        print(f"{test.__name__}, {' + '.join(str(len(s)) for s in samples)}: {taken:.2f} s, {peak:.0f} MB", flush=True)


def reading():
    subprocess.run([sys.executable, Path(__file__).with_name("reading.py")], check=True)


def auto():
    sweep()


def slider():
    if not find_browser():
        print("slider: Chromium is ABSENT. Install it, or set NONPARAM_BROWSER.")
        return
    ours, usual = slider_seconds()
    verdict = "met" if usual >= 2 * ours else "MISSED"
    print(
        f"slider move: {1e3 * ours:.0f} ms; interact {1e3 * usual:.0f} ms; {usual / ours:.1f}× (target 2×: {verdict})"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (exact, scores, scipy, later, growth, reach, reading, slider, auto)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    print(f"Seed {SEED}. Times are ours, then the peer's.")
    for name in sys.argv[1:] or [name for name in parts if name != "auto"]:
        parts[name]()
