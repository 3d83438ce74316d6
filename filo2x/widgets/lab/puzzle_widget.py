"""The parallel lab with a goal, which it checks after every turn."""

from collections.abc import Callable
from dataclasses import replace

from filo2x.display.markup import counted
from filo2x.errors import InputError
from filo2x.widgets.assets import Data
from filo2x.widgets.lab.puzzles import PUZZLES, Puzzle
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
    return replace(setup, most_changes=puzzle.changes)


class PuzzleLab(ParallelLab):
    """Made by ``lab_puzzle``."""

    def __init__(self, puzzle: Puzzle) -> None:
        self._puzzle = puzzle
        self._won: set[int] = set()
        super().__init__(_setup(puzzle))

    @property
    def solved(self) -> bool:
        """Whether the turns so far reach the goal."""
        return self._puzzle.is_met(self.scheduler)

    def open_puzzle(self, puzzle: str | int) -> None:
        """Go to another puzzle, by its number or its name."""
        with self._turn:
            self._puzzle = _find(puzzle)
            self._start = _setup(self._puzzle)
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
            "goal": puzzle.goal,
            "hints": puzzle.hints,
        }
        return super().trace() | {"title": "Puzzles of the parallel lab", "puzzle": brief}

    def _number(self) -> int:
        return PUZZLES.index(self._puzzle) + 1

    def _status(self) -> tuple[str, str]:
        scheduler, rule = self.scheduler, self._puzzle.rule
        if self.solved:
            compare = " Tick the rule to see the same turns with it." if rule is not None else ""
            return "solved", f"Solved. {self._puzzle.lesson}{compare}"
        if rule is not None and rule not in scheduler.setup.without:
            return "open", "With the rule on, no schedule can do it. Untick it to try again."
        if left := scheduler.changes_left():
            return "open", f"You may generate {counted(left, 'more change')}."
        if scheduler.is_settled():
            return "lost", "Not this time. Go Back and act differently, or Reset."
        return "open", "All the changes are made. See them through."

    def _offered(self) -> Data:
        state, text = self._status()
        if state == "solved":
            self._won.add(self._number())
        offered = super()._offered()
        return offered | {
            "rules": [rule for rule in offered["rules"] if rule["name"] == self._puzzle.rule],
            "puzzle": {"state": state, "text": text, "won": sorted(self._won)},
        }

    def _requests(self) -> dict[str, Callable[..., object]]:
        return super()._requests() | {"open": self.open_puzzle}
