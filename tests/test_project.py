"""The layers, the two lists of dependencies, and the manual's links."""

import ast
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name
from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent
LAYERS = [
    "core old_paths",
    "nulls",
    "reading",
    "checks",
    "methods",
    "catalogue tables simulation",
    "datasets",
    "display plots",
    "analysis",
    "explore preview",
    "homework",
    "course __main__ __init__",
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names.split()}


def test_imports_point_down_the_layers():
    for path in (ROOT / "nonparam_lib").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        tree = ast.parse(path.read_text(encoding="utf-8"))
        tree.body = [node for node in tree.body if not ast.unparse(node).startswith("if TYPE_CHECKING")]
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1])).split(".")
                for name in target[1:2] or [alias.name for alias in node.names]:
                    assert LEVEL[name] <= LEVEL[parts[1]], f"{path} imports {name}"


def test_the_display_knows_no_method():
    for path in (ROOT / "nonparam_lib/display").glob("*.py"):
        assert not re.search(r"from \.\.(methods|catalogue)", path.read_text(encoding="utf-8")), path


def test_importing_and_testing_load_nothing_heavy():
    code = "import sys, nonparam_lib as n; print(n.signed_rank([1, 2, -3]) and '', *sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in loaded and not {"matplotlib", "ipywidgets", "scipy.stats", "pandas", "openpyxl"} & set(loaded)


def test_environment_yml_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))["dependencies"]
    # What is said only of some platforms' wheels does not concern conda, and Pagefind is left to pip.
    shared = [
        line.partition(";")[0] for line in project["dependencies"] if not line.startswith(("pagefind", "nbconvert<"))
    ]
    assert sorted(conda) == sorted(["python" + project["requires-python"], "pip", *shared])
    assert pip == {"pip": ["--editable ."]}


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_manuals_links_work_and_every_page_is_listed():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    for page in pages:
        for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors(linked), f"{page.name}: {target}#{anchor}"
    assert all(f"(docs/{page.name})" in pages[0].read_text(encoding="utf-8") for page in pages[1:])
