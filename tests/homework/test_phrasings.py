"""Answers as they get typed. What each phrasing means was model-labelled, apart from the reader."""

import json
import random
from itertools import product
from pathlib import Path

import pytest
from pytest import approx

from nonparam_lib import InputError
from nonparam_lib.homework import Assignment, answers

CASES = Path(__file__).parents[1] / "cases/homework"
GROUPS = json.loads((CASES / "phrasings.json").read_text(encoding="utf-8"))
SENTENCES = json.loads((CASES / "sentences.json").read_text(encoding="utf-8"))


def reading(kind, text, name="", **context):
    try:
        return answers.read(kind, text, name, **context)
    except InputError:
        return None


@pytest.mark.parametrize("group", GROUPS, ids=lambda group: f"{group.get('name', group['kind'])}: {group['means']}")
def test_phrasings(group):
    means = group["means"]
    length = len(means) if isinstance(means, list) else 0
    found = {text: reading(group["kind"], text, group.get("name", ""), length=length) for text in group["typed"]}
    assert found == dict.fromkeys(found, means if means is None or isinstance(means, str) else approx(means))


def sentences(kind):
    """Each with what it is read as, and the value that stands in it."""
    names = {"blue": "x", "exposed": "x", "white": "y", "sheltered": "y"}
    for group in SENTENCES[kind]:
        length = len(group["value"]) if isinstance(group["value"], list) else 0
        for text in group["typed"]:
            found = reading("numbers" if length else "number", text, group["name"], length=length, sample_names=names)
            yield text, found, approx(group["value"])


def test_an_honest_sentence_is_never_misread_and_seldom_asked_again():
    found = list(sentences("honest"))
    assert [text for text, read, value in found if read not in (value, None)] == []
    assert sum(read is None for _, read, _ in found) < 0.05 * len(found)


def test_words_that_alter_a_number_are_never_dropped():
    assert [text for text, read, value in sentences("altered") if read == value] == []


def test_who_is_larger_than_whom():
    frames = [
        "{a} is 7 mm {word} than {b}",
        "{a} is {word} by 7",
        "Compared with {b}, {a} is 7 {word}",
        "7 ({a} {word})",
    ]
    words = {"taller": 1, "greater": 1, "higher": 1, "shorter": -1, "less": -1, "lower": -1}
    for frame, (word, sign), (a, b), name in product(frames, words.items(), ("xy", "yx"), ("estimate", "T")):
        text = frame.format(a=a, b=b, word=word)
        assert reading("number", text, name) == (7 if a == "x" else -7) * sign, text


@pytest.mark.parametrize("name", ["p", "chance", "level", "superiority", "D"])
def test_so_many_of_so_many_is_a_proportion(name):
    for text in ("6 of 252", "6 out of 252", "6 of the 252 arrangements", "6 chances in 252", "6 over 252"):
        assert reading("number", text, name) == approx(6 / 252), text


def test_a_roundabout_decision_is_read_rightly_or_asked_again():
    for means, texts in json.loads((CASES / "roundabout-decisions.json").read_text(encoding="utf-8")).items():
        assert [text for text in texts if reading("decision", text) not in (means, None)] == []


def test_no_reason_turns_a_decision():
    reasons = ["p is not above alpha", "the result isn't significant", "the treatment is different", "p = 0.03 < 0.05"]
    reasons += ["there is no doubt", "the medians cannot be equal", "the evidence is insufficient", "nothing is tied"]
    frames = ["{r}, so {d}", "Since {r}, {d}.", "{d} because {r}", "{d} ({r})", "{r}: {d}", "{r}. {d}", "{r} and {d}"]
    decisions = {"we reject H0": "reject", "H0 is rejected": "reject", "we cannot reject H0": "do not reject"}
    for reason, frame, (typed, means) in product(reasons, frames, decisions.items()):
        assert reading("decision", frame.format(r=reason, d=typed)) == means, (frame, reason, typed)


def test_a_misspelt_denial_is_never_read_as_a_rejection():
    for phrase in ("do not", "we cannot", "fail to", "unable to", "insufficient evidence to", "not enough evidence to"):
        for i in range(len(phrase) - 1):
            for typo in (phrase[:i] + phrase[i + 1 :], phrase[:i] + phrase[i + 1] + phrase[i] + phrase[i + 2 :]):
                assert reading("decision", f"{typo} reject H0") != "reject", typo


@pytest.mark.parametrize("count", [200, pytest.param(1500, marks=pytest.mark.slow)])
def test_any_text_is_read_or_asked_again(count):
    chance = random.Random(11)
    pieces = [piece for group in GROUPS for text in group["typed"] for piece in text.split()] + list("()=\n\x00{}\\²½")
    for _ in range(count):
        text = chance.choice(["", " "]).join(chance.choices(pieces, k=chance.randint(1, 8)))
        for kind, expected in (("number", float), ("numbers", tuple), ("decision", str), ("letter", str)):
            assert isinstance(
                reading(
                    kind, text, chance.choice(["p", "W", "", "change", "estimate", "interval", "slope", "z"]), length=2
                ),
                expected | None,
            )


def test_the_verdict_says_what_was_read_and_a_doubt_earns_nothing():
    assignment = Assignment("signs", "stat 101", "s1")
    option = assignment.problems[2].data["option"][1]
    typed = {"1c": "0.0195 or 0.039", "1d": "Unable to reject H0", "2c": "W+ = 29.5, W- = 6.5", "3a": option}
    verdicts = assignment.mark(typed)
    assert [verdicts[label].outcome for label in typed] == ["unreadable", "wrong", "right", "right"]
    assert [verdicts[label].comment.split(". ")[0] for label in typed] == [
        "This could be read as 0.0195 or as 0.039",
        "Read as: do not reject",
        "Read as: 29.5",
        "Read as: B",
    ]
    assert assignment.mark({"3a": f"A) {option}"})["3a"].outcome == "unreadable"
