"""The workbench is sent what a browser sends for an upload. No failure may leave the example's answer behind."""

import ipywidgets as widgets
import pytest

from nonparam_lib import datasets, explore

MINE = b"a,b\n5,1\n7,2\n9,3"


@pytest.fixture(scope="module")
def shared():
    return explore.own_data()


@pytest.fixture
def bench(shared):
    shared.reset()
    assert "the example, not for your data" in shared.parts["answer"].value
    return shared


def upload(bench, name, content):
    button, about = bench.source.upload, {"name": name, "type": "", "size": len(content)}
    if widgets.__version__.startswith("7."):
        state = {"metadata": [about], "data": [memoryview(content)], "_counter": button._counter + 1}
    else:
        state = {"value": [about | {"content": memoryview(content), "last_modified": 0}]}
    button.set_state(state | {"error": ""})


def check_only_a_problem_shows(bench):
    # Moving a control must not bring the earlier data back.
    bench.choices["alternative"].value = "less"
    assert 'role="alert"' in bench.parts["reading"].value + bench.parts["problem"].value
    assert bench.analysis is None and bench._save.disabled and "hyoscine" not in bench.parts["answer"].value
    assert not any(part.value for part in (bench.parts["answer"], bench._working, *bench._forms.values()))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("empty.csv", b""),
        ("blank.csv", b" \n\n"),
        ("cut.xlsx", b"PK\x03\x04" + bytes(40)),
        ("photo.png", b"\x89PNG\r\n\x1a\n" + bytes(40)),
        ("wide.csv", b"1," * 2000 + b"1\n"),
        ("names.csv", b"a,b\n"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_gives_no_answer(bench, name, content):
    upload(bench, name, content)
    check_only_a_problem_shows(bench)
    assert "hyoscine" not in bench.still()


def test_a_file_that_the_browser_cannot_read(bench):
    bench.source.upload.set_state({"error": "NotReadableError"})
    check_only_a_problem_shows(bench)


def test_a_failure_that_nobody_foresaw(bench, monkeypatch):
    def exhausted():
        raise MemoryError

    monkeypatch.setattr(bench.source, "read", exhausted)
    with pytest.raises(MemoryError):
        bench.source.path.value = "huge.csv"
    check_only_a_problem_shows(bench)


def test_new_data_under_the_same_names_do_not_keep_the_old_answer(bench):
    bench.source.paste.value = datasets.csv_text("sleep").replace("0.7", "<5", 1)
    check_only_a_problem_shows(bench)


def test_the_same_file_is_read_again_after_a_reset_and_after_a_paste(bench):
    for interruption in (bench.reset, lambda: setattr(bench.source.paste, "value", "u,v\n1,2\n4,3"), bench.reset):
        upload(bench, "mine.csv", MINE)
        # Three signs one way: 2/8.
        assert "This answer is for mine.csv." in bench.parts["answer"].value and bench.analysis.answer.pvalue == 0.25
        interruption()
        assert "mine.csv" not in bench.still()
