"""What the stepper shows at one moment of a run."""

import linecache
from dataclasses import dataclass, field
from typing import Any

from filo2x.stepping.edges import Edge
from filo2x.stepping.pseudocode import LISTINGS
from filo2x_reference.model.trace import Event

LAST_LINES = {"filo2": 7, "routemin": 29, "coreopt": 19, "savings": 10, "local_search": 6}
LOOP_HEADS = {("routemin", 3), ("coreopt", 5)}


@dataclass(frozen=True)
class Location:
    """A line of Python."""

    path: str
    line: int
    function: str
    _kept: tuple[str, ...] | None = field(default=None, repr=False, compare=False)

    @property
    def lines(self) -> tuple[str, ...]:
        """The whole file or cell. Code that was typed at a prompt may have none."""
        return tuple(linecache.getlines(self.path)) if self._kept is None else self._kept

    @property
    def text(self) -> str:
        return "".join(self.lines[self.line - 1 : self.line]).strip()


@dataclass(frozen=True, slots=True)
class RuleCall:
    """Where a step stands inside one of your own rules."""

    role: str
    """Which rule it is: ruin, order or tolerance."""
    stack: tuple[Location, ...]
    """The current line of the rule, and of each helper function under way, the rule's first."""
    variables: dict[str, str]
    """The local variables of the innermost function, as text. Long values are cut short."""
    returned: str | None
    """If that function has just ended, its result as text."""
    is_first: bool
    """Whether this call of the rule begins here."""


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
    """The customers that this iteration took out, whether or not they are back.

    Inside ``ruin`` and ``order``, those that the ruin has chosen. They are still in ``routes``.
    """
    edges_added: tuple[Edge, ...] = field(repr=False)
    """Since the step before, each with its lower vertex first."""
    edges_removed: tuple[Edge, ...] = field(repr=False)
    variables: dict[str, Any] = field(repr=False)
    """Numbers, strings, None and tuples of them. A variable appears once it has a value."""
    rule: RuleCall | None = field(default=None, repr=False)
    """In one of your rules, ``source`` is your line, and ``stack`` leads to the rule's call."""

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
        """An event lies inside its line, so it is one deeper. So does each of your functions."""
        inside = (self.event is not None) if self.rule is None else len(self.rule.stack)
        return len(self.stack) + inside

    @property
    def is_pseudocode(self) -> bool:
        """Whether a line of pseudocode is about to run."""
        return self.event is None and self.rule is None

    @property
    def begins_iteration(self) -> bool:
        return self.is_pseudocode and self.stack[-1] in LOOP_HEADS

    @property
    def is_last(self) -> bool:
        """Whether the outermost procedure is about to return. ``routes`` is then its result."""
        return len(self.stack) == 1 and self.line == LAST_LINES[self.algorithm]

    def __str__(self) -> str:
        if self.rule is not None:
            returned = self.rule.returned
            what = self.source.text if returned is None else f"returns {returned}"
            return f"{self.source.function} {self.source.line}: {what}"
        return f"{self.algorithm} {self.line}: {self.event or self.pseudocode}"
