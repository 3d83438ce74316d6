"""What a compiled rule can see and do. These kernels are compiled into the rule, not the core.

They take and give labels, as the reference's view does. Each checks its arguments, and raises if
they are bad. No message is needed, because the reference repeats a call that has failed.
"""

from filo2x.core.machine.atomics import acquire
from filo2x.core.machine.jit import inline, kernel
from filo2x.core.machine.scalars import unlikely
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model import costs
from filo2x.core.model.neighbors import Neighbors
from filo2x.core.model.solution import Route, Solution
from filo2x.core.support import randomness
from filo2x.core.support.customer_set import CustomerSet, add
from filo2x.core.support.randomness import Random
from filo2x_reference.model.problem import DEPOT
from filo2x_reference.shaking.view import LARGEST_BOUND


class View(Struct):
    solution: Solution
    neighbors: Neighbors
    rng: Random
    stop: Buffer[int]
    chosen: CustomerSet
    may_remove: bool
    past_depot: Buffer[I32]
    """For each row of neighbours, the index after the depot's, or 0 until it is needed."""

    def __init__(
        self, solution: Solution, neighbors: Neighbors, rng: Random, stop: Buffer[int]
    ) -> None:
        self.solution, self.neighbors, self.rng, self.stop = solution, neighbors, rng, stop
        self.chosen = CustomerSet(solution.graph.size)
        self.reserve(past_depot=solution.graph.size)


@inline
def _require(view: View, is_right: bool) -> None:
    """Every use of the view comes through here, so that a rule's endless loop can be ended."""
    if unlikely((not is_right) | (acquire(view.stop, 0) != 0)):
        raise ValueError


@inline
def _vertex(view: View, label: int, least: int) -> int:
    _require(view, (least <= label) & (label < view.solution.graph.size))
    return view.solution.graph.vertex[label]


@inline
def _route(view: View, i: int) -> Route:
    return view.solution.routes[view.solution.route_of[_vertex(view, i, 1)]]


@kernel
def _find_depot(view: View, vertex: int) -> None:
    width, rank = view.neighbors.width, 0
    while rank < width and view.neighbors.table[vertex * width + rank] != DEPOT:
        rank += 1
    view.past_depot[vertex] = rank + 1


def customers(view: View) -> int:
    _require(view, True)
    return view.solution.graph.size - 1


def capacity(view: View) -> int:
    _require(view, True)
    return view.solution.graph.capacity


def routes(view: View) -> int:
    _require(view, True)
    return view.solution.route_count


def removed(view: View) -> int:
    _require(view, True)
    return view.chosen.count


def cost(view: View, i: int, j: int) -> int:
    return costs.cost(view.solution.graph, _vertex(view, i, 0), _vertex(view, j, 0))


def demand(view: View, i: int) -> int:
    return view.solution.graph.points[_vertex(view, i, 0)].demand


def neighbor(view: View, i: int, k: int) -> int:
    _require(view, k >= 0)
    vertex, width = _vertex(view, i, 0), view.neighbors.width
    if view.past_depot[vertex] == 0:
        _find_depot(view, vertex)
    rank = min(k, width)
    rank += rank + 1 >= view.past_depot[vertex]
    if rank >= width:
        return DEPOT
    return view.solution.graph.label[view.neighbors.table[vertex * width + rank]]


def before(view: View, i: int) -> int:
    return view.solution.graph.label[view.solution.nodes[_vertex(view, i, 1)].before]


def after(view: View, i: int) -> int:
    return view.solution.graph.label[view.solution.nodes[_vertex(view, i, 1)].after]


def first(view: View, i: int) -> int:
    return view.solution.graph.label[_route(view, i).first]


def last(view: View, i: int) -> int:
    return view.solution.graph.label[_route(view, i).last]


def load(view: View, i: int) -> int:
    return _route(view, i).load


def stops(view: View, i: int) -> int:
    return _route(view, i).size


def remove(view: View, i: int) -> None:
    vertex, chosen = _vertex(view, i, 1), view.chosen
    has_room = chosen.has[vertex] | (chosen.count < view.solution.max_actions // 2)
    _require(view, view.may_remove & has_room)
    add(chosen, vertex)


def is_removed(view: View, i: int) -> bool:
    return view.chosen.has[_vertex(view, i, 0)]


def below(view: View, n: int) -> int:
    _require(view, (n >= 1) & (n <= LARGEST_BOUND))
    return randomness.below(view.rng, n)


def uniform(view: View) -> float:
    _require(view, True)
    return randomness.uniform(view.rng)


ATTRIBUTES = (customers, capacity, routes, removed)
METHODS = (
    *(cost, demand, neighbor, before, after, first, last, load, stops),
    *(remove, is_removed, below, uniform),
)
