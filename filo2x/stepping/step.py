"""What the stepper shows at one moment of a run."""

import linecache
from dataclasses import dataclass, field
from typing import Any

from filo2x.stepping.edges import Edge
from filo2x.stepping.pseudocode import LISTINGS
from filo2x_reference.model.trace import Event

LAST_LINES = {"filo2": 7, "routemin": 29, "coreopt": 19, "savings": 10, "local_search": 6}


@dataclass(frozen=True)
class Location:
    """A line of Python."""

    path: str
    line: int
    function: str

    @property
    def text(self) -> str:
        return linecache.getline(self.path, self.line).strip()


@dataclass(frozen=True, slots=True)
class Step:
    """A line that is about to run or, if it has an ``event``, something that a line just did."""

    index: int
    stack: tuple[tuple[str, int], ...]
    """The (algorithm, line) of each procedure under way, the outermost first."""
    source: Location
    iteration: int | None
    """Of route minimisation or core optimisation, counted from 0."""
    event: Event | None
    cost: int
    routes: tuple[tuple[int, ...], ...] = field(repr=False)
    """The solution being edited: S, or S′ from line 6 to line 16 of Algorithm 3."""
    cache: tuple[int, ...] = field(repr=False)
    unserved: tuple[int, ...] = field(repr=False)
    removed: tuple[int, ...] = field(repr=False)
    """The customers that this iteration took out, whether or not they are back."""
    edges_added: tuple[Edge, ...] = field(repr=False)
    """Since the step before, each with its lower vertex first."""
    edges_removed: tuple[Edge, ...] = field(repr=False)
    variables: dict[str, Any] = field(repr=False)
    """Numbers, strings, None and tuples of them. A variable appears once it has a value."""

    @property
    def algorithm(self) -> str:
        """A key of ``LISTINGS``."""
        return self.stack[-1][0]

    @property
    def line(self) -> int:
        return self.stack[-1][1]

    @property
    def pseudocode(self) -> str:
        return LISTINGS[self.algorithm].line(self.line).text

    @property
    def depth(self) -> int:
        """An event lies inside its line, so it is one deeper."""
        return len(self.stack) + (self.event is not None)

    @property
    def is_last(self) -> bool:
        """Whether the outermost procedure is about to return. ``routes`` is then its result."""
        return len(self.stack) == 1 and self.line == LAST_LINES[self.algorithm]

    def __str__(self) -> str:
        return f"{self.algorithm} {self.line}: {self.event or self.pseudocode}"
