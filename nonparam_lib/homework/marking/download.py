"""The files in a folder or a zip, with the zips inside it. Nothing is unpacked to disk."""

import contextlib
import io
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from ...core.errors import InputError, LimitError
from .roster import MOST_BYTES

MOST_FILES = 50_000
MOST_UNPACKED = 2_000_000_000
# One student's zip has limits of its own, so that it cannot stop the marking of the others.
MOST_INNER_BYTES = 200_000_000
MOST_INNER_NOTEBOOKS = 100
DEEPEST = 3
_BROKEN = (zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, NotImplementedError, RuntimeError)


class File(NamedTuple):
    """`read` raises an InputError if the file cannot be had. `bundle` is the zip within the download that held it."""

    name: str
    read: Callable[[], bytes]
    saved: tuple[int, ...] = ()
    bundle: str = ""

    @property
    def is_notebook(self) -> bool:
        return _is_notebook(self.name)


def files_in(source: Path, is_ours: Callable[[Path], bool]) -> Iterator[File]:
    """A file in a zip can be read only until the next is asked for."""
    unpacker = _Unpacker()
    if not source.is_dir():
        yield from unpacker.download(source) if _is_zip(source.name) or zipfile.is_zipfile(source) else [_loose(source)]
        return
    for path in sorted(source.rglob("*")):
        name = path.relative_to(source).as_posix()
        if not (path.is_dir() or _is_hidden(name) or is_ours(path)):
            file = _loose(path)._replace(name=name)
            yield from unpacker.in_folder(path, file) if _is_zip(name) else [file]


def _loose(path: Path) -> File:
    def read() -> bytes:
        try:
            if not path.is_file() or path.stat().st_size > MOST_BYTES:
                raise InputError(f"It is not a file of at most {MOST_BYTES // 10**6} MB.")
            return path.read_bytes()
        except OSError as error:
            raise InputError(f"It cannot be read: {error.strerror}.") from None

    return File(path.name, read, time.localtime(path.lstat().st_mtime)[:5])


class _Unpacker:
    def __init__(self) -> None:
        self._files = self._bytes = 0

    def download(self, path: Path) -> Iterator[File]:
        try:
            archive = zipfile.ZipFile(path)
        except _BROKEN:
            raise InputError(f"{path.name} cannot be read as a zip. Download it again.") from None
        with archive:
            yield from self._contents(archive, "", "", 1)

    def in_folder(self, path: Path, file: File) -> Iterator[File]:
        """This may be one student's zip, or a whole download."""
        if path.is_file():
            yield from self._opened(lambda: path, file, 1)

    def _opened(self, content: Callable[[], Path | IO[bytes]], file: File, depth: int) -> Iterator[File]:
        try:
            if depth > DEEPEST:
                raise InputError(f"Its zips are packed more than {DEEPEST} deep.")
            archive = zipfile.ZipFile(content())
            self._check(archive, depth)
        except InputError as error:
            yield _refused(file, str(error))
        except _BROKEN:
            yield _refused(file, "It cannot be read as a zip.")
        else:
            with archive:
                inside = self._contents(archive, f"{file.name}/", file.name, depth)
                yield next(inside, file)
                yield from inside

    def _check(self, archive: zipfile.ZipFile, depth: int) -> None:
        wanted = _wanted(archive)
        is_large = sum(entry.file_size for entry in wanted) > (MOST_INNER_BYTES if depth > 1 else MOST_UNPACKED)
        if is_large or len(archive.infolist()) > MOST_FILES or (depth > 1 and len(wanted) > MOST_INNER_NOTEBOOKS):
            raise InputError(
                f"It holds too much: a student's zip may have {MOST_INNER_NOTEBOOKS} notebooks, "
                f"of {MOST_INNER_BYTES // 10**6} MB in all."
            )

    def _contents(self, archive: zipfile.ZipFile, prefix: str, bundle: str, depth: int) -> Iterator[File]:
        wanted = _wanted(archive)
        self._files += len(archive.infolist() if depth == 1 else wanted)
        self._bytes += sum(entry.file_size for entry in wanted if entry.file_size <= _most_bytes(entry))
        if self._files > MOST_FILES or self._bytes > MOST_UNPACKED:
            raise LimitError(
                f"The download unpacks to more than {MOST_FILES:,} files or {MOST_UNPACKED // 10**9} GB of notebooks. "
                "Mark it a section at a time."
            )
        for entry in sorted(archive.infolist(), key=_name):
            name = _name(entry)
            if name.endswith("/") or _is_hidden(name):
                continue
            file = File(prefix + name, partial(_read, archive, entry), entry.date_time[:5], bundle)
            if _is_zip(name):
                yield from self._opened(partial(_in_memory, file), file, depth + 1)
            else:
                yield file


def _wanted(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    named = ((entry, _name(entry)) for entry in archive.infolist())
    return [entry for entry, name in named if (_is_notebook(name) or _is_zip(name)) and not _is_hidden(name)]


def _most_bytes(entry: zipfile.ZipInfo) -> int:
    return MOST_INNER_BYTES if _is_zip(entry.filename) else MOST_BYTES


def _read(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.file_size > _most_bytes(entry):
        raise InputError(f"It is not a file of at most {_most_bytes(entry) // 10**6} MB.")
    if entry.flag_bits & 1:
        raise InputError("It is locked with a password.")
    # Python bounds what it inflates only for the usual method.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("It is packed by an unusual method. Unpack it yourself.")
    try:
        with archive.open(entry) as packed:
            return packed.read(entry.file_size)
    except _BROKEN:
        raise InputError("It cannot be unpacked.") from None


def _in_memory(file: File) -> IO[bytes]:
    return io.BytesIO(file.read())


def _refused(file: File, reason: str) -> File:
    def read() -> bytes:
        raise InputError(reason)

    return file._replace(read=read)


def _name(entry: zipfile.ZipInfo) -> str:
    """Some platforms write UTF-8 names without saying so, and some Windows programs write backslashes."""
    name = entry.filename
    if not entry.flag_bits & 0x800:
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX", "~$")) and part not in (".", "..") for part in name.split("/"))


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _is_notebook(name: str) -> bool:
    return ".ipynb" in name.rpartition("/")[2].lower()
