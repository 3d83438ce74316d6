"""A lesson's cells, in one namespace. With each order, the page sends all of them as they stand.

A reader runs cells in any order, but each sees the names as the cells above it left them.
"""

import ast
import contextlib
import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from filo2x.course import exercises, town
from filo2x.course.sheets import collected
from filo2x.errors import InputError
from filo2x.running.without_threads import stop_button
from filo2x.system import threads

from . import hosting, readers_code
from .dependence import Dependence, dependences, is_python, statements_in
from .outputs import Outputs, display, displayed_in
from .readers_code import Tell

Data = dict[str, Any]


@dataclass(frozen=True)
class Cell:
    code: str
    starter: str
    exercise: str = ""
    """Its number, if it is one."""
    is_slow: bool = False
    why_not: str = ""
    """The reason, if it cannot run in a page."""
    shown: Data | None = None
    """If the page shows widgets that this code made: their ``basis`` and their ``journals``."""

    @property
    def waits_to_be_needed(self) -> bool:
        """An exercise does, since a reader may have left it broken, or in an endless loop."""
        return bool(self.exercise or self.is_slow or self.why_not)


@dataclass(frozen=True)
class _Run:
    """A run of a cell that came to its end."""

    code: str
    basis: str
    time: int
    names: Data
    """Those that it set."""
    town: Data | None
    """The town's attributes, if it set any. No cell makes the town, so none can make it anew."""


def dependences_of(cells: list[Cell]) -> list[Dependence]:
    """While a cell has a syntax error, it is taken to set the names that it set at first."""
    return dependences(tuple(each.code if is_python(each.code) else each.starter for each in cells))


class Lesson:
    def __init__(self) -> None:
        self._names: Data = {}
        self._town = dict(vars(town))
        self._runs: dict[int, _Run] = {}
        self._files: dict[str, int] = {}
        """The position of the cell behind each file name."""
        self._clock = itertools.count()

    def run(self, tell: Tell, cells: list[Cell], target: int) -> int | None:
        """Run a cell after those above it. Gives the one above at which that ended, if any did."""
        found = dependences_of(cells)
        tell({"bases": [each.basis for each in found]})
        if (obstacle := self._prepare(tell, cells, target, only_needed=False)) is None:
            self._run(tell, cells[target], target, found[target].basis, is_asked=True)
        return obstacle

    def ask(
        self, tell: Tell, cells: list[Cell], target: int, place: str, journal: list[Data]
    ) -> Data:
        """Answer a request to a cell's widget, which is made first if this Python lacks it."""
        cell, basis = cells[target], dependences_of(cells)[target].basis
        if not hosting.has(place):
            if cell.shown is None or cell.shown["basis"] != basis:
                raise InputError("This widget is out of date. Run its cell again.")
            if (obstacle := self._prepare(tell, cells, target, only_needed=True)) is not None:
                raise InputError(f"This widget needs cell {obstacle + 1}, which did not finish.")
            if not self._run(tell, cell, target, basis):
                raise InputError("This widget's cell did not finish.")
        self._arrange(target + 1)
        outcome = hosting.catch_up(place, journal)
        hosting.tell_changes(tell)
        return outcome

    def _prepare(self, tell: Tell, cells: list[Cell], target: int, only_needed: bool) -> int | None:
        """Run the cells above that have not run. One that fails is in the way only if needed."""
        found = dependences_of(cells)
        needed = found[target].needs
        if impossible := [position for position in needed if cells[position].why_not]:
            return min(impossible)
        current: set[int] = set()
        for position, (cell, own) in enumerate(zip(cells[:target], found, strict=False)):
            is_welcome = not (only_needed or cell.waits_to_be_needed) and own.needs <= current
            if self._is_current(position, cell, own):
                current.add(position)
            elif position in needed or is_welcome:
                if self._run(tell, cell, position, own.basis):
                    current.add(position)
                elif position in needed or stop_button.is_set():
                    return position
        return None

    def _is_current(self, position: int, cell: Cell, dependence: Dependence) -> bool:
        run = self._runs.get(position)
        if run is None or (run.code, run.basis) != (cell.code, dependence.basis):
            return False
        return all(n in self._runs and self._runs[n].time < run.time for n in dependence.needs)

    def _arrange(self, position: int) -> None:
        """Make the names what the cells above this position left."""
        self._names.clear()
        self._names.update(readers_code.NAMES, display=display)
        vars(town).clear()
        vars(town).update(self._town)
        for above in sorted(n for n in self._runs if n < position):
            self._names |= self._runs[above].names
            vars(town).update(self._runs[above].town or {})

    def _run(
        self, tell: Tell, cell: Cell, position: int, basis: str, is_asked: bool = False
    ) -> bool:
        """Gives whether it came to its end. Unless it was asked for, its widgets stay as shown."""
        resumes = not is_asked and cell.shown is not None and cell.shown["basis"] == basis
        tell({"starts": position, "basis": basis, "resumes": resumes})
        self._runs.pop(position, None)
        hosting.forget(f"{position}-")
        self._arrange(position)
        names, attributes = dict(self._names), dict(vars(town))
        file = readers_code.file_of(cell.code, position + 1)
        self._files[file] = position
        problem = None
        try:
            with threads.in_each_pause(lambda: hosting.tell_changes(tell)):
                self._execute((lambda event: None) if resumes else tell, cell, position, file)
            if resumes and cell.shown:
                hosting.resume(f"{position}-", cell.shown["journals"])
        except KeyboardInterrupt:
            stop_button.set()
        except BaseException as error:  # sys.exit() too
            others = {name: f"Cell {n + 1}" for name, n in self._files.items() if n != position}
            problem = readers_code.explained(error, file, others)
        else:
            # A run that Stop cut short has its best solution, for the reader who asked for it.
            if is_asked or not stop_button.is_set():
                bound = {name for each in statements_in(cell.code) for name in each.binds}
                made = _changed(self._names, names, bound)
                altered = _changed(vars(town), attributes, set()) or None
                self._runs[position] = _Run(cell.code, basis, next(self._clock), made, altered)
        hosting.tell_changes(tell)
        tell({"ends": position, "problem": problem, "isStopped": stop_button.is_set()})
        return position in self._runs

    def _execute(self, tell: Tell, cell: Cell, position: int, file: str) -> None:
        outputs, pictures = Outputs(tell, str(position)), list[Any]()
        with readers_code.printing(tell), displayed_in(outputs), _verdicts(tell) as verdicts:
            try:
                with collected() as pictures:
                    value = readers_code.execute(cell.code, file, self._names)
                    if value is not None and not cell.code.rstrip().endswith(";"):
                        display(value)
            finally:
                display(*pictures)
            if cell.exercise and not verdicts:  # an answer was pasted over the line that checks it
                exec(ast.unparse(ast.parse(cell.starter).body[-1]), self._names)


LESSON = Lesson()
"""A page has one lesson, and a Python of its own."""


def _changed(now: Data, before: Data, also: set[str]) -> Data:
    return {k: v for k, v in now.items() if k in also or k not in before or before[k] is not v}


@contextlib.contextmanager
def _verdicts(tell: Tell) -> Iterator[list[str]]:
    """They go to the page apart from the prints, so that no amount of those can hide one."""
    verdicts = []

    def announce(verdict: str) -> None:
        verdicts.append(verdict)
        tell({"verdict": verdict})

    usual, exercises.announce = exercises.announce, announce
    try:
        yield verdicts
    finally:
        exercises.announce = usual
