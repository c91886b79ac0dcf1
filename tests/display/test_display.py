import re
from functools import cache

import mistune
import numpy as np
import pytest
from bs4 import BeautifulSoup
from calls import APPROXIMATIONS, EVERYTHING, TESTS, tied_columns
from pylatexenc.latex2text import LatexNodes2Text
from pytest import approx
from scipy import special

import nonparam_lib as npl
from nonparam_lib import datasets, plots
from nonparam_lib.analysis import Analysis
from nonparam_lib.core.steps import figure, number, probability
from nonparam_lib.display.formulas import mathml
from nonparam_lib.display.text import formula_text

AWKWARD = ["<b>a</b>", "$x_1", "=1+1", r"\(y\) | *z* & 50% #1 $", "[link](x) _u_ {x}"]


SAMPLES = [tied_columns(0), tied_columns(5, 7), (np.arange(8.0), np.array([2.5, 9, 1.5, 4.2, 11, 8.5, 7.7, 12]))]


@cache
def workings_of(which):
    return list(every_working(*SAMPLES[which]))


def every_working(x, y):
    for name, call in EVERYTHING.items():
        yield call(x, y)
        for method in (*APPROXIMATIONS[name], "monte-carlo") if name in TESTS else ():
            yield call(x, y, method=method, seed=1, resamples=99)
    yield npl.hodges_lehmann(x, y, paired=True, method="normal")
    yield npl.signed_rank(x, y, median=-1, zeros="rank", alternative="less", tie_correction=False)


def value_of(latex):
    """The value of one side of an equation, or None if it holds a symbol."""
    text = re.sub(r"(?<=[\d)²]) ?(?=[(√])", " * ", formula_text(latex))
    text = re.sub(r"√([\d.]+)", r"sqrt(\1)", text).replace("√", "sqrt").replace("²", "**2").replace("×", "*")
    functions = {"sqrt": np.sqrt, "min": min, "Φ": special.ndtr}
    if not re.fullmatch(r"(sqrt|min|Φ|\de[-+]|[\d\s.+*/(),-])+", text):
        return None
    return eval(text, functions)


@pytest.mark.parametrize(("samples", "fewest"), [([0], 150), pytest.param([0, 1, 2], 450, marks=pytest.mark.slow)])
def test_the_arithmetic_in_every_step_can_be_redone_from_the_printed_numbers(samples, fewest):
    checked = 0
    for answer in (answer for which in samples for answer in workings_of(which)):
        for line in (line for step in answer.steps for line in step.worked.splitlines()):
            for equation in line.split(r", \quad"):
                sides = [value for value in map(value_of, re.split(r" = | \\approx ", equation)) if value is not None]
                assert sides == approx(sides[:1] * len(sides), rel=1e-3, abs=2e-4), (answer.title, equation)
                checked += len(sides) > 1
    assert checked > fewest


@pytest.mark.parametrize("which", [0, pytest.param(1, marks=pytest.mark.slow), pytest.param(2, marks=pytest.mark.slow)])
def test_every_formula_can_be_typeset_and_printed(which):
    for answer in workings_of(which):
        assert "\\" not in str(answer) and not re.search(r"\baccept", str(answer))
        for step in answer.steps:
            assert step.title and step.why.endswith(".")
            for line in step.equations:
                assert line.count("{") == line.count("}") and "\\" not in mathml(line)


def test_the_notebook_form_holds_each_formula_as_mathml_with_its_latex_in_reserve():
    step = npl.Step("Title", "Why.", formula=r"z < \frac{-1}{2}", worked=r"\left( x")
    page = BeautifulSoup(step.to_html(), "html.parser")
    assert [token.string for token in page.select("math mi, math mo, math mn")] == ["z", "<", "−", "1", "2"]
    assert page.math.parent.find_next_sibling().string == r"\(\displaystyle z < \frac{-1}{2}\)"
    # What the converter cannot read is left to MathJax.
    assert len(page.select("math")) == 1 and r"\left( x" in page.get_text()


def test_a_sign_is_not_spaced_as_a_subtraction():
    signs = BeautifulSoup(mathml("3 - 5 = -2 < -1"), "html.parser").find_all("mo", string="−")
    assert [sign.get("form") for sign in signs] == [None, "prefix", "prefix"]


