"""S*, as each customer's two neighbours, and the set of customers moved since.

The reference keeps a do-list from S* to S, and an undo-list back. The set does the work of both
and cannot outgrow |V|: customers that were not moved are in the same order in both solutions.
"""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.solution import UNSERVED, Solution, link, unlink
from filo2x.core.model.tours import follow
from filo2x.core.support.customer_set import CustomerSet, add, empty
from filo2x_reference.model.problem import DEPOT, Routes


class Best(Struct):
    solution: Solution
    cost: int
    route_count: int
    before: Buffer[I32]
    after: Buffer[I32]
    moved: CustomerSet

    def __init__(self, solution: Solution) -> None:
        self.solution, self.cost, self.route_count = solution, solution.cost, solution.route_count
        self.before = Buffer(solution.nodes.array["before"].copy())
        self.after = Buffer(solution.nodes.array["after"].copy())
        self.moved = CustomerSet(solution.graph.size)

    def routes(self) -> Routes:
        return follow(self.solution.graph, self.before.array == DEPOT, self.after.array)


@kernel
def commit(best: Best) -> None:
    """Keep the solution's logged steps, and note whom they moved."""
    s = best.solution
    for n in range(s.steps):
        add(best.moved, s.log[n].customer)
        add(s.edited, s.log[n].customer)
    s.steps = 0


@inline
def _copy_links(best: Best, vertex: int) -> None:
    node = best.solution.nodes[vertex]
    best.before[vertex], best.after[vertex] = node.before, node.after


@kernel
def catch_up(best: Best) -> None:
    """S* ← S. Links differ only at moved customers and their neighbours, old or new."""
    s, moved = best.solution, best.moved
    for n in range(moved.count):
        customer = moved.members[n]
        node = s.nodes[customer]
        for other in (best.before[customer], best.after[customer], node.before, node.after):
            if not moved.has[other]:
                _copy_links(best, other)
    for n in range(moved.count):
        _copy_links(best, moved.members[n])
    empty(moved)
    best.cost, best.route_count = s.cost, s.route_count


@kernel
def fall_back(best: Best) -> None:
    """S ← S*: take the moved customers out, and put each string of them back where it was."""
    s, moved = best.solution, best.moved
    for n in range(moved.count):
        if s.route_of[moved.members[n]] != UNSERVED:
            unlink(s, moved.members[n])
    for n in range(moved.count):
        customer = right = moved.members[n]
        if moved.has[best.before[customer]]:
            continue
        while moved.has[right]:
            right = best.after[right]
        while customer != right:
            link(s, customer, best.before[customer], right)
            customer = best.after[customer]
    empty(moved)
