"""The files of folders and archives alike. An archive is read in memory, never onto disk."""

import functools
import gzip
import io
import re
import tarfile
import time
import unicodedata
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO

from filo2x.errors import InputError
from filo2x.system.files import named_errors

MOST_MEGABYTES = 50
"""Of one student: their archives, code and notebooks, counted as they are unpacked."""
MOST_FILES = 10_000
MOST_NESTING = 3
MOST_IN_EXPORT = 200_000

_TARS = (".tar", ".tar.gz", ".tgz")
_CLUTTER = {"__MACOSX", "__pycache__", "site-packages", "node_modules", "Thumbs.db", "desktop.ini"}
_UTF8_FLAG, _PASSWORD_FLAG = 0x800, 0x1


class UnreadableError(Exception):
    """A fault in one student's file, which must cost nobody else."""


@dataclass(frozen=True, eq=False)
class Item:
    """A file, wherever it lies."""

    place: tuple[str, ...]
    """The way to it from the folder or the export, through any archives. It is never opened."""
    parts: tuple[str, ...]
    """The same within the student's own work, without what a platform has put in front."""
    open: Callable[[], IO[bytes]]
    modified: float = 0
    attempt: tuple[int, ...] = ()
    """Greater for what was handed in later."""

    def __str__(self) -> str:
        return "/".join(self.place)

    @property
    def is_archive(self) -> bool:
        return self.parts[-1].lower().endswith((".zip", *_TARS))


class Allowance:
    """What is left of one student's limits."""

    def __init__(self, megabytes: int | None = None) -> None:
        self._megabytes = megabytes or MOST_MEGABYTES
        self._bytes, self._files = self._megabytes * 10**6, MOST_FILES

    def read(self, opener: Callable[[], IO[bytes] | gzip.GzipFile]) -> bytes:
        """An archive may lie about a size, so the bytes themselves are counted."""
        try:
            with opener() as file:
                content = file.read(self._bytes + 1)
        except UnreadableError:
            raise
        except Exception as error:  # the decompressors have no base class in common
            raise UnreadableError(f"it is damaged, or cannot be read ({error})") from None
        if len(content) > self._bytes:
            raise UnreadableError(f"it goes over the limit of {self._megabytes} MB for a student")
        self._bytes -= len(content)
        return content

    def count(self, files: int) -> None:
        if files > self._files:
            raise UnreadableError(f"it goes over the limit of {MOST_FILES:,} files for a student")
        self._files -= files


def zipped(files: Mapping[str, bytes], executable: Collection[str] = ()) -> bytes:
    """It holds no dates, so the same files give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            info, mode = zipfile.ZipInfo(name), 0o100755 if name in executable else 0o100644
            info.create_system, info.external_attr = 3, mode << 16  # Unix's, also on Windows
            archive.writestr(info, data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def is_clutter(name: str) -> bool:
    """What systems and tools leave behind. Moodle's folder for a student may start with a dot."""
    is_hidden = name.startswith(".") and "_assignsubmission_" not in name
    return is_hidden or name.startswith(("._", "~$")) or name in _CLUTTER


def on_disk(path: Path, place: tuple[str, ...]) -> Item:
    return Item(place, place, lambda: path.open("rb"), path.stat().st_mtime)


def in_folder(folder: Path, skipped: Iterable[Path] = ()) -> list[Item]:
    """An empty folder at the top is listed too, as a file with no name: it may be a student's."""
    ours = {path.resolve() for path in skipped}

    def walk(path: Path, place: tuple[str, ...]) -> Iterator[Item]:
        if is_clutter(path.name) or path.resolve() in ours or (path / "pyvenv.cfg").exists():
            return
        if path.is_file():
            yield on_disk(path, place)
        elif path.is_dir() and (len(place) == 1 or not path.is_symlink()):
            found = [item for inner in sorted(path.iterdir()) for item in visit(inner, place)]
            yield from found or [Item((*place, ""), (*place, ""), io.BytesIO)][: len(place) == 1]

    def visit(path: Path, above: tuple[str, ...]) -> list[Item]:
        place = (*above, unicodedata.normalize("NFC", path.name))
        try:
            return list(walk(path, place))
        except (OSError, RuntimeError) as error:  # no permission, or links in a circle
            return [Item(place, place, _refusal(f"it cannot be read ({error})"))]

    with named_errors(folder, "read"):
        return [item for path in sorted(folder.iterdir()) for item in visit(path, ())]


def in_export(archive: zipfile.ZipFile, path: Path) -> list[Item]:
    if len(archive.infolist()) > MOST_IN_EXPORT:
        raise InputError(f"it holds more than {MOST_IN_EXPORT:,} files", path)
    return list(_in_zip(archive))


def members(item: Item, allowance: Allowance, depth: int) -> list[Item]:
    """What one of a student's archives holds. ``depth`` is the number of archives around it."""
    if depth >= MOST_NESTING:
        raise UnreadableError(f"it goes over the limit of {MOST_NESTING} archives one in another")
    content = allowance.read(item.open)
    try:
        if item.parts[-1].lower().endswith(_TARS):
            found = list(_in_tar(content, allowance))
        else:
            # Before the directory is read, which takes ten times its size in memory.
            allowance.count(content.count(b"PK\x01\x02"))
            found = list(_in_zip(zipfile.ZipFile(io.BytesIO(content))))
    except UnreadableError:
        raise
    except Exception as error:
        raise UnreadableError(f"the archive is damaged or cut short ({error})") from None
    return [
        replace(f, place=item.place + f.place, parts=item.parts + f.parts, attempt=item.attempt)
        for f in found
        if f.parts[-1]
    ]


def _in_zip(archive: zipfile.ZipFile) -> Iterator[Item]:
    for info in archive.infolist():
        name, opener = info.filename, functools.partial(archive.open, info)
        if not info.flag_bits & _UTF8_FLAG:  # many programs write UTF-8 and do not say so
            name = _as_utf8(name)
        if info.flag_bits & _PASSWORD_FLAG:
            yield from _member(name, _refusal("it has a password"), 0)
        elif info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods a block at a time, however large it gets.
            yield from _member(name, _refusal("it is compressed by a method other than deflate"), 0)
        else:
            yield from _member(name, opener, time.mktime((*info.date_time, 0, 0, -1)))


def _as_utf8(name: str) -> str:
    try:
        return name.encode("cp437").decode("utf-8")
    except UnicodeError:
        return name


def _in_tar(content: bytes, allowance: Allowance) -> Iterator[Item]:
    if content.startswith(b"\x1f\x8b"):
        content = allowance.read(lambda: gzip.GzipFile(fileobj=io.BytesIO(content)))
    with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
        for info in archive:
            allowance.count(1)
            if info.isfile() and not info.issparse():
                data = content[info.offset_data : info.offset_data + info.size]
                yield from _member(info.name, functools.partial(io.BytesIO, data), info.mtime)


def _member(name: str, opener: Callable[[], IO[bytes]], modified: float) -> Iterator[Item]:
    *folders, last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))
    place = (*(folder for folder in folders if folder not in ("", ".", "..")), last)
    if any(place) and not any(map(is_clutter, place)):
        yield Item(place, place, opener, modified)


def _refusal(cause: str) -> Callable[[], IO[bytes]]:
    def refuse() -> IO[bytes]:
        raise UnreadableError(cause)

    return refuse
