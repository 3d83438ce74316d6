"""Bytes as text, whatever their encoding."""

import codecs
import itertools
import re
import warnings

from filo2x.errors import InputError, SolverWarning, excerpt
from filo2x.system.files import ZIP, FilePath, read_bytes

_BINARY = {
    ZIP: "it is a workbook or a zip archive, and not a text file",
    b"\xd0\xcf\x11\xe0": "it is an old .xls workbook, or has a password: save it as .xlsx or CSV",
    b"\x89filo2x": "it is a recording of a run, which goes after its instance in filo2x replay",
    b"BZh9": "bzip2 is not supported, only gzip: unpack it first",
    b"\xfd7zXZ": "xz is not supported, only gzip: unpack it first",
}
_ENCODINGS = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"),
    *(f"cp{number}" for number in (874, 932, 949, *range(1250, 1259))),
    *("gb18030", "big5hkscs"),  # which hold the code pages 936 and 950
)
"""Unicode, and the code pages of Windows."""
_CELL_BEYOND_ASCII = re.compile(rb"(?<![^\n\t,;])[^\n\t,;\x80-\xff]*+[\x80-\xff][^\n\t,;]*")
_MOST_CELLS = 2000
_ADVICE = "save the file as UTF-8, or name its code page, as with --encoding cp1252"
_USUAL = "cp1252"
"""The most common by far, so it counts double. A few names often fit several code pages."""


def read_text(path: FilePath) -> str:
    return as_text(read_bytes(path), path)


def as_text(content: bytes, path: FilePath) -> str:
    """The text with Unix line ends. A code page that had to be guessed gives a warning."""
    return _text(content, path, None, "save the file as UTF-8")


def as_input_text(content: bytes, path: FilePath, encoding: str | None) -> str:
    """As ``as_text``, for the files that ``--encoding`` applies to.

    It replaces only a guess, so one command can take Unicode files beside those of a code page.
    """
    return _text(content, path, checked_encoding(encoding), _ADVICE)


def with_encoding(content: bytes, path: FilePath, encoding: str | None) -> tuple[bytes, str]:
    """As ``as_input_text``, for a large file whose lines are ``decoded`` one at a time."""
    if b"\0" in content or not content or content.isspace():  # UTF-16 has other line ends
        return as_input_text(content, path, encoding).encode(), "utf-8"
    return content, _encoding(content, path, checked_encoding(encoding), _ADVICE)


def decoded(content: bytes, encoding: str, path: FilePath, first_line: int = 1) -> str:
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + first_line
        remedy = "is the file damaged or cut short?" if encoding.startswith("utf") else _ADVICE
        raise InputError(f"this is not {encoding} text: {remedy}", path, line) from None
    return text.lstrip("\ufeff").removesuffix("\x1a")  # a second mark, and the end mark of DOS


def checked_encoding(name: str | None) -> str | None:
    if name is None:
        return None
    try:
        "a".encode(name)  # codecs such as base64 have names too, but are not for text
    except (LookupError, TypeError, ValueError):
        some = "cp1252 (western Europe), cp1250 (central Europe), cp1251 (Cyrillic) or utf-8"
        raise InputError(f"--encoding {name!r} is not known: try {some}") from None
    return codecs.lookup(name).name


def _text(content: bytes, path: FilePath, given: str | None, advice: str) -> str:
    text = decoded(content, _encoding(content, path, given, advice), path)
    if "\0" in text:
        raise InputError("it is not a text file", path)
    if not text or text.isspace():
        raise InputError("it is empty", path)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _encoding(content: bytes, path: FilePath, given: str | None, advice: str) -> str:
    for magic, cause in _BINARY.items():
        if content.startswith(magic):
            raise InputError(cause, path)
    found = _detected(content)
    if found is not None and found.startswith("utf"):
        return found
    if given is not None:
        return given
    if found is None or b"\0" in content:
        raise InputError("it is not a text file", path)
    cause = f"{path} is not Unicode, so it is read as {found.replace('cp', 'Windows-')}"
    message = f"{cause}, which is a guess. If {_a_name(content, found)} is misspelt, {advice}"
    warnings.warn(message, SolverWarning, 2)
    return found


def _detected(content: bytes) -> str | None:
    """None for what is no text. Numbers would drown the few names, so chardet sees only those."""
    evidence = content.removesuffix(b"\x1a")
    if b"\0" not in content:  # which UTF-16 has throughout
        if content.isascii():
            return "utf-8"
        cells = itertools.islice(_CELL_BEYOND_ASCII.finditer(evidence), _MOST_CELLS)
        evidence = b"".join(b" " + cell[0] for cell in cells) + b" "
    import chardet

    ranking = chardet.detect_all(
        evidence, ignore_threshold=True, include_encodings=_ENCODINGS, compat_names=False
    )
    best = max(ranking, key=lambda one: one["confidence"] * (2 if one["encoding"] == _USUAL else 1))
    return best["encoding"]


def _a_name(content: bytes, encoding: str) -> str:
    """A cell that shows the guess. Of the first few, the one with most letters beyond ASCII."""
    first = re.search(rb"[\x80-\xff]", content)
    start = max(first.start() - 40, 0) if first else 0
    cells = re.split(r'[\r\n\t,;|":]', content[start : start + 20_000].decode(encoding, "ignore"))
    words = [word for cell in cells for word in ([cell] if len(cell) <= 40 else cell.split())]
    return excerpt(max(words, key=lambda word: sum(c > "\x7f" for c in word), default="").strip())
