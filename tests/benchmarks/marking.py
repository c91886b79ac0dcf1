"""Measure the marking: python tests/benchmarks/marking.py. The figures are in docs/measurements.md."""

import argparse
import os
import random
import sys
import tempfile
import time
from collections import Counter
from itertools import pairwise
from pathlib import Path

os.environ["TQDM_DISABLE"] = "1"
sys.path.insert(0, str(Path(__file__).parent.parent))

from classroom import after_a_slip, honest_slips, right_answers
from course_platforms import COURSE, Canvas, Student, grade, notebook, rows_of

from nonparam_lib.homework import SETS, Assignment

# One student in this many hands in a friend's answers.
COPIER_IN = 20


def follow_through(draws, chance):
    """Of a friend's computed answers, how many earn what; and of honest slips, how many cost just one mark."""
    counts = Counter()
    for own, friend in pairwise(draws[:201]):
        computed = own.checked[:-1]
        verdicts = own.mark({label: friend.parts[label].written(friend.parts[label].answer) for label in computed})
        counts.update(["computed"] * len(computed) + [verdicts[label].outcome for label in computed])
    for own in draws[: len(draws) * 3 // 50]:
        for typed in filter(None, (after_a_slip(own, *slip) for slip in honest_slips(own, chance))):
            counts.update(slips=1, kept=own.total(own.mark(typed)) == own.out_of - 1)
    return counts


def a_week(name, students, draws, chance):
    """Everyone slips once, but for a few who hand in a friend's answers. Returns CPU seconds, and who was flagged."""
    files = {}
    for student, own in zip(students, draws, strict=True):
        typed = after_a_slip(own, *chance.choice(list(honest_slips(own, chance)))) or {"1a": "1"}
        if student.number < len(students) // COPIER_IN:
            typed = right_answers(name, students[-student.number - 1].id)
        files |= Canvas.files(student, "hw.ipynb", notebook(student, typed, name))
    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        outcome = grade(Path(folder), Canvas, files, students, "--feedback", Path(folder, "feedback"), summary=True)
        seconds = time.process_time() - start
        assert (
            f"{len(students)} of {len(students)} cells" in outcome.output and f"{len(students)} pages" in outcome.output
        )
        return seconds, ["fits another draw" in row["status"] for row in rows_of(Path(folder, "gradebook.csv"))]


def described(counts):
    return (
        f"a friend's answers earn {counts['follows'] / counts['computed']:.1%} by follow-through and are right for "
        f"{counts['right'] / counts['computed']:.1%}; {counts['kept']} of {counts['slips']} slips cost one mark"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("sets", nargs="*", default=SETS)
    parser.add_argument("--students", type=int, default=500)
    asked = parser.parse_args()
    total, students = Counter(), [Student(number) for number in range(asked.students)]
    copiers = len(students) // COPIER_IN
    for name in asked.sets:
        chance, draws = random.Random(11), [Assignment(name, COURSE, student.id) for student in students]
        total += (counts := follow_through(draws, chance))
        seconds, flagged = a_week(name, students, draws, chance)
        caught = f"flagged {sum(flagged[:copiers])} of {copiers} copiers and {sum(flagged[copiers:])} others"
        print(f"{name}: {len(students)} students in {seconds:.0f} s; {caught}; {described(counts)}", flush=True)
    print(f"all: {described(total)}")
