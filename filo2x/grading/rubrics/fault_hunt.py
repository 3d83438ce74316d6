"""Findings on the student's own faulty backend, and a detector that is tried on hidden ones."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

from filo2x.backends import Backend
from filo2x.backends.reference import ReferenceBackend
from filo2x.grading.rubric import Assignment, Case, Line, WrongAnswerError, require, shown
from filo2x.grading.rubrics.faulty_backends import (
    FAULTS,
    OTHER_COMPONENTS,
    Fault,
    FaultyBackend,
    fault_of,
)
from filo2x.grading.rubrics.scenes import as_routes
from filo2x.grading.submission import Submission
from filo2x.verification import twins
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes
from filo2x_reference.support.randomness import Random


def outcome(backend: Backend, component: str, problem: Problem, routes: Routes) -> object:
    """The same as ``run`` in the starter."""
    engine, everyone = backend.open(problem, Parameters()), list(range(1, problem.size))
    if component == "savings":
        return engine.savings()
    if component == "route estimate":
        return engine.route_estimate()
    if component == "recreate":
        return engine.recreate([[i for i in route if i != 1] for route in routes], [1], 0).routes
    if component == "ejection chain":
        return engine.eject(routes, everyone, 1.0).routes
    number = [operator.name for operator in OPERATORS].index(component)
    return engine.descend(routes, everyone, 1.0, number).routes


def _check_named(work: Submission, case: Case, name: str) -> None:
    """The report never gives the right answer away."""
    fault = fault_of(work["STUDENT"])
    for asked in dict.fromkeys(("COMPONENT", name)):
        if work[asked] != getattr(fault, asked.lower()):
            raise WrongAnswerError(asked, f"that of {shown(work['STUDENT'])}", shown(work[asked]))


def _check_witness(work: Submission, case: Case, most: int) -> None:
    fault, witness = fault_of(work["STUDENT"]), work["WITNESS"]
    if not (isinstance(witness, tuple) and len(witness) == 2 and isinstance(witness[0], Problem)):
        raise WrongAnswerError("WITNESS", "a Problem and its routes", shown(witness))
    problem, routes = witness[0], as_routes("WITNESS", witness[1], witness[0])
    if problem.size - 1 > most:
        raise WrongAnswerError("WITNESS", f"at most {most} customers", str(problem.size - 1))
    if not twins.is_feasible(problem, routes):
        raise WrongAnswerError("WITNESS", "feasible routes", shown(routes))
    sound, faulty = (
        outcome(backend, fault.component, problem, routes)
        for backend in (ReferenceBackend(), FaultyBackend(fault))
    )
    if sound == faulty:
        raise WrongAnswerError("WITNESS", "an input that shows the fault", "one that does not")


@dataclass(frozen=True)
class Hidden(Case):
    fault: Fault

    def describe(self) -> str:
        return f"a backend with the fault {self.fault.cause!r} in {self.fault.component}"


def _hidden(seed: int, operators: bool) -> Iterator[Hidden]:
    faults = [fault for fault in FAULTS if (fault.component not in OTHER_COMPONENTS) == operators]
    picked = Random(seed).shuffled(list(range(len(faults))))[: 4 if operators else None]
    return (Hidden(faults[number]) for number in picked)


def _check_detector(work: Submission, case: Hidden) -> None:
    got = work.run("diagnose(backend)", work["diagnose"], FaultyBackend(case.fault))
    require("diagnose(backend)", case.fault.component, got)


def _once(seed: int) -> list[Case]:
    return [Case()]


ASSIGNMENT = Assignment(
    "fault-hunt",
    "find the fault in a backend that depends on your student id",
    3,
    [
        Line(
            15,
            "Your backend's faulty component",
            functools.partial(_check_named, name="COMPONENT"),
            _once,
        ),
        Line(15, "And the fault's cause", functools.partial(_check_named, name="CAUSE"), _once),
        Line(20, "An input that shows it", functools.partial(_check_witness, most=50), _once),
        Line(10, "One of at most 9 customers", functools.partial(_check_witness, most=9), _once),
        Line(
            15,
            "Diagnosing hidden faults outside the operators",
            _check_detector,
            functools.partial(_hidden, operators=False),
        ),
        Line(
            25,
            "Diagnosing hidden faults in operators",
            _check_detector,
            functools.partial(_hidden, operators=True),
        ),
    ],
    answers=(
        "filo2x.verification.verifying.",
        "filo2x.verification.components.",
        "filo2x.conformance.",
        "filo2x.verification.twins.",
    ),
    seconds=120,
)
