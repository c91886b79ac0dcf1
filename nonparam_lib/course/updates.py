"""Bringing a student's folder up to date without touching anything that they wrote."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from ..core.files import replace, write_new
from .record import DeliveryRecord, text_digest

# Holds the notebooks that were run but never edited, once an update has taken their place.
REPLACED = ".replaced"


@dataclass
class Delivery:
    """One update of a folder. `replaced` are the notebooks renewed in place, `beside` those put next to edited ones."""

    folder: Path
    record: DeliveryRecord
    replaced: list[Path] = field(default_factory=list)
    beside: list[Path] = field(default_factory=list)

    def give(self, target: Path, content: bytes) -> None:
        spares = [path for path in _updated_copies(target) if self._is_unedited(path, content)]
        if not target.exists():
            write_new(target, content)
        elif self._is_unedited(target, content):
            self.replaced += self._renew(target, content)
        elif spares:
            self.beside += self._renew(spares.pop(0), content)
        elif not self.record.was_given(content):
            self.beside.append(write_new(target.with_stem(f"{target.stem}-updated"), content))
        for spare in spares:
            # A copy that was run is left, since it may be the one that the student has open.
            if self.record.was_given(spare.read_bytes()):
                spare.unlink()
        self.record.add(content)

    def _is_unedited(self, path: Path, newest: bytes) -> bool:
        if path.is_symlink() or not path.is_file():
            return False
        present = path.read_bytes()
        return self.record.is_unedited(present) or text_digest(present) == text_digest(newest)

    def _renew(self, path: Path, content: bytes) -> list[Path]:
        """The path, if it was out of date."""
        present = path.read_bytes()
        is_pristine = self.record.was_given(present)
        was_only_run = not is_pristine and text_digest(present) == text_digest(content)
        if present == content or was_only_run:
            return []
        if not is_pristine:
            write_new(self.folder / REPLACED / path.relative_to(self.folder), present)
        replace(path, content)
        return [path]


def deliver(notebooks: Mapping[Path, bytes], folder: Path) -> Delivery:
    """`notebooks` are the newest versions, by their paths within the folder."""
    delivery = Delivery(folder, DeliveryRecord(folder))
    for name, content in notebooks.items():
        delivery.give(folder / name, content)
    return delivery


def _updated_copies(target: Path) -> list[Path]:
    """NAME-updated, then NAME-updated-2 and so on."""
    name = re.compile(re.escape(target.stem) + r"-updated(-\d+)?")
    copies = [path for path in target.parent.glob("*-updated*.ipynb") if name.fullmatch(path.stem)]
    return sorted(copies, key=lambda path: (len(path.name), path.name))
