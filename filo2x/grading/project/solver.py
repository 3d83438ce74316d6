"""``own_solver``: what a student calls to check, run and watch the solver that they have built."""

import functools
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filo2x.errors import InputError
from filo2x.grading.project import comparison
from filo2x.grading.project.assembly import AssembledSolver, parts_of
from filo2x.grading.project.written import Written
from filo2x.grading.project.written_parts import OWN_PARTS, written_parts
from filo2x.model.instance import Instance
from filo2x.model.ranges import require_whole
from filo2x.system.files import FilePath
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Routes
from filo2x_reference.model.search import Search
from filo2x_reference.parallel import parallel_core_optimization

if TYPE_CHECKING:
    from filo2x.widgets.lab.opening import ParallelLab

_BY_OWN_RULES = ("runs by your own rules", "FAILS")


class OwnSolver:
    """What ``own_solver`` returns. Print it to see whose each part is, and how it fares."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._parts = parts = written_parts(folder)
        self._work = {part: work for part, work in parts.items() if isinstance(work, Written)}
        self._absent = {part: why for part, why in parts.items() if isinstance(why, str)}

    @property
    def yours(self) -> list[str]:
        """The parts that are written. The reference stands in for the others."""
        return list(self._work)

    @functools.cached_property
    def differences(self) -> dict[str, str]:
        """For each part that leaves the reference's steps, where it first does."""
        together = comparison.difference(self._work) if self._work else ""
        if not together:
            return {}
        alone = {part: comparison.difference({part: work}) for part, work in self._work.items()}
        return {part: text for part, text in alone.items() if text} or {"together": together}

    @property
    def in_step(self) -> bool:
        """Whether every file loads, and the solver takes the reference's steps."""
        return not self.differences and not any("BROKEN" in why for why in self._absent.values())

    def solve(
        self, instance: Instance, solvers: int = 3, *, lag: int | None = None, **parameters: Any
    ) -> Routes:
        """Run savings, and then so many solvers on threads. Returns the best routes.

        Args:
            instance: As from ``filo2x.read`` or ``filo2x.generate``.
            solvers: How many.
            lag: Orders the changes by ticket, so that the run can be repeated.
            **parameters: Fields of ``Parameters``. Here ``iterations`` is 100 by default.
        """
        count = require_whole("solvers", solvers, 1, 64)
        lag = None if lag is None else require_whole("lag", lag, 0, 1000)
        parameters.setdefault("iterations", 100)
        try:
            settings = Parameters(**parameters)
        except (TypeError, ValueError) as error:
            raise InputError(str(error)) from None
        if settings.search != "paper":
            raise InputError("your own solver runs the paper's search")
        search, parts = Search(instance.problem(), settings), parts_of(self._work)
        solver = functools.partial(AssembledSolver, self._work)
        first, *_ = parallel_core_optimization(
            search, parts.construct(search), parts, count, lag, make=solver
        )
        return first.state.best.solution.routes()

    def lab(self, instance: Instance | None = None, **options: Any) -> "ParallelLab":
        """The parallel lab, on this solver. It takes the arguments of ``parallel_lab``."""
        from filo2x.widgets import parallel_lab

        solver = functools.partial(AssembledSolver, self._work)
        return parallel_lab(instance, parts=parts_of(self._work), solver=solver, **options)

    def __repr__(self) -> str:
        rows = []
        for part in self._parts:
            if part in self._work:
                file = self._work[part].path.relative_to(self._folder).as_posix()
                good, bad = _BY_OWN_RULES if part in OWN_PARTS else ("agrees", "DIFFERS")
                whose = f"yours      {file}: {bad if part in self.differences else good}"
            else:
                whose = f"reference  {self._absent[part]}"
            rows.append(f"{part:16} {whose}")
            if part in self.differences:
                rows.append(textwrap.indent(self.differences[part], "    "))
        return "\n".join([*rows, "", self._verdict()])

    def _verdict(self) -> str:
        count = f"{len(self._work)} of {len(self._parts)} parts are yours."
        if "together" in self.differences:
            return f"{count} Each agrees alone, but together {self.differences['together']}"
        if self.differences:
            return f"{count} Your solver does not take the reference's steps."
        if not self._work:
            return f"{count} So far this is the reference."
        if own := self._work.keys() & OWN_PARTS.keys():
            rest = "" if own == self._work.keys() else " Your other parts agree with the reference."
            return f"{count} With {comparison.SOLVERS} solvers, it runs by your own rules.{rest}"
        same = f"all {len(comparison.reference_steps())} of the reference's steps"
        return f"{count} With {comparison.SOLVERS} solvers, yours takes {same}."


def own_solver(folder: FilePath = ".") -> OwnSolver:
    """A parallel solver from your answers in a folder, with the reference for the missing parts.

    The answers are read afresh, and run in this process with no limits.

    Raises:
        InputError: If there is no such folder, or it has two answers to one assignment.
    """
    return OwnSolver(Path(folder).expanduser())
