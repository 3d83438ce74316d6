"""The ledger, which catches up with the solution's log when ``settle`` is called.

The reference notes each edited route at once, and works out its totals when asked. Here each edited
route is walked after a move.
"""

from filo2x.core.extended.limits import WITH_LIMITS, Limits, minus, only_load, plus
from filo2x.core.extended.pieces import Mark, Pieces, keep_pieces, mark_route
from filo2x.core.machine.jit import entry, inline, kernel, specialized
from filo2x.core.machine.scalars import unlikely
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import cost
from filo2x.core.model.solution import UNSERVED, Solution, take_back, weight_in
from filo2x_reference.extended.limits import Excess, Faults, has_direction
from filo2x_reference.model.problem import DEPOT, Problem


class Book(Struct):
    """A route. Number 0 stands for a new one."""

    excess: Excess
    reversal_gain: int
    """The most that driving some of its arcs the other way can save."""
    listed: int
    stuck: int


class Ledger(Struct):
    solution: Solution
    limits: Limits
    pieces: Pieces
    marks: Buffer[Mark]
    reversal_costs: Buffer[int]
    """Where directions differ: how much more a route costs backwards, up to each customer."""
    books: Buffer[Book]
    edited: Buffer[I32]
    edition: int
    settled: int
    """How many steps of the log are booked."""
    excess: Excess
    is_directed: bool
    has_direction: bool
    stiffness: float
    least_routes: int
    most_routes: int

    def __init__(self, solution: Solution, problem: Problem) -> None:
        self.solution, self.is_directed, size = solution, problem.directed, problem.size
        self.limits, self.has_direction = Limits(solution.graph, problem), has_direction(problem)
        self.pieces = Pieces(solution, self.limits, problem)
        self.marks, self.most_routes = self.pieces.marks, self.limits.vehicles
        self.reserve(reversal_costs=size, books=size + 1, edited=size + 2)
        (open_books if self.limits.go_beyond_capacity else open_plain_books)(self)


@inline
def is_elastic(ledger: Ledger) -> bool:
    return ledger.stiffness > 0


@inline
def faults(ledger: Ledger) -> Faults:
    routes = ledger.solution.route_count
    surplus = max(routes - ledger.most_routes, ledger.least_routes - routes, 0)
    return Faults(only_load(0) if is_elastic(ledger) else ledger.excess, surplus)


@inline
def energy(ledger: Ledger) -> float:
    return ledger.solution.cost + ledger.stiffness * ledger.excess.load


@inline
def may_open_route(ledger: Ledger) -> bool:
    return ledger.solution.route_count < ledger.most_routes


@inline
def excess_load(ledger: Ledger, load: int) -> int:
    overload = max(load - ledger.solution.graph.capacity, 0)
    return overload * (overload if is_elastic(ledger) else 1)


@kernel
def _book_reversals(ledger: Ledger, number: int) -> None:
    s, route = ledger.solution, ledger.solution.routes[number]
    customer, total, gain = route.first, 0, 0
    while customer != DEPOT:
        node = s.nodes[customer]
        ledger.reversal_costs[customer] = total
        more = cost(s.graph, node.after, customer) - node.edge_out
        total, gain = total + more, gain + max(-more, 0)
        customer = node.after
    if route.size > 0:
        gain += max(s.nodes[route.first].edge_in - cost(s.graph, route.first, DEPOT), 0)
    ledger.books[number].reversal_gain = gain


@inline
def _book_route(ledger: Ledger, number: int) -> None:
    s, book = ledger.solution, ledger.books[number]
    if WITH_LIMITS and ledger.limits.go_beyond_capacity:
        excess = keep_pieces(ledger.pieces, number)
    else:
        mark_route(ledger.pieces, number)
        excess = only_load(excess_load(ledger, weight_in(s, number)))
    ledger.excess, book.excess = plus(minus(ledger.excess, book.excess), excess), excess
    if unlikely(ledger.is_directed):
        _book_reversals(ledger, number)


@kernel
def _book_all(ledger: Ledger) -> None:
    for number in range(1, ledger.solution.route_count + ledger.solution.spare_count + 1):
        _book_route(ledger, number)


_book_all_plain = specialized(_book_all, WITH_LIMITS=False, WITH_WINDOWS=False)


@entry
def open_books(ledger: Ledger) -> None:
    _book_all(ledger)


@entry
def open_plain_books(ledger: Ledger) -> None:
    _book_all_plain(ledger)


@inline
def make_elastic(ledger: Ledger, stiffness: float, routes: int) -> None:
    """The phantom loads are in the solution already."""
    ledger.stiffness, ledger.most_routes = stiffness, routes
    ledger.least_routes = min(routes, ledger.solution.route_count)
    _book_all(ledger)


@kernel
def make_firm(ledger: Ledger) -> None:
    s = ledger.solution
    for i in range(1, s.graph.size):
        s.nodes[i].phantom = s.routes[s.route_of[i]].phantom = 0
    ledger.stiffness, ledger.least_routes, ledger.most_routes = 0.0, 0, ledger.limits.vehicles
    _book_all(ledger)


@kernel
def book_steps(ledger: Ledger, start: int, end: int) -> None:
    """Book the routes in which the customers of these logged steps were, and those they are in."""
    s, count = ledger.solution, 0
    ledger.edition += 1
    ledger.books[UNSERVED].listed = ledger.edition
    for n in range(start, end):
        customer = s.log[n].customer
        for number in (ledger.marks[customer].route, s.route_of[customer]):
            ledger.edited[count] = number
            count += ledger.books[number].listed != ledger.edition
            ledger.books[number].listed = ledger.edition
    for n in range(count):
        _book_route(ledger, ledger.edited[n])
    ledger.settled = s.steps


@inline
def settle(ledger: Ledger) -> None:
    book_steps(ledger, ledger.settled, ledger.solution.steps)


@kernel
def undo_to(ledger: Ledger, count: int) -> None:
    end = ledger.solution.steps
    take_back(ledger.solution, count)
    if ledger.settled > count:  # or else the books are as they were
        book_steps(ledger, count, end)
