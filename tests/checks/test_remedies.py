"""A remedy is data, which Python, the terminal and the workbench each write in their own way."""

import ast
import re
from pathlib import Path

import pytest
from terminal import nonparam

import nonparam_lib as npl
from nonparam_lib.catalogue import every_option
from nonparam_lib.core.messages import CodeRemedy, Remedy, joined, message_of, render
from nonparam_lib.course.cli.analysing import READING, ROLES

PACKAGE = Path(npl.__file__).parent
LAYERS = ("core", "nulls", "reading", "checks", "methods", "catalogue", "analysis")
OPTIONS = {"columns", *READING, *ROLES, *every_option()}
# These write Python for the user to run or to read in a docstring, or a missing value for one column.
WRITE_CODE = {"Remedy", "_keywords", "Keywords", "only_in", "docstrings.py", "recipes.py"}


def bare_settings(node):
    """The strings that write option=value themselves, with the option spelled out or filled in."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    is_code = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "CodeRemedy"
    if is_docstring or is_code or getattr(node, "name", "") in WRITE_CODE:
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        if OPTIONS & set(re.findall(r"(?<![\w\\])(\w+)=(?![= ])", node.value)):
            yield node.lineno, node.value
    elif isinstance(node, ast.JoinedStr) and re.search(r"\{(name|option)\}=\{", ast.unparse(node)):
        yield node.lineno, ast.unparse(node)
    for child in ast.iter_child_nodes(node):
        yield from bare_settings(child)


@pytest.mark.parametrize("layer", LAYERS)
def test_no_message_writes_an_option_as_bare_text(layer):
    paths = [path for path in (PACKAGE / layer).rglob("*.py") if path.name not in WRITE_CODE]
    found = {path.name: list(bare_settings(ast.parse(path.read_text(encoding="utf-8")))) for path in paths}
    assert found and not {name: lines for name, lines in found.items() if lines}


@pytest.mark.parametrize("code", ["""note = 'Pass missing="drop".'""", 'f"Set group={name!r}."', 'f"{name}={value!r}"'])
def test_bare_text_would_be_found(code):
    assert list(bare_settings(ast.parse(code)))


def test_a_message_keeps_its_remedies_through_joining_and_raising():
    message = joined(" ", ["Set " + Remedy(columns=["v"], group="k") + ",", "or " + CodeRemedy("f(x)", seed=1)])
    assert message == "Set columns=['v'], group=\"k\", or f(x)"
    assert (
        render(message_of(npl.InputError(message)), lambda remedy: "+".join(remedy.options))
        == "Set columns+group, or seed"
    )


@pytest.mark.parametrize(
    ("text", "command", "words"),
    [
        ("cured\ny\nn\ny", "chi_squared --expected 1:2:1", '--expected "y=1, n=2, …"'),
        ("x\nq\np\nq", "chi_squared --expected 1:2", '--expected "q=1, p=2"'),
        ("a,b\n1,2\n4,5", "mann_whitney --alternative up", "--alternative up is not an option"),
        ("a,b\n1,2\n4,\n5,9", "signed_rank", "--missing drop"),
        ("a,b\n0.5,3.1\n1.2,2.9", "watson_u2", "--period radians"),
        ("v,k\n12,1\n5,2\n7,2\n14,1\n11,1\n6,2", "mann_whitney -x v -y k", "Set --value v --group k to"),
        ("v,g\n2,seed=1\n3,seed=2\n5,seed=3", "mann_whitney --group g", '--level "seed=1" --level "seed=2"'),
    ],
)
def test_the_terminal_writes_flags_and_leaves_the_users_words(text, command, words):
    test, *flags = command.split()
    assert words in nonparam("run", test, "-", *flags, input=text).output


@pytest.mark.parametrize("form", ["text", "sentence", "markdown", "latex"])
def test_as_is_leaves_no_suspicion_in_any_form(form, tmp_path):
    text, report = "v,k\n12.5,1\n14,1\n11,1\n5,2\n7,2\n6,2", tmp_path / "report.html"
    flags = ["--report", report] if form == "text" else []
    outcome = nonparam("run", "mann_whitney", "-", "--as-is", "--format", form, *flags, input=text)
    assert "0.0022" in outcome.output and "codes" not in outcome.output
    assert not flags or "group codes" not in report.read_text(encoding="utf-8")
    assert "group codes" in nonparam("run", "mann_whitney", "-", "--format", form, input=text).output
