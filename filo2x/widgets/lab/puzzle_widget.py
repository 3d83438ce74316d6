"""The parallel lab with a goal, which it checks after every turn."""

from collections.abc import Callable
from dataclasses import replace

from filo2x.errors import InputError
from filo2x.widgets.assets import Data
from filo2x.widgets.lab.puzzles import PUZZLES, Puzzle
from filo2x.widgets.lab.scheduler import WatchedScheduler
from filo2x.widgets.lab.setup import Setup, rules_named, set_up
from filo2x.widgets.lab.widget import ParallelLab
from filo2x_reference.labs.scheduler import IllegalStepError, Turn


def lab_puzzle(puzzle: str | int = 1) -> "PuzzleLab":
    """Open one of the lab's puzzles. Its buttons lead to the others.

    Args:
        puzzle: Its number from 1, or its name: "discard", "stale", "no-waste", "order",
            "stream", "undo" or "check".
    """
    return PuzzleLab(_find(puzzle))


def _find(wanted: str | int) -> Puzzle:
    for number, puzzle in enumerate(PUZZLES, 1):
        if wanted in (number, puzzle.name) and not isinstance(wanted, bool):
            return puzzle
    names = ", ".join(puzzle.name for puzzle in PUZZLES)
    raise InputError(f"there is no puzzle {wanted!r}: give 1 to {len(PUZZLES)}, or one of {names}")


def _setup(puzzle: Puzzle) -> Setup:
    without = rules_named(puzzle.rule or ())
    setup = set_up(None, puzzle.solvers, {"seed": puzzle.seed}, without=without)
    return replace(setup, most_changes=puzzle.changes, status=puzzle.status)


class PuzzleLab(ParallelLab):
    """Made by ``lab_puzzle``."""

    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle = puzzle
        self._won: set[int] = set()
        self._left: dict[Puzzle, WatchedScheduler] = {}
        """The turns of each puzzle that the reader has left for another."""
        super().__init__(_setup(puzzle))

    @property
    def solved(self) -> bool:
        """Whether the turns so far reach the goal."""
        return self._puzzle.is_met(self.scheduler)

    def open_puzzle(self, puzzle: str | int) -> None:
        """Start another puzzle, by its number or its name."""
        with self._turn, self.hold_sync():
            self._resume(puzzle)
            self.reset()

    def switch(self, rule: str, on: bool) -> None:
        """Only the puzzle's own rule can be switched."""
        if rules_named(rule) != {self._puzzle.rule}:
            raise IllegalStepError(f"the rule {rule!r} always holds in this puzzle")
        super().switch(rule, on)

    def provoke_conflict(self, rounds: int = 100) -> Turn | None:
        """Refused, since the schedule is what a puzzle asks for."""
        raise IllegalStepError("in a puzzle, the schedule is yours to find")

    def trace(self) -> Data:
        """The turns, with the goal and the hints."""
        puzzle = self._puzzle
        brief = {
            "number": self._number(),
            "titles": [each.title for each in PUZZLES],
            "names": [each.name for each in PUZZLES],
            "goal": puzzle.goal,
            "hints": puzzle.hints,
        }
        return super().trace() | {"title": "Puzzles of the parallel lab", "puzzle": brief}

    def _number(self) -> int:
        return PUZZLES.index(self._puzzle) + 1

    def _resume(self, wanted: str | int) -> None:
        """Go to a puzzle as the reader left it."""
        puzzle = _find(wanted)
        if puzzle is not self._puzzle:
            self._left[self._puzzle], self._puzzle = self.scheduler, puzzle
            self._held, self._replaced = set(), None
            self._take_up(self._left.get(puzzle) or WatchedScheduler(_setup(puzzle)))

    def _offered(self) -> Data:
        if self.solved:
            self._won.add(self._number())
        offered = super()._offered()
        return offered | {
            "rules": [rule for rule in offered["rules"] if rule["name"] == self._puzzle.rule],
            "won": sorted(self._won),
        }

    def _requests(self) -> dict[str, Callable[..., object]]:
        return super()._requests() | {"open": self._resume}
