"""A hunt for the one fault in a backend. README.md is the brief."""

from filo2x import backends
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem, Routes

ASSIGNMENT = "fault-hunt"
STUDENT = "your id"

OPERATOR_NAMES = [operator.name for operator in OPERATORS]
COMPONENTS = ["savings", "route estimate", "recreate", "ejection chain", *OPERATOR_NAMES]

COMPONENT = ""  # one of COMPONENTS
CAUSE = ""  # "exact fit", "small gain", "depot" or "gives up"
WITNESS = (Problem(x=[0, 3, 6], y=[0, 4, 0], demands=[0, 1, 1], capacity=1), [[1], [2]])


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


def diagnose(backend: backends.Backend) -> str:
    """The name of the faulty component, for any backend with one fault of these kinds."""
    raise NotImplementedError
