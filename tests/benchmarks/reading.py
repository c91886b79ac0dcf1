"""Time the reading of long files beside pandas, in CPU time and in one run.

python tests/benchmarks/reading.py [ROWS]

Each line checks that both read the same values. The target and the current figures are in docs/measurements.md.
"""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent.parent))

import numpy as np
import pandas as pd

import nonparam_lib as npl

ROWS = int(sys.argv[1]) if sys.argv[1:] else 10**6
TARGET = 10


def tables(rng):
    """Each with its options for pandas, and whether it is a clean numeric table, to which the target applies."""
    decimals = pd.DataFrame({"a": rng.normal(500, 100, ROWS).round(4), "b": rng.normal(500, 100, ROWS).round(1)})
    yield "two columns of decimals", decimals, {}, True
    yield "the same with semicolons, commas and CRLF", decimals, {"sep": ";", "decimal": ","}, True
    yield "one column of ratings", pd.DataFrame({"a": rng.integers(1, 6, ROWS)}), {}, True
    yield (
        "an ID and five columns of 17 digits",
        pd.DataFrame(rng.normal(size=(ROWS, 5)), columns=list("abcde")).reset_index(),
        {},
        True,
    )
    yield "decimals with gaps", decimals.mask(rng.random((ROWS, 2)) < [0, 0.01]), {}, False
    yield "labels and decimals", decimals.assign(a=rng.choice(["sun", "shade"], ROWS)), {}, False


def timed(call):
    """The answer, and the least CPU time of three calls; or of one, if that is slow."""
    times = []
    for _ in range(3):
        start = time.process_time()
        answer = call()
        times.append(time.process_time() - start)
        if times[0] > 4:
            break
    return answer, min(times)


def compare(path, name, frame, options, is_clean):
    frame.to_csv(path, index=False, lineterminator="\r\n" if options else "\n", **options)
    ours, our_time = timed(partial(npl.read_table, path))
    theirs, their_time = timed(partial(pd.read_csv, path, **options))
    pd.testing.assert_frame_equal(pd.DataFrame(dict(ours)), theirs, check_dtype=False, rtol=1e-12)
    ratio = our_time / their_time
    verdict = f" (target {TARGET}×: {'met' if ratio <= TARGET else 'MISSED'})" if is_clean else ""
    print(f"{name}: {our_time:.2f} s; pandas {their_time:.3f} s; {ratio:.1f}×{verdict}", flush=True)


if __name__ == "__main__":
    seed = npl.Chance().seed
    print(f"{ROWS:,} rows, seed {seed}, pandas {pd.__version__}.")
    with tempfile.TemporaryDirectory() as folder:
        for table in tables(np.random.default_rng(seed)):
            compare(Path(folder, "table.csv"), *table)
