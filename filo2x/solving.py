"""``solve``: check what the caller asks for, run it, and write what was asked."""

import math
import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from filo2x import backends
from filo2x.backends import Backend
from filo2x.backends.reference import ReferenceBackend
from filo2x.checking import check, in_brief
from filo2x.errors import InputError, SolverWarning
from filo2x.formats.files import FilePath, check_writable
from filo2x.formats.sol import check_solution_path, read_solution
from filo2x.formats.vrplib import read
from filo2x.instance import Instance, Rounding, cost_scale
from filo2x.options import (
    MOST_LAG,
    MOST_SOLVERS,
    make_parameters,
    require_number,
    require_whole,
    usable_cores,
)
from filo2x.recording.writer import Recorder
from filo2x.result import Result
from filo2x.run import Progress, Run, Stopwatch
from filo2x.supervisor import supervise
from filo2x_reference.control import StoppedError
from filo2x_reference.plugins import Plugins
from filo2x_reference.problem import Routes

OnProgress = Callable[[Progress], bool | None]


def solve(
    instance: Instance | FilePath,
    *,
    backend: str | Backend = "numba",
    solvers: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    lag: int | None = None,
    initial: Result | Sequence[Sequence[int]] | FilePath | None = None,
    rounding: Rounding | None = None,
    capacity: float | None = None,
    output: FilePath | None = None,
    plot: FilePath | None = None,
    record: FilePath | None = None,
    plugins: Plugins | None = None,
    on_progress: OnProgress | None = None,
    **parameters: float | None,
) -> Result:
    """Solve an instance with FILO2^x. Ctrl-C ends the run and returns the best solution so far.

    Args:
        instance: An ``Instance``, or a file to read.
        backend: ``"numba"``, ``"reference"``, or another of ``filo2x.backends.names()``.
        solvers: x, the number of threads. By default the usable cores, at most 10.
        iterations: Δ_CO. By default 100,000, or unbounded under a time limit.
        time_limit: Seconds for the whole solve, compilation aside.
        seed: Selects the random streams.
        lag: Orders the changes by ticket, so that any number of solvers gives the same result.
            Each change then misses the ``lag`` changes before it.
        initial: A solution to start from, in place of savings and route minimisation.
        rounding: Overrides the instance's rounding.
        capacity: For a file that states none.
        output: A ``.sol`` file to write.
        plot: A picture file to write.
        record: A file in which to record the run, for ``replay`` and ``verify``.
        plugins: Your own parts of the search, on the reference backend.
        on_progress: Called a few times a second on this thread. Return True to stop the run.
        **parameters: Any other field of ``filo2x_reference.parameters.Parameters``.

    Raises:
        InputError: For a bad instance, option or path, before any work is done.
        KeyboardInterrupt: If interrupted before there is any solution.
    """
    watch = Stopwatch()
    solvers = min(usable_cores(), 10) if solvers is None else solvers
    solvers = require_whole("solvers", solvers, 1, MOST_SOLVERS)
    lag = None if lag is None else require_whole("lag", lag, 0, MOST_LAG)
    limit = math.inf if time_limit is None else require_number("time_limit", time_limit, 0, 1e9)
    values: dict[str, Any] = parameters | {"seed": seed}
    if iterations is not None or time_limit is not None:
        values["iterations"] = iterations
    check_outputs([instance], output, plot, record)
    if plugins is not None:
        if backend != "reference":
            raise InputError('plug-ins are Python functions, so they need backend="reference"')
        backend = ReferenceBackend(plugins.parts())
    with watch.timing("read"):
        instance = load_instance(instance, rounding, capacity)
        start = None if initial is None else _initial_routes(instance, initial)
    settings = make_parameters(values, cost_scale(instance))
    with watch.timing("compile"):
        chosen = prepared(backend, on_progress)
    run = Run(instance, chosen, settings, solvers, lag, limit, watch)
    recorder = None if record is None else Recorder(record, plugins.names() if plugins else [])
    wants_stop = False

    def poll() -> None:
        nonlocal wants_stop
        progress = run.progress()
        wants_stop |= on_progress is not None and bool(on_progress(progress))
        if wants_stop and progress.best_cost is not None:
            run.control.stop()

    def work() -> Result:
        return run.execute(start, recorder)

    try:
        result = supervise(work, poll, run.control.stop)
    except StoppedError:
        raise KeyboardInterrupt from None
    write_outputs(result, output, plot)
    if recorder is not None and recorder.failure is not None:
        warnings.warn(f"the recording is incomplete: {recorder.failure}", SolverWarning, 2)
    return result


def load_instance(
    source: Instance | FilePath, rounding: Rounding | None, capacity: float | None
) -> Instance:
    if isinstance(source, str | os.PathLike):
        return read(source, rounding=rounding, capacity=capacity)
    if not isinstance(source, Instance):
        kind = type(source).__name__
        raise InputError(f"an instance must be a filo2x.Instance or a file's path, not a {kind}")
    if capacity not in (None, source.capacity):
        raise InputError("the instance has a capacity; change it with instance.replace(capacity=)")
    return source if rounding in (None, source.rounding) else source.replace(rounding=rounding)


def prepared(backend: str | Backend, on_progress: OnProgress | None) -> Backend:
    """Load a backend and compile it. A compiler cannot be stopped, so Ctrl-C leaves it running."""
    chosen = backends.load(backend)

    def poll() -> None:
        if on_progress is not None:
            on_progress(Progress("compile", 0, None, 0.0, 0.0))

    if chosen.needs_compiling():
        poll()
        supervise(chosen.prepare, poll, None)
    else:
        chosen.prepare()
    return chosen


def check_outputs(
    inputs: Sequence[object],
    output: FilePath | None,
    plot: FilePath | None,
    record: FilePath | None = None,
) -> None:
    """Refuse outputs that cannot be written, or that would overwrite an input or each other."""
    taken = [Path(path).resolve() for path in inputs if isinstance(path, str | os.PathLike)]
    for path in (output, plot, record):
        if path is not None:
            if Path(path).resolve() in taken:
                raise InputError("writing it would overwrite another file of this run", path)
            taken.append(Path(path).resolve())
    if output is not None:
        check_solution_path(output)
    if record is not None:
        check_writable(record)
    if plot is not None:
        from filo2x.plots.routes import picture_format

        picture_format(plot)


def write_outputs(result: Result, output: FilePath | None, plot: FilePath | None = None) -> None:
    if output is not None:
        result.write(output)
    if plot is not None:
        result.plot(plot)
    fleet = result.instance.vehicles
    if fleet is not None and len(result.routes) > fleet:
        message = f"the solution has {len(result.routes)} routes, but the instance has {fleet} "
        warnings.warn(message + "vehicles: FILO2 does not limit the fleet", SolverWarning, 3)


def _initial_routes(
    instance: Instance, initial: Result | Sequence[Sequence[int]] | FilePath
) -> Routes:
    path = initial if isinstance(initial, str | os.PathLike) else None
    if isinstance(initial, str | os.PathLike):
        initial = read_solution(initial).routes
    routes = initial.routes if isinstance(initial, Result) else initial
    if faults := check(instance, routes):
        raise InputError(f"the initial solution is infeasible: {in_brief(faults)}", path)
    return sorted([int(customer) for customer in route] for route in routes if len(route))
