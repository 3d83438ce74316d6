"""An error in a student's code, told by the student's own lines and none of the package's."""

import traceback
from collections.abc import Container, Mapping
from pathlib import PurePath

_LONGEST_MESSAGE = 400
_MOST_LINES = 6


def in_one_line(error: BaseException, file: str) -> str:
    """What went wrong, and on which line of ``file``. It fits in a sentence of a report."""
    lines = _own_lines(error, {file})
    place = f" on line {lines[-1][1]}" if lines else ""
    if isinstance(error, SyntaxError) and error.filename == file:
        return f"a syntax error{place}: {error.msg}"
    if isinstance(error, SyntaxError) and error.filename:
        other = PurePath(error.filename).name
        return f"a syntax error on line {error.lineno} of {other}: {error.msg}"
    if isinstance(error, SystemExit):
        return f"a call of sys.exit{place}"
    message = str(error).strip()[:_LONGEST_MESSAGE]
    return f"{type(error).__name__}{place}: {message}".removesuffix(": ")


def in_full(error: BaseException, file: str, others: Mapping[str, str] = {}) -> str:
    """The lines of ``file`` that led to the error, and then its message.

    Lines of the ``others`` are shown too, each under the name that its file has there.
    """
    words = {other: f"{name}, line" for other, name in others.items()} | {file: "Line"}
    own = _own_lines(error, words)
    lines = dict.fromkeys(f"{words[where]} {number}: {text}" for where, number, text in own)
    if isinstance(error, SyntaxError) and error.filename == file:
        message = f"{type(error).__name__}: {error.msg}"
    else:
        message = "".join(traceback.format_exception_only(error)).strip()
    return "\n".join([*list(lines)[-_MOST_LINES:], message[: 5 * _LONGEST_MESSAGE]])


def unwritten_function(error: BaseException | None, file: str | None = None) -> str:
    """The function that is still the starter's, if that is the error, and otherwise ""."""
    if not isinstance(error, NotImplementedError):
        return ""
    codes = [frame.f_code for frame, _ in traceback.walk_tb(error.__traceback__)]
    own = [code for code in codes if file in (None, code.co_filename)]
    return own[-1].co_qualname.rpartition("<locals>.")[2] if own else ""


def _own_lines(error: BaseException, files: Container[str]) -> list[tuple[str, int | None, str]]:
    """Each one's file, number and text, with the innermost last."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [(frame.filename, frame.lineno, frame.line or "") for frame in frames]
    if isinstance(error, SyntaxError):
        lines.append((error.filename or "", error.lineno, (error.text or "").strip()))
    return [line for line in lines if line[0] in files]
