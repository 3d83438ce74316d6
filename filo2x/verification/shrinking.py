"""A failing call of a component, cut down to few customers."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from filo2x.backends import Backend
from filo2x.backends.abilities import open_engine
from filo2x.errors import InputError
from filo2x.model.instance import Instance
from filo2x.verification.calls import Call, blaming
from filo2x.verification.mismatch import MismatchError
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.model.metrics import costs_of
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Metric, Problem, limits_used
from filo2x_reference.model.rules import RuleSet

SECONDS = 3.0
_IN_THE_PLANE = {Metric.ROUNDED: "euclidean", Metric.CEILING: "ceiling", Metric.ATT: "att"}


@dataclass(frozen=True)
class FailingCall:
    """``method(*arguments.values())`` fails on ``backend.open(problem, parameters)``."""

    problem: Problem
    parameters: Parameters
    method: str
    arguments: dict[str, Any]

    @property
    def instance(self) -> Instance | None:
        """The problem in the search's units, for the stepper. None if it has limits."""
        problem = self.problem
        if limits_used(problem):
            return None
        given: dict[str, Any] = {"demands": list(problem.demands), "capacity": problem.capacity}
        if problem.metric in _IN_THE_PLANE:
            given["coordinates"] = list(zip(problem.x, problem.y, strict=True))
            given["metric"] = _IN_THE_PLANE[problem.metric]
        else:
            cost, vertices = costs_of(problem).between, range(problem.size)
            given["distances"] = [[cost(i, j) for j in vertices] for i in vertices]
        return Instance(**given, rounding="round", name="the failing case")


def shrunk(
    failing: FailingCall, mismatch: MismatchError, backend: Backend, rules: RuleSet
) -> tuple[FailingCall, MismatchError]:
    """Drop ever smaller blocks of customers, as long as the call fails in the same way."""
    deadline, block = time.monotonic() + SECONDS, failing.problem.size // 2
    while block:
        before = end = failing.problem.size
        while end > 1 and time.monotonic() < deadline:
            start = max(end - block, 1)
            smaller = _only(failing, [*range(start), *range(end, failing.problem.size)])
            found = None if smaller is None else _mismatch_of(smaller, backend, rules)
            if smaller and found and (found.__cause__ is None) == (mismatch.__cause__ is None):
                failing, mismatch = smaller, found
            end = start
        if block > 1 or failing.problem.size == before:
            block //= 2
    return failing, mismatch


def _mismatch_of(failing: FailingCall, backend: Backend, rules: RuleSet) -> MismatchError | None:
    reference = ReferenceEngine(failing.problem, failing.parameters, rules=rules)
    try:
        with blaming("open"):
            engine = open_engine(backend, failing.problem, failing.parameters, 2)
        Call(failing.method, failing.arguments).compare(reference, engine)
    except MismatchError as mismatch:
        return mismatch if mismatch.call else None
    except InputError:  # a backend may refuse a problem
        return None
    return None


def _only(failing: FailingCall, kept: list[int]) -> FailingCall | None:
    """The same on these vertices, numbered anew. None if the call needs one of the others."""
    number = {vertex: n for n, vertex in enumerate(kept)}

    def renumbered(vertices: list[int]) -> list[int]:
        return [number[vertex] for vertex in vertices if vertex in number]

    def taken(values: Sequence[Any]) -> list[Any]:
        return [values[vertex] for vertex in kept] if len(values) else []

    arguments = dict(failing.arguments)
    for name, value in failing.arguments.items():
        if name == "routes":
            arguments[name] = sorted(filter(None, map(renumbered, value)))
        elif name in ("cache", "customers"):
            arguments[name] = renumbered(value)
        elif name in ("vertex", "seed"):
            arguments[name] = number.get(value)
    if len(kept) < 2 or None in arguments.values():
        return None
    whole = failing.problem
    per_vertex = ("x", "y", "z", "demands", "service_times", "windows")
    changes: dict[str, Any] = {name: taken(getattr(whole, name)) for name in per_vertex}
    if len(whole.matrix):
        changes["matrix"] = [whole.matrix[i * whole.size + j] for i in kept for j in kept]
    return replace(failing, problem=replace(whole, **changes), arguments=arguments)