def test_no_rounding_noise_shows_in_the_working(rng):
    assert "td = 0," in npl.watson_u2([5, 16, 332, 355], [86, 94, 112]).steps[0].worked
    for _ in range(150):
        x, y = rng.integers(0, 4, 3), [0, 3, *rng.integers(0, 4, rng.integers(1, 6))]
        for test in (npl.watson_u2, npl.siegel_tukey, npl.kruskal_wallis, npl.wald_wolfowitz):
            assert not re.search(r"e-[1-9]\d", " ".join(step.worked for step in test(x, y).steps)), (x, y)


def test_the_working_is_written_only_on_demand():
    result = npl.mann_whitney(*tied_columns(0, 40))
    assert "steps" not in vars(result) and "_weighted" not in vars(result.null)


def test_long_tables_are_cut_in_the_middle_but_whole_in_code():
    table = npl.rank(range(1000)).steps[0].table
    assert len(table["rank"]) == 1000
    assert [row[-1] for row in table.cells()] == [*map(str, range(1, 11)), "⋮", *map(str, range(991, 1001))]


@pytest.mark.parametrize(
    ("write", "value", "text"),
    [
        (number, 1700000000.001, "1700000000.001"),
        (number, 10**20 + 1, "100000000000000000001"),
        (number, 17 / 3, "5.66667"),
        (figure, -1e-20, "-1e-20"),
        (figure, -0.0, "0"),
        (figure, 250000500000.5, "250000500000.5"),
        (probability, 1 / 32, "0.0313"),
        (probability, 2.0**-60, "8.67e-19"),
    ],
)
def test_numbers(write, value, text):
    assert write(value) == text


def test_a_p_value_too_small_for_a_float_is_not_called_zero():
    assert "p < 1e-300" in npl.sign_test([1] * 5000).summary


def test_conclusions_follow_the_level_and_the_direction():
    result = npl.mann_whitney([1, 2, 3], [4, 5, 6], alternative="less")
    assert result.conclusion().startswith("Reject") and result.conclusion(0.04).startswith("Do not reject")
    assert "old tends to be smaller than new" in npl.mann_whitney(range(5), range(5, 10)).sentence("old", "new")
    for test in (npl.siegel_tukey, npl.fligner):
        assert "x is more spread out" in test([-9, -8, -7, 7, 8, 9], [-3, -2, -1, 1, 2, 3]).conclusion()


def visible(markup):
    page = BeautifulSoup(markup, "html.parser")
    assert not page.select("b, a, em, script, link")
    return page.get_text()


@pytest.mark.parametrize(
    ("test", "columns"), [("dunn", AWKWARD), ("spearman", AWKWARD[:2]), ("signed_rank", AWKWARD[2:4])]
)
def test_users_text_stays_text(test, columns):
    rows = ["\t".join(str((i * (j + 2)) % 11 + 12 * j) for j in range(5)) for i in range(8)]
    table = npl.parse_table("\n".join(["\t".join(AWKWARD), *rows]))
    analysis = Analysis(table, test, columns)
    latex = analysis.written("latex")
    forms = {
        "text": analysis.written("text"),
        "preview": visible(table.to_html()),
        "report": visible(analysis.report("read_table('a.csv')")),
        "markdown": visible(
            mistune.create_markdown(escape=False, plugins=["table", "math"])(analysis.written("markdown"))
        ),
        "latex": LatexNodes2Text()
        .latex_to_text(latex.splitlines()[0].replace(r"{\textbackslash}", "⧵"))
        .replace("⧵", "\\"),
    }
    for form, text in forms.items():
        assert all(name in text for name in columns), form
    # No delimiter that MathJax would act on is left whole in any piece of text.
    assert not BeautifulSoup(table.to_html(), "html.parser").find(string=re.compile(r".\$|\$.|\\\("))
    assert "$x_1" not in latex.replace(r"\$", "")
    assert plots.dots({r"$\frac$": [1, 2], "_hidden": [3], "漢字": [4]}, "$x^$").png


def test_a_report_needs_no_network():
    page = Analysis(npl.parse_table(datasets.csv_text("pigeons")), "watson_u2").report()
    assert not re.search(r'(src|href)="(?!data:)', page) and "\\(" not in page
    assert "<math" in page and "p = 0.000463" in page
    assert all(image["alt"] for image in BeautifulSoup(page, "html.parser").select("img"))


def test_a_disagreement_with_a_printed_figure_raises():
    assert len(npl.compare_printed("book", {"p": ("0.0547", 14 / 256), "W": ("32", 32.0)})) == 2
    for printed, ours in [("0.0547", 0.05476), ("32", 32.4), ("0.5", float("nan"))]:
        with pytest.raises(AssertionError, match=f"book gives {printed}"):
            npl.compare_printed("book", {"p": (printed, ours)})
