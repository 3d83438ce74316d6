"""A part that a student has written, and the errors that are put down to it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from filo2x.course.tracebacks import in_one_line


class PartError(ValueError):
    """One of the student's parts raised an error, or gave what the solver cannot go on with."""

    def __init__(self, part: str, cause: str) -> None:
        super().__init__(f"your {part}: {cause}")
        self.part, self.cause = part, cause


@dataclass(frozen=True)
class Written:
    part: str
    path: Path
    module: ModuleType

    def run(self, function: Callable[..., Any] | str, *arguments: object) -> Any:
        """Call a function, or the module's of that name, and put any error down to this part."""
        try:
            return (getattr(self.module, function) if isinstance(function, str) else function)(
                *arguments
            )
        except PartError:
            raise
        except (Exception, SystemExit) as error:
            raise PartError(self.part, in_one_line(error, str(self.path))) from error
