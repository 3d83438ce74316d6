"""S*, as each customer's two neighbours, and the set of customers moved since.

The reference keeps a do-list from S* to S, and an undo-list back. The set does the work of both
and cannot outgrow |V|: customers that were not moved are in the same order in both solutions.
"""

from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.solution import UNSERVED, Solution, link, unlink
from filo2x.core.tours import follow
from filo2x_reference.problem import DEPOT, Routes


class Best(Struct):
    solution: Solution
    cost: int
    route_count: int
    before: Buffer[I32]
    after: Buffer[I32]
    is_moved: Buffer[bool]
    moved: Buffer[I32]
    moved_count: int

    def __init__(self, solution: Solution) -> None:
        self.solution, self.cost, self.route_count = solution, solution.cost, solution.route_count
        self.before = Buffer(solution.nodes.array["before"].copy())
        self.after = Buffer(solution.nodes.array["after"].copy())
        self.allocate(is_moved=solution.graph.size, moved=solution.graph.size)

    def routes(self) -> Routes:
        return follow(self.before.array == DEPOT, self.after.array)


@kernel
def commit(best: Best) -> None:
    """Keep the solution's logged steps, and note whom they moved."""
    s, count = best.solution, best.moved_count
    for n in range(s.steps):
        customer = s.log[n].customer
        best.moved[count] = customer
        count += not best.is_moved[customer]
        best.is_moved[customer] = True
    best.moved_count, s.steps = count, 0


@inline
def _copy_links(best: Best, vertex: int) -> None:
    node = best.solution.nodes[vertex]
    best.before[vertex], best.after[vertex] = node.before, node.after


@kernel
def catch_up(best: Best) -> None:
    """S* ← S. Links differ only at moved customers and their neighbours, old or new."""
    s = best.solution
    for n in range(best.moved_count):
        customer = best.moved[n]
        node = s.nodes[customer]
        for other in (best.before[customer], best.after[customer], node.before, node.after):
            if not best.is_moved[other]:
                _copy_links(best, other)
    for n in range(best.moved_count):
        _copy_links(best, best.moved[n])
        best.is_moved[best.moved[n]] = False
    best.moved_count, best.cost, best.route_count = 0, s.cost, s.route_count


@kernel
def fall_back(best: Best) -> None:
    """S ← S*: take the moved customers out, and put each string of them back where it was."""
    s = best.solution
    for n in range(best.moved_count):
        if s.route_of[best.moved[n]] != UNSERVED:
            unlink(s, best.moved[n])
    for n in range(best.moved_count):
        customer = right = best.moved[n]
        if best.is_moved[best.before[customer]]:
            continue
        while best.is_moved[right]:
            right = best.after[right]
        while customer != right:
            link(s, customer, best.before[customer], right)
            customer = best.after[customer]
    for n in range(best.moved_count):
        best.is_moved[best.moved[n]] = False
    best.moved_count = 0
