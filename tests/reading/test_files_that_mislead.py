"""Files that can be misread. cases/more-files/README.md has the rules."""

import json
import re
import shlex
from pathlib import Path

import pytest
from terminal import nonparam

from nonparam_lib import analysis

FOLDER = Path(__file__).parents[1] / "cases/more-files"
CASES = json.loads((FOLDER / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['file']} {case['run']}")
def test_it_gives_the_right_p_value_or_says_why_not(case, monkeypatch):
    made, original = [], analysis.Analysis

    def record(*arguments, **options):
        made.append(original(*arguments, **options))
        return made[-1]

    monkeypatch.setattr(analysis, "Analysis", record)
    test, *words = shlex.split(case["run"])
    outcome = nonparam("run", test, FOLDER / case["file"], *words, "--format", "sentence")
    if outcome.exit_code:
        assert case["may_stop"] and outcome.exit_code == 1, outcome.output
        # No option can supply a value that the workbook does not hold.
        way_out = "formula.*[Ss]ave" if case["file"].startswith("formulas") else r"--[a-z]"
        assert re.search(way_out, outcome.output.partition("Error: ")[2]), outcome.output
    elif "or_names" in case:
        assert repr(case["or_names"]) in outcome.stdout
    else:
        assert case["pvalue"] is not None, outcome.output
        assert made[0].answer.pvalue == pytest.approx(case["pvalue"], rel=1e-3)
