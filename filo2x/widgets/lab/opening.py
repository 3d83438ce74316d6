"""Opening the parallel lab."""

from collections.abc import Iterable
from typing import Any

from filo2x.backends.protocol import MOST_LAG
from filo2x.errors import InputError
from filo2x.formats.reading import Source
from filo2x.model.instance import Instance
from filo2x.model.ranges import require_whole
from filo2x.rules.rules import Rules, RulesSource
from filo2x.stepping.rule_parts import parts_with
from filo2x.system.files import FilePath
from filo2x.widgets.lab.frames import MOST_SOLVERS
from filo2x.widgets.lab.recording import RecordedLab
from filo2x.widgets.lab.setup import SolverFactory, rules_named, set_up
from filo2x.widgets.lab.widget import ParallelLab
from filo2x.widgets.scene import GivenRoutes
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.solver import Solver

__all__ = ["ParallelLab", "parallel_lab"]


def parallel_lab(
    instance: Instance | Source | None = None,
    solvers: int = 3,
    recording: FilePath | None = None,
    *,
    routes: GivenRoutes = None,
    lag: int | None = None,
    first: int = 0,
    changes: int = 60,
    most_customers: int = 200,
    most_moved: int | None = None,
    without: str | Iterable[str] = (),
    parts: Parts | Rules | None = None,
    solver: SolverFactory = Solver,
    rules: RulesSource | None = None,
    **parameters: Any,
) -> ParallelLab:
    """Schedule the solvers and the dispatcher yourself, or play a recording of a run on threads.

    Args:
        instance: An ``Instance``, or a file or table to read. By default, a town of 16 customers.
        solvers: How many. A recording has its own number.
        recording: A file written by ``solve(record=...)``.
        routes: The solution that all solvers start from. By default, savings.
        lag: Orders the changes by ticket, as in ``solve``.
        first: The number of the recording's first change to play.
        changes: How many of its changes to play.
        most_customers: Of a larger instance, so many customers near the depot are scheduled.
        most_moved: Keeps each change to so many customers. In the town it is 2 by default,
            unless you give ``rules``.
        without: The rules of the schema to switch off: "order", "stream", "undo", "check".
        parts: Your own parts of the search.
        solver: Your own subclass of ``Solver``, or a function with the same four arguments.
        rules: Your own ``ruin``, ``order`` or ``tolerance``, as for ``solve``.
        **parameters: Fields of ``Parameters``. Here ``iterations`` is 1,000 by default.
    """
    off = rules_named(without)
    if recording is not None:
        if instance is None:
            raise InputError("to play a recording, give the instance that it was made on")
        given = (routes, lag, most_moved, parts, rules)
        if any(each is not None for each in given) or parameters or off or solver is not Solver:
            raise InputError("a recording has its own routes, lag and parameters, and its solvers")
        first = require_whole("first", first, 0, 2**53)
        count = require_whole("changes", changes, 1, 500)
        return ParallelLab(RecordedLab(instance, recording, first, count))
    if parts is not None and not isinstance(parts, Parts | Rules):
        raise InputError(f"parts must be a Parts or Rules, not {parts!r:.80}")
    if not callable(solver):
        raise InputError(f"solver must be a class or a function, not {solver!r:.80}")
    setup = set_up(
        instance,
        require_whole("solvers", solvers, 1, MOST_SOLVERS),
        parameters,
        routes=routes,
        lag=None if lag is None else require_whole("lag", lag, 0, MOST_LAG),
        most_customers=most_customers,
        most_moved=None if most_moved is None else require_whole("most_moved", most_moved, 1, 1000),
        without=off,
        parts=parts_with(parts, rules),
        solver=solver,
    )
    return ParallelLab(setup)
