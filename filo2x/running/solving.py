"""``solve``: check what the caller asks for, run it, and write what was asked."""

import contextlib
import logging
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Unpack

from filo2x.backends import Backend
from filo2x.backends.abilities import (
    as_known_to,
    is_built_in,
    lacks_extended,
    require_limits,
    with_rules,
)
from filo2x.backends.reference import ReferenceBackend
from filo2x.errors import InputError, SolverWarning
from filo2x.formats.reading import Source, loaded
from filo2x.formats.solutions.forms import check_form
from filo2x.model.checking import basic_faults
from filo2x.model.distortion import warn_of_distortion, warn_of_lost_directions
from filo2x.model.fitting import fitted, require_solvable
from filo2x.model.instance import Instance, cost_scale
from filo2x.model.options import (
    split_options,
    takes_input_options,
)
from filo2x.model.plausibility import warn_of_free_arcs
from filo2x.recording.writer import Recorder
from filo2x.result import Result
from filo2x.rules.rules import Rules, RulesSource
from filo2x.running.compiling import collector_paused, compile_interruptibly, for_run
from filo2x.running.options import (
    SolveKeywords,
    checked_seconds,
    checked_team,
    chosen_search,
    make_parameters,
)
from filo2x.running.outcome import settled, unfinished
from filo2x.running.polishing import cool_start
from filo2x.running.run import Progress, Run, Stopwatch
from filo2x.running.saving import Autosave, check_outputs, hand_over, write_outputs
from filo2x.running.supervisor import supervise, termination_deferred
from filo2x.running.updating import initial_routes
from filo2x.running.watchdog import Watchdog
from filo2x.system.files import FilePath
from filo2x.system.memory import require_room_for_run
from filo2x_reference.extended.tuning import usual_iterations
from filo2x_reference.labs.plugins import Plugins
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.support.control import StoppedError

OnProgress = Callable[[Progress], bool | None]
_NO_PLUGINS = "the extended search takes no plug-ins"


