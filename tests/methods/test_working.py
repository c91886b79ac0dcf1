"""The working can be followed by hand: its arithmetic is done again here, from the printed figures alone."""

import math
import re
from itertools import pairwise

import pytest
from pinned import SMALL
from scipy import stats

NUMBER = r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?"
# From LaTeX to Python, innermost braces first.
REWRITES = [
    (r"\\left|\\right|\\ ", ""),
    (r"\\times", "*"),
    (r"\\tanh\^\{-1\}", "atanh"),
    (r"\\(min|max|tanh|exp|ln)", r"\1"),
    (r"P\(Z \\le ([^()]*)\)", r"Phi(\1)"),
    (r"P\(Z \\ge ([^()]*)\)", r"Phi(-(\1))"),
    (r"P\(\\chi\^2_\{(\d+)\} \\ge ([^()]*)\)", r"upper_tail(\2, \1)"),
    (r"\\Phi", "Phi"),
    (r"\\sqrt\{([^{}]*)\}", r"sqrt(\1)"),
    (r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))"),
    (r"\^(\d)", r"**\1"),
    (r"\^\{([^{}]*)\}", r"**(\1)"),
    (r"(?<=[\d)]) ?(\(|sqrt)", r"*\1"),
]
FUNCTIONS = {"sqrt": math.sqrt, "min": min, "max": max, "Phi": stats.norm.cdf, "upper_tail": stats.chi2.sf}
FUNCTIONS |= {"atanh": math.atanh, "tanh": math.tanh, "exp": math.exp, "ln": math.log}


def value_of(latex):
    """None where there are letters in place of figures."""
    before = None
    while latex != before:
        before = latex
        for pattern, python in REWRITES:
            latex = re.sub(pattern, python, latex)
    is_arithmetic = re.fullmatch(rf"(?:{NUMBER}|{'|'.join(FUNCTIONS)}|[-+*/(), ])++", latex)
    is_whole = latex.count("(") == latex.count(")")
    return eval(latex, dict(FUNCTIONS)) if is_arithmetic and is_whole else None


def equalities(line):
    """The values on the two sides of each equals sign."""
    for equation in re.split(r",? \\quad |\\text\{[^{}]*\}", line):
        values = [value_of(side.strip(" ,")) for side in re.split(r" = | \\approx ", equation)]
        yield from pairwise(value for value in values if value is not None)


def test_the_checker_finds_a_slip():
    assert list(equalities(r"z = \frac{3 - 5 + 1}{\sqrt{4}} = -0.4, \quad a = 2 \left( 1 + 2^2 \right) = 10")) == [
        (-0.5, -0.4),
        (10, 10),
    ]


@pytest.mark.parametrize("method", sorted({name.split()[0] for name in SMALL}))
def test_each_line_of_the_working_is_true(method):
    checked = 0
    for name in (name for name in SMALL if name.split()[0] == method):
        answer = SMALL[name]()
        for line in "\n".join(step.worked for step in answer.steps).splitlines():
            for left, right in equalities(line):
                assert left == pytest.approx(right, rel=5e-4, abs=2e-4), f"{name}: {line}"
                checked += 1
            checked += check_the_tail(answer, line, name)
    assert checked


def check_the_tail(answer, line, name):
    """A line such as P(W ≤ 17) = … = 0.0874 must name the observed statistic, and the tail with that probability."""
    found = re.fullmatch(rf"P\((?!\\chi)\S+ \\(le|ge) ({NUMBER})\) (?:=|\\approx) (?:.* = )?({NUMBER})", line)
    if not (found and hasattr(answer, "pvalue")):
        return False
    relation, observed, probability = found.groups()
    tail = answer.quantities["p_less" if relation == "le" else "p_greater"]
    assert float(probability) == pytest.approx(tail, abs=1e-4), f"{name}: {line}"
    assert float(observed) == pytest.approx(answer.statistic, abs=1e-4), f"{name}: {line}"
    return True
