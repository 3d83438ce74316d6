"""Files in, and files out, whole or not at all."""

import contextlib
import errno
import gzip
import io
import os
import secrets
import shutil
import sys
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from filo2x.errors import InputError
from filo2x.system.memory import require_memory

FilePath = str | os.PathLike[str]

ZIP = b"PK\x03\x04"
_CHUNK = 1 << 20
_MOST_LINKS = 40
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
        if target.is_file() and not is_device(target):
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
    write_pieces(path, [content])


def write_pieces(path: FilePath, pieces: Iterable[bytes]) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one whole."""
    with named_errors(path, "write"):
        if is_device(Path(path)):
            with open_to_write(Path(path)) as stream:
                stream.writelines(pieces)
            return
        target = Path(path).resolve()
        temporary = _temporary(target)
        try:
            with temporary.open("xb") as file:
                with contextlib.suppress(OSError):  # a private file stays private
                    shutil.copymode(target, temporary)
                file.writelines(pieces)
                file.flush()
                with contextlib.suppress(OSError):  # or a power cut could leave an empty file
                    os.fsync(file.fileno())
            _when_released(target, lambda: temporary.replace(target))
        finally:
            temporary.unlink(missing_ok=True)


def open_to_write(path: Path) -> BinaryIO:
    """A stream such as /dev/stdout goes on where it is. Opening it anew would empty its file."""
    if (descriptor := _descriptor(path)) is None:
        return path.open("wb")
    if sys.stdout is not None:
        sys.stdout.flush()
    return os.fdopen(os.dup(descriptor), "wb")


def is_device(path: Path) -> bool:
    """Such as /dev/stdout, which must be written to and never replaced."""
    is_special = path.exists() and not path.is_file() and not path.is_dir()
    return is_special or _descriptor(path) is not None


def _descriptor(path: Path) -> int | None:
    """The number of the open stream that the path names, such as 1 for /dev/stdout."""
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name) if os.path.lexists(path) else None
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def _temporary(target: Path) -> Path:
    return target.with_name(f".filo2x-{secrets.token_hex(6)}.tmp")
