"""What to show of a failing call: its input, and the move at which a descent goes astray."""

import textwrap
from typing import Any

from filo2x.backends import Backend
from filo2x.backends.abilities import open_engine
from filo2x.verification import twins
from filo2x.verification.calls import Call
from filo2x.verification.mismatch import MismatchError
from filo2x.verification.shrinking import FailingCall, shrunk
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.backend.snapshots import Edit
from filo2x_reference.local_search.arcs import Arcs
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.model.rules import RuleSet
from filo2x_reference.model.search import Search
from filo2x_reference.model.solution import Solution
from filo2x_reference.model.trace import Event, MoveApplied

_ARCS_TRIED_UP_TO = 400
"""Of a larger problem, the backend's arc is not looked for."""


def explained(
    mismatch: MismatchError,
    problem: Problem,
    parameters: Parameters,
    backend: Backend,
    rules: RuleSet,
) -> MismatchError:
    """A component's mismatch on a smaller case, with details. Any other is returned as it is."""
    if mismatch.call is None:
        return mismatch
    failing = FailingCall(problem, parameters, mismatch.call.method, mismatch.call.arguments)
    failing, mismatch = shrunk(failing, mismatch, backend, rules)
    size = f"{failing.problem.size - 1:,} of its {problem.size - 1:,} customers"
    given = ", ".join(f"{name}={value}" for name, value in failing.arguments.items())
    details = {"case": f"{size}, numbered anew" if failing.problem is not problem else size}
    details["call"] = f"{failing.method}({given})"
    if failing.method == "descend" and mismatch.__cause__ is None:
        details |= _parting_move(failing, backend)
    mismatch.failing = failing
    mismatch.details = {label: textwrap.shorten(text, 300) for label, text in details.items()}
    return mismatch


def _parting_move(failing: FailingCall, backend: Backend) -> dict[str, str]:
    """Without the backend's actions, only the first move can be told."""
    events: list[Event] = []
    call, routes = Call(failing.method, failing.arguments), failing.arguments["routes"]
    reference = ReferenceEngine(failing.problem, failing.parameters, trace=events.append)
    call.on(reference)
    try:
        got = call.answer_of(open_engine(backend, failing.problem, failing.parameters, 2))
    except MismatchError:  # a backend that keeps state may fail otherwise this time
        return {}
    moves = [event for event in events if isinstance(event, MoveApplied)]
    rest = got.actions if isinstance(got, Edit) else ()
    while moves and rest[: len(moves[0].actions)] == moves[0].actions:
        agreed = moves.pop(0).actions
        routes, rest = twins.applied(routes, agreed), rest[len(agreed) :]
    if isinstance(got, Edit) and not moves and not rest:
        return {}
    details = {"routes": str(routes), "its move": "the reference finds no improving move"}
    if moves:
        arc = f"arc ({moves[0].i}, {moves[0].j})"
        details["its move"] = f"the reference takes {arc}, with delta {moves[0].delta}"
    if not rest and (isinstance(got, Edit) or got == routes):
        details["your move"] = "none"
    elif failing.problem.size <= _ARCS_TRIED_UP_TO:
        details |= _backends_move(reference.search, failing, routes, rest, got)
    return details


def _backends_move(
    search: Search, failing: FailingCall, routes: Routes, actions: tuple[Any, ...], got: Any
) -> dict[str, str]:
    """The arc whose move starts these actions, or gives these routes."""
    solution, operator = Solution(search, routes), OPERATORS[failing.arguments["operator"]]
    for i, j in sorted(Arcs(search, 1.0).around(solution, set(search.customers))):
        if (move := operator.move(solution, i, j)) is None:
            continue
        fits = move.fits(solution)
        move.apply(solution)
        made = tuple(solution.do_list)
        is_it = bool(made) and (actions[: len(made)] == made or solution.routes() == got)
        solution.undo()
        if is_it:
            overload = "" if fits else ", and which overloads a route"
            return {"your move": f"arc ({i}, {j}), whose true delta is {move.delta}{overload}"}
    return {}
