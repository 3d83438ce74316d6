"""Mistakes in Python itself, which any exercise can meet, and which its own hints do not fit."""

import dis
import inspect
import io
from types import CodeType
from typing import Any, TextIO

from filo2x.course.tracebacks import in_one_line

_MOST_LINES, _MOST_CHARACTERS = 30, 3000


class Prints(io.TextIOBase):
    """Lets the start of what an answer prints through, so that the verdict stays in sight."""

    def __init__(self, onward: TextIO) -> None:
        self._onward, self._kept = onward, ""
        self.is_full = False
        self.writes = 0

    def write(self, text: str) -> int:
        self.writes += 1
        if not self.is_full:
            lines = (self._kept + text)[:_MOST_CHARACTERS].splitlines(keepends=True)
            kept = "".join(lines[:_MOST_LINES])
            self._onward.write(kept.removeprefix(self._kept))
            self.is_full, self._kept = kept != self._kept + text, kept
            if self.is_full:
                self.end_line()
                self._onward.write("… the rest of what your answer prints is left out\n")
        return len(text)

    def end_line(self) -> None:
        if self._kept and not self._kept.endswith("\n"):
            self._onward.write("\n")
            self._kept += "\n"


def is_unwritten(function: Any) -> bool:
    """Whether its body has nothing but a docstring, ``pass`` or ``...``."""
    code = _code_of(function)
    return code is not None and all(
        step.opname in ("RESUME", "NOP") or step.argval is None for step in dis.Bytecode(code)
    )


def nothing_returned(has_printed: bool) -> str:
    if has_printed:
        return "`print` only shows a value. Use `return` to give it to the caller."
    return "the function came to its end without a `return`. Every way through it needs one."


def raised(function: Any, error: BaseException) -> str:
    """The error, with its line in the function's cell."""
    code = _code_of(function)
    return in_one_line(error, code.co_filename if code else "")


def hint_for(error: BaseException) -> str | None:
    """None if the error may come from the idea of the answer, and not from its Python."""
    if isinstance(error, UnboundLocalError):
        return "give that variable a value before the line that uses it."
    if isinstance(error, NameError):
        return "check how the name is spelt. It must be a parameter, or be set or imported first."
    if isinstance(error, RecursionError):
        return "a function calls itself without end. It needs a case in which it just returns."
    return None


def _code_of(function: Any) -> CodeType | None:
    return getattr(inspect.unwrap(function), "__code__", None)
