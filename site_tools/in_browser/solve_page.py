"""What the page that solves may ask for. ``given`` is its input: see ``users_files``."""

import base64
import math
import time
from collections.abc import Callable
from typing import Any

import filo2x
from filo2x.errors import InputError
from filo2x.formats.solutions.stop_table import finite
from filo2x.formats.tables.template import as_template
from filo2x.running.run import Progress
from filo2x_reference.model.problem import Routes

from . import form, plans
from .readers_code import Tell
from .users_files import described, hearing, reading_of

Data = dict[str, Any]

_SEARCH_PER_PICTURE = 20
"""The search gets so many times the time that it takes to send the page its routes."""


def prepare(tell: Tell) -> None:
    """Importing this module was the work."""


def read(tell: Tell, given: Data) -> Data:
    return described(reading_of(given))


def solve(tell: Tell, given: Data, settings: Data) -> Data:
    """Tells of its progress, and now and then of the best routes."""
    reading, shown_cost, next_picture = reading_of(given), None, -math.inf

    def on_progress(progress: Progress) -> None:
        nonlocal shown_cost, next_picture
        began, cost = time.perf_counter(), progress.best_cost
        names = ("phase", "iterations", "seconds", "fraction")
        event = {name: getattr(progress, name) for name in names} | {"cost": cost and finite(cost)}
        if cost != shown_cost and began >= next_picture and (routes := progress.best_routes()):
            tell(event | {"routes": routes})
            shown_cost = cost
            next_picture = began + _SEARCH_PER_PICTURE * (time.perf_counter() - began)
        else:
            tell(event)

    try:
        instance, keywords = reading.solvable(), form.keywords_of(settings)
        if keywords.keys().isdisjoint(("time_limit", "iterations")):
            keywords["time_limit"] = form.usual_seconds(instance)
        with hearing(heard := list(reading.warnings)):
            result = filo2x.solve(instance, solvers=1, lag=0, on_progress=on_progress, **keywords)
    except InputError as error:
        return {"refusal": reading.worded(str(error))}
    return {
        "routes": result.routes,
        "cost": finite(result.cost),
        "iterations": result.iterations,
        "seconds": result.seconds["total"] - result.seconds["compile"],
        "ending": result.stopped_by,
        "warnings": list(map(reading.worded, heard[len(reading.warnings) :])),
    }


def report(tell: Tell, given: Data, routes: Routes) -> Data:
    reading = reading_of(given)
    return plans.report(reading.solvable(), routes, reading.choices.findings.units)


def write(tell: Tell, given: Data, routes: Routes, suffix: str) -> str:
    return plans.written(reading_of(given).solvable(), routes, suffix)


def template(tell: Tell) -> str:
    return base64.b64encode(as_template()).decode()


ACTIONS: dict[str, Callable[..., object]] = {
    each.__name__: each for each in (prepare, read, solve, report, write, template)
}
