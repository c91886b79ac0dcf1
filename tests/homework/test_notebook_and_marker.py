"""However a student mangles the cells, Run All goes on, and %progress gives the marker's total."""

import json
import random
import re

import pytest
from classroom import filled_in, right_answers, run_all

from nonparam_lib.homework.marking.gradebook import mark_folder

RIGHT = right_answers("signs", "s1")
INVITATION = "# Type your answer on the next line."
# Each turns an answer cell into the cells that a student left in its place.
COUNTED = {
    "comment above": lambda label, text: [f"# my answer\n\n%%answer {label}\n{text}"],
    "indented": lambda label, text: [f"\n  %%answer {label}\n{text}"],
    "on the magic's line": lambda label, text: [f"%%answer {label} {text}"],
    "after an equals sign": lambda label, text: [f"%%answer {label} = {text}\n{INVITATION}\n"],
    "after the invitation": lambda label, text: [f"%%answer {label}\n{INVITATION}{text}"],
    "one percent sign": lambda label, text: [f"%Answer {label.upper()}:\n{text}"],
    "magic deleted": lambda label, text: [f"{INVITATION}\n{text}"],
    "magic commented out": lambda label, text: [f"# %%answer {label}\n{INVITATION}\n{text}"],
    "label deleted": lambda label, text: [f"%%answer\n{text}"],
    "cell overwritten": lambda label, text: [text],
    "an empty copy below": lambda label, text: [f"%%answer {label}\n{text}", f"%%answer {label}"],
    "a wrong copy above": lambda label, text: [f"%%answer {label}\n99", f"%%answer {label}\n{text}"],
}
FLAGGED = {
    "in a new code cell": lambda label, text: [f"%%answer {label}\n{INVITATION}\n", text],
    "in a new Markdown cell": lambda label, text: [f"%%answer {label}", ("markdown", text)],
    "in a comment": lambda label, text: [f"%%answer {label}\n# {text}"],
    "above the magic": lambda label, text: [f"{text}\n%%answer {label}\n"],
}


def cell(source):
    kind, text = source if isinstance(source, tuple) else ("code", source)
    return {"cell_type": kind, "source": text, "execution_count": 1}


def mangled(changes):
    cells = []
    for original in filled_in("signs", "s1", RIGHT)["cells"][:-1]:
        label = original["source"].split()[1] if original["source"].startswith("%%answer") else None
        cells += map(cell, changes[label](label, RIGHT[label])) if label in changes else [original]
    return cells


def both(cells, folder):
    (folder / "hw.ipynb").write_text(json.dumps({"cells": cells}))
    (record,) = mark_folder(folder)
    progress = next(text for text in reversed(run_all(cells)) if " marks" in text)
    return int(re.search(r"(\d+) of 10", progress)[1]), record


@pytest.mark.parametrize("way", [*COUNTED, *FLAGGED])
def test_one_way_in_every_kind_of_part(way, tmp_path):
    labels = ["1a", "1d", "2b", "3a"]
    shown, record = both(mangled(dict.fromkeys(labels, (COUNTED | FLAGGED)[way])), tmp_path)
    assert shown == record.mark == (10 if way in COUNTED else 6)
    assert way in COUNTED or all(f"near {label}" in record.status for label in labels)


@pytest.mark.slow
def test_any_mixture_agrees_and_loses_nothing_unflagged(tmp_path):
    chance, ways = random.Random(11), list((COUNTED | FLAGGED).values())
    for _ in range(25):
        changes = {label: chance.choice(ways) for label in chance.sample(list(RIGHT)[:-1], 5)}
        shown, record = both(mangled(changes), tmp_path)
        assert shown == record.mark and (record.mark == 10 or "unplaced text" in record.status)


@pytest.mark.parametrize(
    "heading",
    [
        "# homework 1\n%%homework signs\nformat: 1\ncourse: stat 101\nid: s1",
        "%%homework signs\nformat: 1\ncourse:\nstat 101\nid:\n\n s1 ",
        "%%homework signs\nformat: 1\ncourse: stat 101\nid:\nStudent ID: s1",
        "%%homework signs\nformat: 1\ncourse = 'stat 101'\nID = s1",
    ],
)
def test_headings(heading, tmp_path):
    cells = mangled({})
    cells[2] = cell(heading)
    shown, record = both(cells, tmp_path)
    assert (shown, record.mark, record.id, record.status) == (10, 10, "s1", "ok")


def test_merged_cells_and_scratch_work(tmp_path):
    changes = {"1a": lambda *_: [], "1b": lambda *_: [f"%%answer 1a\n{RIGHT['1a']}\n\n%%answer 1b\n{RIGHT['1b']}"]}
    changes["1c"] = lambda label, text: ["2 * 5/512", ("markdown", "A note."), f"%%answer {label}\n{text}"]
    shown, record = both(mangled(changes), tmp_path)
    assert (shown, record.mark, record.status) == (10, 10, "ok")
    with pytest.raises(AssertionError, match="SyntaxError"):
        run_all([cell("%load_ext nonparam_lib.homework"), cell("x = [1 2 3]")])


@pytest.mark.parametrize("where", ["below", "instead", "in the question", "at the end"])
def test_prose_in_markdown_reaches_the_teacher(where, tmp_path):
    words = "# Mine\nNo evidence is not no effect."
    cells = mangled(
        {"3b": lambda *_: ["%%answer 3b"] * (where != "instead") + [("markdown", words)] * (" " not in where)}
    )
    if where == "in the question":
        next(c for c in cells if c["source"].startswith("**3b"))["source"] += f"\n\n{words}"
    if where == "at the end":
        cells.append(cell(("markdown", f"Answer to 3b: {words}")))
    record = both(cells, tmp_path)[1]
    assert record.prose.endswith(words) and record.status == "outside an answer cell, but counted: 3b"


def test_a_notebook_saved_with_an_older_wording_of_a_question_is_marked_whole(tmp_path):
    cells = mangled({})
    question = next(c for c in cells if c["source"].startswith("**1c"))
    question["source"] = "**1c.** What is p?"
    shown, record = both(cells, tmp_path)
    assert (shown, record.mark, record.status) == (10, 10, "ok")
    question["source"] += f"\n\n{RIGHT['1c']}"
    next(c for c in cells if c["source"].startswith("%%answer 1c"))["source"] = "%%answer 1c"
    assert "near 1c" in both(cells, tmp_path)[1].status


def test_progress_marks_the_saved_file_where_it_can_find_it(tmp_path, monkeypatch):
    monkeypatch.setenv("JPY_SESSION_NAME", str(tmp_path / "hw.ipynb"))
    stale = filled_in("signs", "s1", RIGHT | {"1a": "", "1b": "", "3a": "D"})
    for saved, words in [
        (stale, "earns 7 of 10 marks"),
        (filled_in("signs", "s2", RIGHT), "It has ID s2"),
        (filled_in("signs", "s1", RIGHT), "10 of 10 marks so far"),
    ]:
        (tmp_path / "hw.ipynb").write_text(json.dumps(saved))
        assert words in run_all(mangled({}))[-1]


def test_an_emptied_cell_stops_counting_where_the_front_end_names_its_cells():
    cells = [c | {"id": f"c{i}"} for i, c in enumerate(mangled({}))]
    first = next(c for c in cells if c["source"].startswith("%%answer 1a"))
    assert "9 of 10" in run_all([*cells, first | {"source": "%%answer 1a"}, cell("%progress")], with_ids=True)[-1]
