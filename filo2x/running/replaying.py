"""``replay``: repeat a recorded run."""

import warnings
from dataclasses import replace
from typing import Unpack

from filo2x.backends import Backend, Solver
from filo2x.backends.abilities import is_built_in, lacks_extended, lacks_limits, open_engine
from filo2x.errors import InputError, SolverWarning
from filo2x.formats.reading import Source
from filo2x.formats.solutions.forms import check_form
from filo2x.model.checking import basic_faults, in_brief
from filo2x.model.instance import Instance
from filo2x.model.options import (
    InputKeywords,
    InputOptions,
    takes_input_options,
)
from filo2x.recording.layout import Setup
from filo2x.recording.reader import Recording
from filo2x.recording.verdicts import Follower
from filo2x.result import Result
from filo2x.running.options import usable_cores
from filo2x.running.outcome import settled
from filo2x.running.run import Stopwatch, make_result
from filo2x.running.saving import check_outputs, write_outputs
from filo2x.running.solving import OnProgress, prepared
from filo2x.system.files import FilePath
from filo2x.system.memory import require_room_for_run


class ReplayError(InputError):
    """A backend does not reach the verdict that a recording holds."""


def _lacking(backend: str | Backend, setup: Setup, instance: Instance) -> str | None:
    """The rules ``ruin`` and ``order`` only make changes, so a replay does not miss them."""
    if setup.rules is not None and setup.rules["tolerance"] is not None:
        return "a rule of the user's decided which changes to accept"
    if setup.search != "extended" or is_built_in(backend):
        return None
    return lacks_extended(backend) or lacks_limits(backend, instance.problem())


@takes_input_options
def replay(
    instance: Instance | Source,
    recording: FilePath,
    *,
    backend: str | Backend = "numba",
    output: FilePath | None = None,
    plot: FilePath | None = None,
    on_progress: OnProgress | None = None,
    **options: Unpack[InputKeywords],
) -> Result:
    """Repeat a run from its recorded changes, to the same routes.

    The backend redoes every synchronisation, and must reach each recorded verdict. A run made
    with plug-ins or a ``tolerance`` rule, or by a release with another search, is replayed from its
    verdicts instead. That, and a recording that was cut short, give a ``SolverWarning``.

    The options of the input default to what was recorded, but a matrix must be given again.

    Args:
        instance: The instance that was solved, anything that ``read`` takes, or the recording.
        recording: A file written by ``solve(record=...)``.
        backend: Any backend, whichever made the recording.
        output: A file for the solution, as for ``Result.write``.
        plot: A picture file to write.
        on_progress: Is told if the backend has to be compiled first.
        **options: The options of an input.

    Raises:
        InputError: If the recording is damaged, is for another instance, or does not repeat.
    """
    watch, inputs = Stopwatch(), InputOptions.of(options)
    check_outputs([instance, recording, inputs.matrix], output, plot)
    with watch.timing("read"):
        recorded = Recording(recording)
        instance = recorded.instance_from(instance, inputs)
    if output is not None:
        check_form(output, instance)
    setup, count = recorded.setup, 0
    replayed: Solver | Follower
    if obstacle := setup.obstacle() or _lacking(backend, setup, instance):
        warnings.warn(f"{recording}: replayed from its verdicts, as {obstacle}", SolverWarning, 2)
        replayed = Follower(instance, recorded.start)
    else:
        parameters = recorded.parameters()
        has_matrix, has_windows = instance.metric == "matrix", instance.windows is not None
        require_room_for_run(instance.customers + 1, has_matrix, parameters, 1, has_windows)
        with watch.timing("compile"):
            chosen = prepared(backend, on_progress, parameters)
        with watch.timing("preprocess"):
            engine = open_engine(chosen, instance.problem(), parameters, usable_cores())
        replayed, setup = (
            engine.solver(recorded.start, recorded.budget),
            replace(setup, backend=chosen.name),
        )
    with watch.timing("coreopt"):
        for change, verdict in recorded:
            if isinstance(replayed, Follower):
                replayed.follow(change, verdict)
            else:
                try:
                    reached = replayed.process(change)
                except ValueError as error:
                    raise recorded.damaged(f"change {count}: {error}") from None
                if reached != verdict:
                    cause = f"change {count} is recorded as {verdict.name}, but the {setup.backend}"
                    raise ReplayError(f"{cause} backend finds {reached.name}", recording)
            count += 1
    if not recorded.is_whole:
        how = " and ends in zeros, as after a power cut" if recorded.ends_in_zeros else ""
        message = (
            f"{recording}: the recording is cut short{how}; replayed its {count:,} whole changes"
        )
        warnings.warn(message, SolverWarning, 2)
    routes, summary = replayed.best_routes(), replayed.summary()
    if faults := basic_faults(instance, routes):
        raise recorded.damaged(f"its verdicts lead to an infeasible solution: {in_brief(faults)}")
    result = make_result(
        instance, setup, routes, [replace(summary, finished=recorded.is_whole)], watch
    )
    result = settled(result, recorded.start if setup.from_initial else None)
    if write_outputs(result, output, plot) is not result:
        raise KeyboardInterrupt  # only now, since the files had to be finished
    return result
