"""Questions on choosing a test and on reading its result."""

import tomllib
from importlib.resources import files
from typing import NamedTuple

from ...core.steps import Table
from ..parts import Part, Problem
from .seeded_draws import Dice

WHICH_OPTION = "Which option is right? Give its letter."


class Question(NamedTuple):
    """`wrong` maps each wrong option to why it is wrong. `prose` is for the teacher to read."""

    text: str
    right: str
    wrong: dict[str, str]
    hint: str
    prose: str
    model_answer: str = ""
    lesson: str = ""

    def draw(self, dice: Dice) -> Problem:
        options = dict(zip("ABCD", dice.shuffled([self.right, *self.wrong]), strict=True))
        letters = {option: letter for letter, option in options.items()}
        mistakes = {why: letters[option] for option, why in self.wrong.items()}
        parts = [
            Part("choice", WHICH_OPTION, letters[self.right], (self.hint,), mistakes, options=list(letters)),
            Part("prose", self.prose, None, (), model_answer=self.model_answer),
        ]
        return Problem(self.text, Table({"": list(options), "option": list(options.values())}), parts)


_TEXT = (files(__package__) / "judgement.toml").read_text(encoding="utf-8")
QUESTIONS = {name: Question(**entry) for name, entry in tomllib.loads(_TEXT).items()}
