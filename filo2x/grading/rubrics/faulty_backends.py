"""Backends with one planted fault each, for the assignment ``fault-hunt``.

Students: to read on is to spoil the hunt.
"""

import hashlib
from dataclasses import replace
from typing import NamedTuple

from filo2x.backends import Backend, Engine
from filo2x.backends.reference import ReferenceBackend
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.backend.engine import ReferenceEngine
from filo2x_reference.backend.snapshots import Edit
from filo2x_reference.local_search.descent import PlainScan
from filo2x_reference.local_search.moves import Move, Reversal, Swap
from filo2x_reference.local_search.operators import OPERATORS, TWO_OPT, Operator
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import DEPOT, Problem, Routes
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.control import Control

EXACT_FIT, SMALL_GAIN, AT_DEPOT, GIVES_UP = "exact fit", "small gain", "depot", "gives up"
OTHER_COMPONENTS = ("savings", "route estimate", "recreate", "ejection chain")


class Fault(NamedTuple):
    component: str
    cause: str


FAULTS = (
    *(Fault(component, EXACT_FIT) for component in OTHER_COMPONENTS),
    Fault("ejection chain", GIVES_UP),
    *(
        Fault(operator.name, cause)
        for operator in OPERATORS[:22]  # the paper's, so that adding one moves no student's fault
        for cause in (EXACT_FIT, SMALL_GAIN, AT_DEPOT)
        if (operator, cause) != (TWO_OPT, EXACT_FIT)
    ),
)


class _Blinkered(Operator):
    def __init__(self, sound: Operator, cause: str) -> None:
        super().__init__(sound.name)
        self._sound, self._cause = sound, cause

    def move(self, solution: Solution, i: int, j: int) -> Move | None:
        move = self._sound.move(solution, i, j)
        if not isinstance(move, Swap | Reversal) or move.delta >= 0:
            return move
        a, b = (move.a, move.b) if isinstance(move, Swap) else (move.string, move.string)
        if self._cause == SMALL_GAIN:
            missed = move.delta >= -2
        elif self._cause == AT_DEPOT:
            missed = DEPOT in (a.left, b.left)
        else:
            fills = (solution.room(b.route), -solution.room(a.route))
            missed = a.route is not b.route and a.load(solution) - b.load(solution) in fills
        return None if missed else move


class _FaultyEngine(ReferenceEngine):
    def __init__(self, problem: Problem, parameters: Parameters, fault: Fault) -> None:
        operators = [
            _Blinkered(operator, fault.cause) if operator.name == fault.component else operator
            for operator in OPERATORS
        ]
        parts = Parts(operators=tuple(operators), scan=PlainScan)
        super().__init__(problem, parameters, parts=parts)
        self._problem, self._fault = problem, fault

    def _doing(self, component: str) -> ReferenceEngine:
        problem, parameters = self._problem, self.search.parameters
        if self._fault == (component, GIVES_UP):
            parameters = replace(parameters, chain_nodes=1)
        elif self._fault == (component, EXACT_FIT):
            problem = replace(problem, capacity=max(problem.capacity - 1, *problem.demands))
        return ReferenceEngine(problem, parameters)

    def savings(self) -> Routes:
        return self._doing("savings").savings()

    def route_estimate(self) -> int:
        return self._doing("route estimate").route_estimate()

    def recreate(self, routes: Routes, customers: list[int], ticket: int) -> Edit:
        return self._doing("recreate").recreate(routes, customers, ticket)

    def eject(self, routes: Routes, cache: list[int], gamma: float) -> Edit:
        return self._doing("ejection chain").eject(routes, cache, gamma)


class FaultyBackend(ReferenceBackend):
    name = "suspect"

    def __init__(self, fault: Fault) -> None:
        super().__init__()
        self._fault = fault

    def open(
        self,
        problem: Problem,
        parameters: Parameters,
        threads: int = 1,
        control: Control | None = None,
    ) -> Engine:
        return _FaultyEngine(problem, parameters, self._fault)


def fault_of(student: str) -> Fault:
    """Stored submissions hold findings on this, so neither it nor ``FAULTS`` may change."""
    digest = hashlib.sha256(str(student).strip().casefold().encode("utf-8", "replace")).digest()
    return FAULTS[int.from_bytes(digest) % len(FAULTS)]


def suspect(student: str) -> Backend:
    """The backend in which the student with this id is to find the fault."""
    return FaultyBackend(fault_of(student))
