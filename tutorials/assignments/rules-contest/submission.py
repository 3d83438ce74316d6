"""Rules for a very short run. README.md is the brief."""

from filo2x import View

ASSIGNMENT = "rules-contest"
STUDENT = "your id"

# The grader runs filo2x.solve with these. They are here for your own experiments.
OPTIONS = {
    "search": "paper",
    "solvers": 1,
    "lag": 0,
    "iterations": 500,
    "max_actions": 30,  # a removal and an insertion for each of 15 customers
    "omega_base": 15,
    "gamma_base": 0,  # no local search
    "routemin_iterations": 0,
    "initial_temperature": 3,
    "final_temperature": 1,
    "neighbors": 60,
    "savings_neighbors": 60,
}


def ruin(view: View, seed: int, count: int) -> None:
    """Remove at most 15 customers. For now: the seed, and those nearest to it."""
    view.remove(seed)
    for k in range(count - 1):
        view.remove(view.neighbor(seed, k))


def order(view: View, customer: int) -> float:
    """The customer with the least number goes back first. For now: a random order."""
    return view.uniform()


def tolerance(cost: float, best: float, progress: float, usual: float) -> float:
    """How much dearer than ``cost`` the new solution may be. For now: as in annealing."""
    return usual
