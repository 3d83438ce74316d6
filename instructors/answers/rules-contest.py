"""A model answer to the assignment rules-contest."""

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

MOST = 15
TRIES = 5
POOL = 50


def detour(view: View, i: int) -> int:
    left, right = view.before(i), view.after(i)
    return view.cost(left, i) + view.cost(i, right) - view.cost(left, right)


def waste(view: View, i: int) -> int:
    """How much longer i's two edges are than the shortest two that it could have."""
    shortest = view.cost(i, view.neighbor(i, 0)) + view.cost(i, view.neighbor(i, 1))
    return view.cost(view.before(i), i) + view.cost(i, view.after(i)) - shortest


def ruin(view: View, seed: int, count: int) -> None:
    """Aim as notebook 12 does. There, take near customers with large detours, some in pairs."""
    drawn = [1 + view.below(view.customers) for _ in range(TRIES)]
    drawn.insert(0, seed)
    seed = max(drawn, key=lambda i: waste(view, i))
    ranked = []
    for k in range(POOL):
        i = view.neighbor(seed, k)
        ranked.append((-(detour(view, i) + 1) * view.uniform() / (1 + 0.15 * k), i))
    view.remove(seed)
    for _, i in sorted(ranked):
        if view.removed < MOST:
            view.remove(i)
        if view.removed < MOST and view.below(2) == 0:
            view.remove((view.after(i) if view.below(2) else view.before(i)) or i)


def order(view: View, customer: int) -> float:
    """Far customers first: they are the dearest to leave without room."""
    return -view.cost(0, customer)
