"""A model answer to the assignment fault-hunt."""

import random
from collections.abc import Iterator
from dataclasses import replace

from filo2x import backends
from filo2x.grading import suspect
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes

ASSIGNMENT = "fault-hunt"
STUDENT = "your id"

OPERATOR_NAMES = [operator.name for operator in OPERATORS]
COMPONENTS = ["savings", "route estimate", "recreate", "ejection chain", *OPERATOR_NAMES]


def run(backend: backends.Backend, component: str, problem: Problem, routes: Routes) -> object:
    """What one component makes of an input. The grader tries your witness in just this way."""
    engine, everyone = backend.open(problem, Parameters()), list(range(1, problem.size))
    if component == "savings":
        return engine.savings()
    if component == "route estimate":
        return engine.route_estimate()
    if component == "recreate":  # of customer 1
        return engine.recreate([[i for i in route if i != 1] for route in routes], [1], 0).routes
    if component == "ejection chain":
        return engine.eject(routes, everyone, 1.0).routes
    return engine.descend(routes, everyone, 1.0, OPERATOR_NAMES.index(component)).routes


def trials(count: int) -> Iterator[tuple[Problem, Routes]]:
    """Small numbers, so that small gains and exact fits are common."""
    rng = random.Random(0)
    for _ in range(count):
        x, y = ([rng.randrange(14) for _ in range(10)] for _ in "xy")
        demands, cut = [0, *(rng.randint(1, 2) for _ in range(9))], rng.randint(3, 5)
        routes = [list(range(1, cut + 1)), list(range(cut + 1, 10))]
        heaviest = max(sum(demands[i] for i in route) for route in routes)
        yield Problem(x, y, demands, heaviest + rng.choice([0, 0, 1, 3])), routes


def differs(backend: backends.Backend, component: str, problem: Problem, routes: Routes) -> bool:
    sound = backends.load("reference")
    return run(backend, component, problem, routes) != run(sound, component, problem, routes)


def cause(backend: backends.Backend, component: str) -> str:
    """Take away one possible cause at a time, and see whether the fault stays."""
    never_full = [
        (replace(p, demands=[2 * q for q in p.demands], capacity=2 * p.capacity + 1), routes)
        for p, routes in trials(300)
    ]
    if not any(differs(backend, component, *trial) for trial in never_full):
        return "exact fit"
    if component == "ejection chain":
        return "gives up"
    # At this scale, a gain of 1 or 2 is very rare.
    large = [
        (replace(p, x=[1e6 * x + x**3 for x in p.x], y=[1e6 * y + y**4 for y in p.y]), routes)
        for p, routes in never_full[:100]
    ]
    return "depot" if sum(differs(backend, component, *t) for t in large) > 10 else "small gain"


def diagnose(backend: backends.Backend) -> str:
    """The name of the faulty component, for any backend with one fault of these kinds."""
    return next(c for trial in trials(500) for c in COMPONENTS if differs(backend, c, *trial))


COMPONENT = diagnose(suspect(STUDENT))
CAUSE = cause(suspect(STUDENT), COMPONENT)
WITNESS = next(t for t in trials(500) if differs(suspect(STUDENT), COMPONENT, *t))
