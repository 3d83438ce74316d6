"""The files of a run: checked before it, kept up to date during it, and written after it."""

import contextlib
import math
import os
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from filo2x.errors import InputError, SolverWarning
from filo2x.formats.pictures import picture_format
from filo2x.formats.solutions.forms import read_routes, write_routes
from filo2x.model.checking import (
    badness,
    basic_faults,
    fleet_excess,
    in_brief,
    road_faults,
    used_stand_ins,
)
from filo2x.model.instance import Instance, fewest_routes
from filo2x.result import Result
from filo2x.running.outcome import best_of
from filo2x.running.run import Progress
from filo2x.running.supervisor import finish_despite_interrupts
from filo2x.system.files import FilePath, check_writable, is_device, named_errors
from filo2x.system.hushing import hushed
from filo2x.system.rescuing import keep, rescuing
from filo2x_reference.model.problem import Routes
from filo2x_reference.support.control import StoppedError

_LEAST_SECONDS, _MOST_SECONDS = 5.0, 50.0
_PAUSE_PER_SECOND = 30
"""Between those bounds, saving takes about a thirtieth of one core."""


class UnsavedError(InputError):
    """The run is done, but one of its files is not where it was wanted."""

    result: Result


def check_outputs(
    inputs: Sequence[object],
    output: FilePath | None,
    plot: FilePath | None,
    record: FilePath | None = None,
    initial: object = None,
) -> None:
    """Refuse outputs that cannot be written, or that would overwrite an input or each other.

    Only the solution may replace the initial one, since it is never worse.
    """
    taken = [_identity(path) for path in inputs if isinstance(path, str | os.PathLike)]
    start = [_identity(initial)] if isinstance(initial, str | os.PathLike) else []
    for path, kept in ((output, []), (plot, start), (record, start)):
        if path is not None:
            if _identity(path) in taken + kept:
                raise InputError("writing it would overwrite another file of this run", path)
            taken.append(_identity(path))
            check_writable(path)
    if plot is not None:
        picture_format(plot)


def _identity(path: FilePath) -> object:
    """Two names can be one file: by a link, or by letter case on some systems."""
    with contextlib.suppress(OSError):
        if (status := Path(path).stat()).st_ino:
            return status.st_dev, status.st_ino
    with named_errors(path, "find"):
        return os.path.realpath(path)


class Autosave:
    """Writes the best solution now and then, so that a kill loses little."""

    def __init__(
        self,
        instance: Instance,
        path: FilePath | None,
        start: Routes | None,
        is_over: Callable[[], bool],
    ) -> None:
        self._instance, self._start, self._is_over = instance, start, is_over
        self._path = None if path is None or is_device(Path(path)) else path
        self._due, self._saved_cost = time.perf_counter() + _LEAST_SECONDS, math.inf
        self._has_warned = False

    def __call__(self, progress: Progress) -> None:
        began, cost = time.perf_counter(), progress.best_cost
        if self._path is None or cost is None or began < self._due or cost == self._saved_cost:
            return
        if self._save(progress.best_routes()):
            self._saved_cost = cost
        pause = _PAUSE_PER_SECOND * (time.perf_counter() - began)
        self._due = began + min(max(pause, _LEAST_SECONDS), _MOST_SECONDS)

    @property
    def has_saved(self) -> bool:
        return self._saved_cost < math.inf

    def _give_way(self) -> None:
        """Once the search is over, this save would only hold up the last one."""
        if self._is_over():
            raise StoppedError

    def _save(self, routes: Routes | None) -> bool:
        if self._path is None or routes is None or basic_faults(self._instance, routes):
            return False
        try:
            best = best_of(self._instance, routes, self._start)
            write_routes(self._path, self._instance, best, self._give_way)
        except StoppedError:
            return False
        except InputError as error:
            if not self._has_warned:
                warnings.warn(f"{error}; the run goes on, and tries again", SolverWarning, 1)
            self._has_warned = True
            return False
        return True


def hand_over(
    error: BaseException, result: Result, output: FilePath | None, has_saved: bool
) -> None:
    """Write a failed run's best solution, and put it on the exception as ``result``."""
    note = None
    if output is not None and not has_saved and _is_worth_more(Path(output), result):
        note = f"{output} is left as it was, since this run has found nothing better."
    elif output is not None:
        try:
            finish_despite_interrupts(partial(keep, output, result.write))
            note = f"The best solution so far is in {output}."
        except InputError as failure:
            note = str(failure)
    with contextlib.suppress(AttributeError):  # the caller's own exception may be frozen
        if not hasattr(error, "result"):
            error.result = result  # type: ignore[attr-defined]
        if note is not None:
            error.add_note(note)


def _is_worth_more(earlier: Path, result: Result) -> bool:
    """Any earlier file is worth more than a mere starting solution."""
    with contextlib.suppress(InputError, OSError), hushed():
        if is_device(earlier) or not earlier.stat().st_size:
            return False
        if result.iterations == 0:
            return True
        instance, routes = result.instance, read_routes(earlier, result.instance).routes
        if not basic_faults(instance, routes):
            return badness(instance, routes) <= badness(instance, result.routes)
    return False


def write_outputs(result: Result, output: FilePath | None, plot: FilePath | None = None) -> Result:
    """Returns the result, marked as interrupted if a signal came meanwhile."""
    began = time.perf_counter()
    try:
        with rescuing() as write:
            if output is not None and finish_despite_interrupts(
                partial(write, output, result.write)
            ):
                result = replace(result, stopped_by="interrupt")
            if plot is not None:
                write(plot, result.plot)
    except InputError as error:
        unsaved = UnsavedError(error.cause, error.path)
        unsaved.result = result
        raise unsaved from None
    finally:
        if output is not None or plot is not None:
            result.seconds["write"] = time.perf_counter() - began
            result.seconds["total"] = result.seconds.pop("total") + result.seconds["write"]
    _warn_of_limits(result)
    return result


def _warn_of_limits(result: Result) -> None:
    instance, routes = result.instance, result.routes
    if excess := fleet_excess(instance, routes):
        least, reason = fewest_routes(instance)
        why = "the search found no solution within the fleet"
        if instance._ignores_fleet:
            why = "FILO2 does not limit the fleet"
        elif least > (instance.vehicles or 0):
            why = f"{reason} {least}"
        warnings.warn(f"{excess}: {why}", SolverWarning, 4)
    if faults := road_faults(instance, routes):
        message = f"the search found no feasible solution, and in its best, {in_brief(faults)}"
        warnings.warn(message, SolverWarning, 4)
    if used := used_stand_ins(instance, routes):
        warnings.warn(in_brief(used), SolverWarning, 4)
