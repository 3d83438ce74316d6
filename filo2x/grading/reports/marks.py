"""What came of one line of a rubric."""

import textwrap
from dataclasses import dataclass, field
from typing import Any

from filo2x_reference.model.problem import Routes


@dataclass(frozen=True)
class Failure:
    """The smallest failing case that was found."""

    call: str
    expected: str
    got: str
    given: str = ""
    problem: list[Any] = field(default_factory=list)
    """With ``maps``, what to draw: x, y, the demands and the capacity."""
    maps: dict[str, Routes] = field(default_factory=dict)

    @property
    def is_unwritten(self) -> bool:
        return self.got.startswith("nothing: ")

    def __str__(self) -> str:
        if self.is_unwritten:
            return self.got.removeprefix("nothing: ")
        given = f"given\n{textwrap.indent(self.given, '  ')}\n" if self.given else ""
        return f"{given}{self.call}\n  expected {self.expected}\n  got      {self.got}"


@dataclass(frozen=True)
class Mark:
    title: str
    earned: int
    possible: int
    failure: Failure | None = None
