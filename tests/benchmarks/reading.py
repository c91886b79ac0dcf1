"""From a long file to a p-value: `nonparam run` beside pandas with SciPy, in CPU time and in peak memory.

python tests/benchmarks/reading.py [ROWS]

Each runs as a process of its own, imports included, and both must give the same p-value. It needs Linux or macOS. The
current figures are in docs/measurements.md.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent
ROWS = int(sys.argv[1]) if sys.argv[1:] else 10**6
TARGET, RUNS, SEED = 1.5, 3, 1

# A child's peak memory counts its parent's, so even the files are written by another process.
WRITE = """
import numpy as np, pandas as pd
rng, n = np.random.default_rng({seed}), {rows}
y = np.where(rng.random(n) < 0.01, np.nan, rng.normal(500, 100, n))
two = pd.DataFrame(dict(group=rng.choice(["sun", "shade"], n), y=y.round(2)))
five = two.assign(y=y.round(5), site=rng.choice(list("abcde"), n), mass=rng.normal(70, 9, n).round(3))
five.insert(0, "id", range(1, n + 1))
({frame}).to_csv({path!r}, index=False, **{options!r})
"""
THEIRS = """
import pandas as pd, scipy.stats
frame = pd.read_csv({path!r}, sep={sep!r}, decimal={decimal!r}).dropna(subset="y")
print("p =", scipy.stats.mannwhitneyu(frame.y[frame.group == "sun"], frame.y[frame.group == "shade"]).pvalue)
"""
FILES = {
    "labels, and decimals with gaps": ("two", {}),
    "the same with semicolons, commas and CRLF": ("two", {"sep": ";", "decimal": ",", "lineterminator": "\r\n"}),
    "five columns, with NA and few ties": ("five", {"na_rep": "NA"}),
    "the same with a name for each row": ("five.assign(id='S' + five.id.astype(str))", {"na_rep": "NA"}),
}


def measured(*arguments):
    """The p-value that Python prints with these arguments, its CPU seconds, and its peak megabytes."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen([sys.executable, *arguments], cwd=ROOT, **pipes) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, output
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return float(re.findall(r"\bp = (\d\.\d+)", output)[-1]), usage.ru_utime + usage.ru_stime, megabytes


def compare(path, name, frame, options):
    writing = WRITE.format(seed=SEED, rows=ROWS, frame=frame, path=path, options=options)
    subprocess.run([sys.executable, "-c", writing], check=True)
    ours = ["-m", "nonparam_lib", "run", "mann_whitney", path, "--value", "y", "--group", "group", "--missing", "drop"]
    theirs = ["-c", THEIRS.format(path=path, **{"sep": ",", "decimal": ".", **options})]
    runs = [(*measured(*ours), *measured(*theirs)) for _ in range(RUNS)]
    p, seconds, megabytes, their_p, their_seconds, their_megabytes = map(min, zip(*runs, strict=True))
    assert abs(p - their_p) < 1e-4, (p, their_p)
    ratios = seconds / their_seconds, megabytes / their_megabytes
    print(
        f"{name}: {seconds:.2f} s against {their_seconds:.2f} ({ratios[0]:.2f}×), {megabytes:.0f} MB against "
        f"{their_megabytes:.0f} ({ratios[1]:.2f}×); target {TARGET}× {'met' if max(ratios) <= TARGET else 'MISSED'}",
        flush=True,
    )


if __name__ == "__main__":
    print(f"{ROWS:,} rows, seed {SEED}, the least of {RUNS} runs.")
    with tempfile.TemporaryDirectory() as folder:
        for name, (frame, options) in FILES.items():
            compare(str(Path(folder, "table.csv")), name, frame, options)
