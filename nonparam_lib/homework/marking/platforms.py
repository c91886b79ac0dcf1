"""Who sent a file, and when, from the names that the course platforms give their downloads."""

import re
from datetime import datetime
from itertools import chain
from typing import NamedTuple

from ..problems.seeded_draws import canonical

CANVAS, MOODLE, BLACKBOARD, BRIGHTSPACE = "Canvas", "Moodle", "Blackboard", "Brightspace"
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<account>\d+)_assignsubmission_[a-z]+")
# The word for "attempt" depends on the language.
_BLACKBOARD = re.compile(r"(?P<name>.+?_.+?)_[^\W\d_]+_(?P<time>\d{4}(?:-\d\d){5})(?P<rest>_.+|\.txt)")
_CANVAS = re.compile(
    r"(?:(?=(?:LATE_)?anon_)|(?P<name>\d*[^\d_].*?)_)(?P<late>(?:LATE|late)_)?(?P<account>\d+|anon_[^\W_]+)_"
    r"(?:(?P<upload>\d+)_.+|(?:text|link)\.html)"
)
# A folder for each attempt, or this before each file's name. The date is in the teacher's language and style.
_BRIGHTSPACE = re.compile(
    r"(?P<stem>(?P<account>\d+-\d+) - (?P<name>.+?) - (?P<time>(?:(?! - ).)*?\b20\d\d\b.*?))(?P<file> - .+)?"
)
# How each month begins, in English, French, Spanish, German and Dutch.
_MONTHS = (
    *("jan|ene", "f[eé][bv]", "m[aä]r|maa|mrt", "a[pvb]r", "ma[iy]|mei", "jui?n"),
    *("jui?l", "aug|ao[uû]|ago", "sep", "o[ck]t", "nov", "d[eéi][cz]"),
)
_CLOCK = re.compile(r"(?P<date>.+)[ ,](?P<hour>\d\d?)(?:[:_.]| ?h ?)?(?P<minute>\d\d) ?(?:(?P<half>[ap])\.? ?m\.?)?")


class Sender(NamedTuple):
    """`order` rises with each attempt. `stem` starts the name under which the platform takes a file back."""

    platform: str
    account: str
    name: str
    stem: str
    order: int = 0
    is_late: bool = False
    submitted: datetime | None = None

    @property
    def key(self) -> tuple[str, ...]:
        return self.platform, self.account, self.name

    @property
    def feedback_name(self) -> str:
        """Without its ending. Brightspace's stem ends with its own separator."""
        return self.stem + ("feedback" if self.platform == BRIGHTSPACE else "_feedback")

    @property
    def usernames(self) -> list[str]:
        """Blackboard joins the title to the username with an underscore, and either may hold more of them."""
        pieces = self.account.split("_")
        return ["_".join(pieces[start:]) for start in range(1, len(pieces))]


def sender_of(path: str) -> Sender | None:
    """From the outermost folder or file that a platform named. The student chose the names inside it."""
    *folders, file = path.split("/")
    # Canvas names only files, and in a way that other names can fall into by chance.
    on_canvas = map(_canvas, [*(name for name in folders if name.lower().endswith(".zip")), file])
    elsewhere = (_moodle(name) or _blackboard(name) or _brightspace(name) for name in [*folders, file])
    return next(filter(None, chain(elsewhere, on_canvas)), None)


def is_receipt(path: str) -> bool:
    """The note that Blackboard writes for each attempt."""
    match = _BLACKBOARD.fullmatch(path.rpartition("/")[2])
    return bool(match and match["rest"] == ".txt")


def name_on_receipt(content: bytes) -> str:
    """Its first line is "Name: Given Family (username)"."""
    match = re.match(r"[^\n:]{1,30}: *([^\n]{1,200}\))", content[:1000].decode(errors="replace"))
    return match[1] if match else ""


def _moodle(name: str) -> Sender | None:
    match = _MOODLE.match(name)
    return match and Sender(
        MOODLE, match["account"], match["name"], f"{match['name']}_{match['account']}_assignsubmission_file"
    )


def _blackboard(name: str) -> Sender | None:
    if not (match := _BLACKBOARD.fullmatch(name)):
        return None
    try:
        submitted = datetime.strptime(match["time"], "%Y-%m-%d-%H-%M-%S")
    except ValueError:
        return None
    return Sender(BLACKBOARD, match["name"], "", match["name"], int(match["time"].replace("-", "")), False, submitted)


def _brightspace(name: str) -> Sender | None:
    if not (match := _BRIGHTSPACE.fullmatch(name)):
        return None
    submitted = _moment(canonical(match["time"]))
    order = int(f"{submitted:%Y%m%d%H%M}") if submitted else 0
    stem = match["stem"] + (" - " if match["file"] else "/")
    return Sender(BRIGHTSPACE, match["account"], match["name"], stem, order, False, submitted)


def _moment(text: str) -> datetime | None:
    """From "mar 5, 2027 410 pm" or "5 mars 2027 1610". None for "5-3-2027 1610", which can be read in two ways."""
    if not (clock := _CLOCK.fullmatch(text)):
        return None
    hour = int(clock["hour"]) % 12 + 12 * (clock["half"] == "p") if clock["half"] else int(clock["hour"])
    numbers = [int(number) for number in re.findall(r"\d+", clock["date"])]
    months = [month for month, start in enumerate(_MONTHS, 1) if re.search(rf"\b(?:{start})", clock["date"])]
    if len(months) == 1 and len(numbers) == 2:
        numbers = [max(numbers), months[0], min(numbers)]
    try:
        year, month, day = numbers
        return datetime(year, month, day, hour, int(clock["minute"])) if year >= 2000 else None
    except ValueError:
        return None


def _canvas(name: str) -> Sender | None:
    if not (match := _CANVAS.fullmatch(name)):
        return None
    stem = name[: match.end("upload" if match["upload"] else "account")]
    return Sender(CANVAS, match["account"], match["name"] or "", stem, int(match["upload"] or 0), bool(match["late"]))
