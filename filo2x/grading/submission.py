"""A student's file, loaded, with every call into it watched."""

import contextlib
import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from types import FrameType, ModuleType
from typing import Any

from filo2x.course.tracebacks import in_one_line, unwritten_function
from filo2x.grading.rubric import WrongAnswerError, shown
from filo2x.system.files import FilePath
from filo2x.system.text import read_text
from filo2x.system.threads import has_threads

FILE = "submission.py"


def load(path: FilePath = FILE) -> ModuleType:
    """Run a submission in this process, afresh each time, and return it as a module."""
    return _module_of(read_text(path), str(path))


def _module_of(source: str, path: str) -> ModuleType:
    module = sys.modules["submission"] = ModuleType("submission")
    module.__file__ = path
    exec(compile(source, path, "exec", dont_inherit=True), module.__dict__)
    return module


@contextlib.contextmanager
def if_written() -> Iterator[None]:
    """For a notebook's cell: on a function that is still the starter's, say so and go on."""
    try:
        yield
    except NotImplementedError as error:
        print(f"Write {unwritten_function(error)} in {FILE}, save it, and run this cell again.")


def explained(error: BaseException) -> str:
    """What a report says that it got, in place of an answer."""
    if name := unwritten_function(error, FILE):
        return f"nothing: {name} is not written yet"
    return in_one_line(error, FILE)


class Submission:
    def __init__(self, answers: Sequence[str], on_borrowed: Callable[[str], None]) -> None:
        self._answers, self._on_borrowed = tuple(answers), on_borrowed
        self._seen: set[object] = set()
        self.module = ModuleType("submission")
        self.score: float | None = None
        """A contest's figure for the leaderboard. Lower is better."""
        self.memo: dict[str, Any] = {}
        """Work that several lines of the rubric share."""

    def load(self, source: str) -> None:
        self.module = self.run("loading the file", _module_of, source, FILE)

    def __getitem__(self, name: str) -> Any:
        if not hasattr(self.module, name):
            raise WrongAnswerError(name, "that the file defines it", "no such name")
        return getattr(self.module, name)

    def call(self, name: str, *arguments: object) -> tuple[str, Any]:
        """The call as a report writes it, and its result."""
        words = (
            shown(a) if isinstance(a, int | float | str | list | tuple) else _noun(a)
            for a in arguments
        )
        call = f"{name}({', '.join(words)})"
        return call, self.run(call, self[name], *arguments)

    def run(self, call: str, function: Callable[..., Any], *arguments: object) -> Any:
        outer = sys.gettrace()
        sys.settrace(self._watch)
        try:
            return function(*arguments)
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt) and not has_threads():
                raise  # a page's Stop, and no fault of the submission
            raise WrongAnswerError(call, "an answer", explained(error)) from None
        finally:
            sys.settrace(outer)

    def _watch(self, frame: FrameType, event: str, argument: object) -> None:
        code = frame.f_code
        if (key := (code.co_filename, code.co_firstlineno)) not in self._seen:
            self._seen.add(key)
            name = f"{frame.f_globals.get('__name__')}.{code.co_qualname}"
            defines = not code.co_flags & inspect.CO_OPTIMIZED  # a module or class being imported
            if name.startswith(self._answers) and not defines and "<" not in name:
                self._on_borrowed(name)


def _noun(argument: object) -> str:
    return "fresh" if callable(argument) else type(argument).__name__.lower()
