"""What a workbook folder has been given, and so which of its notebooks hold a student's own work.

docs/install.md describes the file.
"""

import hashlib
import json
from pathlib import Path
from typing import Any

from ..core.errors import InputError

DELIVERED = ".delivered"
# The release that kept only digests of bytes cannot have recorded its notebooks' text, so that is listed here.
FIRST_RELEASE = Path(__file__).with_name("first-release.txt")
# What editors write into a notebook or a cell merely because it was opened or run. Changing this set, or anything
# else in text_digest, makes a new format: "text2".
_INCIDENTAL = {
    *("kernelspec", "language_info", "widgets", "vscode", "colab", "id", "outputId", "executionInfo"),
    *("collapsed", "scrolled", "jupyter", "execution", "trusted", "editable"),
}


def bytes_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def text_digest(content: bytes) -> str:
    """Stays the same when a notebook is run and saved, and changes when anything is typed in it."""
    try:
        notebook = json.loads(content)
        cells = [_written(cell) for cell in notebook["cells"]]
        text = [_chosen(notebook), [cell for cell in cells if any(cell[1:])]]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return bytes_digest(content)
    return "text1:" + bytes_digest(json.dumps(text, sort_keys=True).encode())


def _written(cell: Any) -> list[Any]:
    source = "".join(cell["source"]).replace("\r\n", "\n")
    return [cell["cell_type"], source, _chosen(cell), cell.get("attachments") or {}]


def _chosen(owner: Any) -> dict[str, Any]:
    """The metadata that someone set on purpose, such as tags and slide types."""
    unset: list[Any] = [[], {}, {"slide_type": ""}]
    return {key: value for key, value in owner["metadata"].items() if key not in _INCIDENTAL and value not in unset}


class DeliveryRecord:
    def __init__(self, folder: Path) -> None:
        self._path = folder / DELIVERED
        self._digests = set(self._path.read_text(errors="ignore").split() if self._path.is_file() else ())
        self._first_release = set(FIRST_RELEASE.read_text().split())

    def was_given(self, content: bytes) -> bool:
        """Has the folder had exactly this file?"""
        return bytes_digest(content) in self._digests

    def is_unedited(self, content: bytes) -> bool:
        """Is this a notebook of ours, at most run and saved?"""
        return self.was_given(content) or text_digest(content) in self._digests | self._first_release

    def add(self, content: bytes) -> None:
        new = sorted({bytes_digest(content), text_digest(content)} - self._digests)
        if not new:
            return
        try:
            with self._path.open("a") as file:
                file.write("".join(f"\n{digest}" for digest in new))
        except OSError as error:
            raise InputError(f"Cannot write {str(self._path)!r}: {error.strerror}. Choose another place.") from None
        self._digests.update(new)
