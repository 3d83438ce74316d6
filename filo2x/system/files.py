"""Files in, and files out, whole or not at all."""

import contextlib
import errno
import gzip
import io
import itertools
import os
import secrets
import shutil
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from filo2x.errors import InputError
from filo2x.system.memory import require_memory

FilePath = str | os.PathLike[str]
Content = bytes | Callable[[Path], object]
"""What a file is to hold, or a function that writes it to the path that it is given."""

ZIP = b"PK\x03\x04"
_CHUNK = 1 << 20
_BYTES_PER_BYTE = 6
"""The least memory that reading takes, for each byte of text."""
_PAUSES = (0.02, 0.1, 0.4)
"""A virus scanner or a folder's synchronisation lets go of a file within moments."""


@contextlib.contextmanager
def named_errors(path: FilePath, verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or str(error)
        raise InputError(f"cannot {verb} it: {cause[:1].lower()}{cause[1:]}", path) from None


def read_bytes(path: FilePath, bytes_per_byte: int = _BYTES_PER_BYTE) -> bytes:
    """The file's content, unpacked if it is gzip. It may be a pipe."""
    with named_errors(path, "read"), Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        require_memory(bytes_per_byte * size, f"{path}: reading it")
        content = file.read() if size else _drained(file, path)
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _drained(gzip.GzipFile(fileobj=io.BytesIO(content)), path)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut short: {error}", path) from None


def _drained(stream: io.BufferedIOBase, path: FilePath) -> bytes:
    """All of a stream whose size is unknown, and may be endless."""
    chunks: list[bytes] = []
    while chunk := stream.read(_CHUNK):
        if len(chunks) % 64 == 63:
            require_memory(_BYTES_PER_BYTE * _CHUNK * len(chunks), f"{path}: reading it")
        chunks.append(chunk)
    return b"".join(chunks)


def check_writable(path: FilePath) -> None:
    """Fail now, and not after a long run, if the file cannot be written."""
    target = Path(path)
    with named_errors(path, "write"):
        if target.is_dir():
            raise InputError("cannot write it: it is a folder", path)
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot write it: permission denied", path)
        if not is_device(target):
            probe = _temporary(target.resolve())
            probe.touch()
            probe.unlink()
        if target.is_file():
            _when_released(target, lambda: _try_to_claim(target.resolve()))


def _try_to_claim(target: Path) -> None:
    """Fails, and otherwise changes nothing, if Windows keeps the file for another program."""
    os.close(os.open(target, os.O_WRONLY))
    if sys.platform == "win32":  # a program that lets others write may still forbid a rename
        target.replace(target)


def _when_released(target: Path, action: Callable[[], object]) -> None:
    for pause in (*_PAUSES, None):
        try:
            action()
            return
        except OSError as error:
            is_held = error.errno in (errno.EACCES, errno.EBUSY) and os.access(target, os.W_OK)
            if not is_held:
                raise
            if pause is None:
                cause = "it seems to be open in another program, such as Excel: close it there"
                raise OSError(error.errno, cause) from None
            time.sleep(pause)


def write_bytes(path: FilePath, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one whole."""
    with named_errors(path, "write"):
        if is_device(Path(path)):
            Path(path).write_bytes(content)
            return
        target = Path(path).resolve()
        temporary = _temporary(target)
        try:
            with temporary.open("xb") as file:
                with contextlib.suppress(OSError):  # a private file stays private
                    shutil.copymode(target, temporary)
                file.write(content)
                file.flush()
                with contextlib.suppress(OSError):  # or a power cut could leave an empty file
                    os.fsync(file.fileno())
            _when_released(target, lambda: temporary.replace(target))
        finally:
            temporary.unlink(missing_ok=True)


@contextlib.contextmanager
def rescuing() -> Iterator[Callable[[FilePath, Content], None]]:
    """Gives ``write(path, content)``, for the results of work that was long.

    Since ``check_writable``, a file may have been opened in Excel, or its folder may have gone.
    Its content then goes to a spare file, and the block goes on.

    Raises:
        InputError: When the block ends, naming each file that failed and its spare.
    """
    failures: list[InputError] = []

    def write(path: FilePath, content: Content) -> None:
        def save(target: Path) -> None:
            if isinstance(content, bytes):
                write_bytes(target, content)
            else:
                content(target)

        try:
            save(Path(path))
        except InputError as error:
            spare = _rescue(Path(path), save)
            where = "" if spare is None else f"; the result is in {spare} instead"
            failures.append(InputError(error.cause + where, path))

    yield write
    if failures:
        first, *others = failures
        raise InputError(". ".join([first.cause, *map(str, others)]), first.path)


def _rescue(target: Path, save: Callable[[Path], object]) -> Path | None:
    """Save beside the file as ``name-2.csv``, or else in a temporary folder."""
    if target.is_file():
        with contextlib.suppress(OSError):
            spare = _claim_a_name(target)
            try:
                with contextlib.suppress(OSError):  # a private file stays private
                    shutil.copymode(target, spare)
                save(spare)
                return spare
            except InputError:
                spare.unlink()
    with contextlib.suppress(OSError, InputError):
        spare = Path(tempfile.mkdtemp(prefix="filo2x-")) / target.name
        save(spare)
        return spare
    return None


def _claim_a_name(target: Path) -> Path:
    names = (target.with_stem(f"{target.stem}-{number}") for number in itertools.count(2))
    spare = next(name for name in names if not os.path.lexists(name))
    spare.touch(exist_ok=False)
    return spare


def is_device(path: Path) -> bool:
    """Such as /dev/stdout, which must be written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _temporary(target: Path) -> Path:
    return target.with_name(f".filo2x-{secrets.token_hex(6)}.tmp")
