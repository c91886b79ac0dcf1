"""`nonparam run` on a text, for the tests of reading."""

import re
import shlex
from unittest import mock

from terminal import nonparam

from nonparam_lib import analysis


def _run(source, command):
    made, original = [], analysis.Analysis

    def record(*arguments, **options):
        made.append(original(*arguments, **options))
        return made[-1]

    test, *words = shlex.split(command)
    text = source.replace(" / ", "\n") if isinstance(source, str) else None
    with mock.patch.object(analysis, "Analysis", record):
        return nonparam("run", test, "-" if text else source, *words, "--format", "sentence", input=text), made


def run(source, command):
    """The outcome, and the samples that were tested if it got that far. In a text, / between spaces ends a line."""
    outcome, made = _run(source, command)
    return outcome, {name: [v for v in column if v == v] for each in made for name, column in each.samples.items()}


def pvalue(source, command):
    """None if the run stops with a message."""
    outcome, made = _run(source, command)
    assert outcome.exit_code in (0, 1), outcome.output
    return made[0].answer.pvalue if made else None


def question(outcome):
    assert outcome.exit_code == 1, outcome.output
    return outcome.output.rpartition("Error: ")[2]


def advice(message, start):
    """The run of flags that begins with `start`, just as a user would copy it."""
    word = r"""(?:"[^"]*"|'[^']*'|[^\s,]+)"""
    flag = rf"(?:--(?:as-is|groups-in-rows)|--[a-z-]+ {word})"
    assert start in message, message
    return re.match(rf"{flag}(?: {flag})*", message[message.index(start) :])[0]