@takes_input_options
def solve(
    instance: Instance | Source,
    *,
    backend: str | Backend = "numba",
    search: str | None = None,
    solvers: int | None = None,
    iterations: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    lag: int | None = None,
    initial: Result | Sequence[Sequence[int]] | FilePath | None = None,
    output: FilePath | None = None,
    plot: FilePath | None = None,
    record: FilePath | None = None,
    rules: RulesSource | None = None,
    plugins: Plugins | None = None,
    on_progress: OnProgress | None = None,
    **parameters: Unpack[SolveKeywords],
) -> Result:
    """Solve an instance with FILO2^x. Ctrl-C ends the run and returns the best solution so far.

    Args:
        instance: An ``Instance``, or anything that ``read`` takes.
        backend: ``"numba"``, ``"reference"``, or another of ``filo2x.backends.names()``.
        search: ``"extended"``, the default, for our strongest; ``"paper"`` for Algorithms 1 to 3
            with Table 1's settings; or ``"shakes"`` for the search of filo2x 0.1. Where the
            extended search lacks a parameter, a plug-in or the backend, ``shakes`` runs and warns.
        solvers: x, the number of threads. By default the usable cores, at most 10.
        iterations: Δ_CO. By default 100,000, or unbounded under a time limit. The extended
            search takes fewer below 80 customers, if the fleet is free.
        time_limit: Seconds for the whole solve, compilation aside.
        seed: Selects the random streams.
        lag: Orders the changes by ticket, so that any number of solvers gives the same result.
            Each change then misses the ``lag`` changes before it.
        initial: A solution to start from, in place of savings and route minimisation. The run
            starts cooler, and its result is never worse. Stops that are gone are dropped from it,
            new ones are inserted, and late ones are moved.
        output: A file for the solution, as for ``Result.write``. It is also saved during the run.
        plot: A picture file to write.
        record: A file in which to record the run, for ``replay`` and ``verify``.
        rules: Your own ``ruin``, ``order`` or ``tolerance``: as ``Rules``, or as a Python file or
            a module that has functions with those names.
        plugins: Your own parts of the search, on the reference backend.
        on_progress: Called a few times a second on this thread. Return True to stop the run.
        **options: The options of an input.
        **parameters: Any other field of ``filo2x_reference.model.parameters.Parameters``.

    Raises:
        InputError: For a bad instance, option or path, before any work is done.
        PluginError: If a rule cannot be compiled, or a rule or a plug-in fails.
        KeyboardInterrupt: If interrupted before there is any solution.

    An exception during the search, as from ``on_progress``, has the best solution as ``result``.
    """
    watch = Stopwatch()
    inputs, settings_given = split_options(parameters)
    solvers, lag = checked_team(solvers, lag)
    limit = checked_seconds(time_limit)
    values = {**settings_given, "search": search, "seed": seed}
    if iterations is not None or time_limit is not None:
        values["iterations"] = iterations
    check_outputs([instance, inputs.matrix, rules], output, plot, record, initial)
    with watch.timing("compile"):
        rules = None if rules is None else Rules.load(rules)
    if plugins is not None:
        if rules is not None:
            raise InputError("give rules or plug-ins, but not both")
        if backend != "reference":
            raise InputError('plug-ins are Python functions, so they need backend="reference"')
        backend = ReferenceBackend(plugins.parts())
    obstacle = lacks_extended(backend) if plugins is None else _NO_PLUGINS
    values["search"] = chosen_search(values, obstacle, rules is not None)
    with watch.timing("read"):
        instance = loaded(instance, inputs)
        for line in instance.understood:
            logging.getLogger("filo2x").info(line)
        instance = fitted(instance, make_parameters(values).search)
        require_solvable(instance)
        start = None if initial is None else initial_routes(instance, initial, inputs.encoding)
    if not is_built_in(backend):
        require_limits(backend, instance.problem())
    if output is not None:
        check_form(output, instance)
    if values["search"] == "extended":
        has_fleet = instance.vehicles is not None or instance.fewest_vehicles
        values.setdefault("iterations", usual_iterations(instance.customers, has_fleet=has_fleet))
    settings = make_parameters(values, cost_scale(instance))
    if start is not None:
        settings = cool_start(instance, start, settings)
    has_matrix, has_windows = instance.metric == "matrix", instance.windows is not None
    require_room_for_run(instance.customers + 1, has_matrix, settings, solvers, has_windows)
    warn_of_distortion(instance)
    warn_of_free_arcs(instance)
    warn_of_lost_directions(instance)
    with watch.timing("preprocess"):
        problem = instance.problem()
    with watch.timing("compile"):
        chosen = prepared(backend, on_progress, settings, problem, rules)
    note = None if rules is None else rules.as_dict()
    run = Run(instance, chosen, settings, solvers, lag, limit, watch, note)
    names = plugins.names() if plugins else []
    recorder = None if record is None else Recorder(record, names, from_initial=start is not None)
    finished: list[Result] = []
    autosave = Autosave(instance, output, start, lambda: bool(finished) or run.control.is_stopped())
    watchdog = Watchdog(run)
    wants_stop, signals = False, list[bool]()

    def poll() -> None:
        nonlocal wants_stop
        watchdog.look()
        progress = run.progress()
        wants_stop |= on_progress is not None and bool(on_progress(progress))
        if wants_stop and progress.best_cost is not None:
            run.control.stop()
        elif not run.control.is_stopped():
            autosave(progress)

    def work() -> Result:
        finished.append(settled(run.execute(problem, start, recorder), start))
        return finished[0]

    def interrupt() -> None:
        signals.append(True)
        run.control.stop()

    def search_to_the_end() -> Result:
        try:
            result = watchdog.corrected(supervise(work, poll, interrupt))
        except StoppedError:
            if start is None:
                raise KeyboardInterrupt from None
            return settled(unfinished(run, start), start)
        except BaseException as error:
            routes = run.control.routes or start
            if not finished and routes and not basic_faults(run.instance, routes):
                finished.append(settled(unfinished(run, routes), start))
            if finished:
                hand_over(error, finished[0], output, autosave.has_saved)
            raise
        # A signal that came after the last change has stopped nothing.
        return replace(result, stopped_by="interrupt") if signals else result

    if recorder is not None:
        recorder.hold(instance)
    has_files = output is not None or record is not None
    with termination_deferred(run.control.stop) if has_files else contextlib.nullcontext():
        try:
            return write_outputs(search_to_the_end(), output, plot)
        finally:
            if recorder is not None and recorder.failure is not None:
                warnings.warn(f"the recording is incomplete: {recorder.failure}", SolverWarning, 2)


def prepared(
    backend: str | Backend,
    on_progress: OnProgress | None,
    parameters: Parameters | None = None,
    problem: Problem | None = None,
    rules: Rules | None = None,
) -> Backend:
    """Load a backend, and compile what this run needs, or else every search."""
    with collector_paused():
        chosen = with_rules(backend, rules)
        if rules is not None and hasattr(chosen, "compile_rules"):  # first, since it may fail
            compile_interruptibly(chosen.compile_rules, lambda: None)
    parameters = parameters and as_known_to(chosen, parameters)

    def poll() -> None:
        if on_progress is not None:
            on_progress(Progress("compile", 0, None, 0.0, 0.0))

    prepare = for_run(chosen.prepare, parameters=parameters, problem=problem)
    if for_run(chosen.needs_compiling, parameters=parameters, problem=problem)():
        poll()
        compile_interruptibly(prepare, poll)
    else:
        with collector_paused():
            prepare()
    return chosen
