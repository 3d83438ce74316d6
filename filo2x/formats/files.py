"""Text in, whatever its encoding, and files out, whole or not at all."""

import codecs
import contextlib
import os
import secrets
from collections.abc import Iterator
from pathlib import Path

from filo2x.errors import InputError

FilePath = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = {
    b"\x1f\x8b": "gzip files are not supported: unpack it first",
    b"PK\x03\x04": "zip and xlsx files are not supported",
}


@contextlib.contextmanager
def named_errors(path: FilePath, verb: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"cannot {verb} it: {cause}", path) from None


def read_text(path: FilePath) -> str:
    """The file's text, with Unix line ends."""
    with named_errors(path, "read"):
        content = Path(path).read_bytes()
    for magic, cause in _BINARY.items():
        if content.startswith(magic):
            raise InputError(cause, path)
    text = _decode(content)
    if "\0" in text:
        raise InputError("it is not a text file", path)
    if not text.strip():
        raise InputError("it is empty", path)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace")
    if content[:4].count(0) == 2:  # UTF-16 without its mark
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:  # only names and comments can differ between code pages
        return content.decode("cp1252", "replace")


def check_writable(path: FilePath) -> None:
    """Fail now, and not after a long run, if the file cannot be written."""
    target = Path(path)
    with named_errors(path, "write"):
        if target.is_dir():
            raise InputError("cannot write it: it is a folder", path)
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot write it: permission denied", path)
        if not _is_device(target):
            probe = _temporary(target.resolve())
            probe.touch()
            probe.unlink()


def write_bytes(path: FilePath, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one whole."""
    with named_errors(path, "write"):
        if _is_device(Path(path)):
            Path(path).write_bytes(content)
            return
        target = Path(path).resolve()
        temporary = _temporary(target)
        try:
            temporary.write_bytes(content)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    """Such as /dev/stdout, which must be written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


def _temporary(target: Path) -> Path:
    return target.with_name(f".filo2x-{secrets.token_hex(6)}.tmp")
