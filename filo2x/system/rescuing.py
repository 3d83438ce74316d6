"""Finds another place for a result whose file cannot be written.

Since ``check_writable``, a file may have been opened in Excel, or its folder may have gone.
"""

import contextlib
import itertools
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from filo2x.errors import InputError
from filo2x.system.files import FilePath, is_device, named_errors, write_bytes

Content = bytes | Callable[[Path], object]
"""What a file is to hold, or a function that writes it to the path that it is given."""


@contextlib.contextmanager
def rescuing() -> Iterator[Callable[[FilePath, Content], None]]:
    """Gives ``write(path, content)``, which is ``keep``, except that the block goes on.

    Raises:
        InputError: When the block ends, naming each file that failed and its spare.
    """
    failures: list[InputError] = []

    def write(path: FilePath, content: Content) -> None:
        try:
            keep(path, content)
        except InputError as error:
            failures.append(error)

    yield write
    if failures:
        first, *others = failures
        raise InputError(". ".join([first.cause, *map(str, others)]), first.path)


def keep(path: FilePath, content: Content) -> None:
    """Write the file, or else a spare one, and then raise an error that names the spare."""
    try:
        _save(Path(path), content)
    except InputError as error:
        raise rescued(error, path, content) from None


def rescued(error: InputError, path: FilePath, content: Content) -> InputError:
    """Save beside the file as ``name-2.csv``, or else in a temporary folder, and say where."""
    target = Path(path)
    has_neighbors = target.is_file() and not is_device(target)
    spare = (_beside(target, content) if has_neighbors else None) or _far_off(target, content)
    if spare is None and target.suffix.lower() == ".xlsx" and callable(content):
        # A workbook is built in the temporary folder, which may be the one that is full.
        spare = _beside(target.with_suffix(".sol"), content)
    where = "" if spare is None else f"; the result is in {spare} instead"
    return InputError(error.cause + where, path)


def _save(target: Path, content: Content) -> None:
    with named_errors(target, "write"):
        if isinstance(content, bytes):
            write_bytes(target, content)
        else:
            content(target)


def _beside(target: Path, content: Content) -> Path | None:
    names = (target.with_stem(f"{target.stem}-{number}") for number in itertools.count(2))
    with contextlib.suppress(OSError):
        spare = next(name for name in names if not os.path.lexists(name))
        spare.touch(exist_ok=False)
        with contextlib.suppress(OSError):  # a private file stays private
            shutil.copymode(target, spare)
        with contextlib.suppress(InputError):
            _save(spare, content)
            return spare
        spare.unlink()
    return None


def _far_off(target: Path, content: Content) -> Path | None:
    with contextlib.suppress(OSError):
        spare = Path(tempfile.mkdtemp(prefix="filo2x-")) / target.name
        with contextlib.suppress(InputError):
            _save(spare, content)
            return spare
        spare.parent.rmdir()
    return None
