"""The ledger, which catches up with the solution's log when ``settle`` is called.

The reference books every action at once, and works out a route's sums when asked. Here each edited
route is walked once after a move, which does both.
"""

import numpy as np

from filo2x.core.machine.jit import entry, inline, kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.costs import Graph, cost
from filo2x.core.model.solution import UNSERVED, Solution, take_back
from filo2x_reference.model.problem import DEPOT, Problem

_UNLIMITED = 1 << 62


class Mark(Struct):
    """A customer, with the totals along its route through it."""

    load: int
    stops: I32
    route: I32
    """As of the last ``settle``."""


class Timing(Struct):
    """The other totals, which only problems with lengths or directions keep."""

    length: int
    twist: int


class Book(Struct):
    """A route. Number 0 stands for a new one."""

    overload: int
    overlength: int
    length: int
    turning: int
    """The most that driving some of its arcs the other way can save."""
    listed: int
    stuck: int


class Ledger(Struct):
    solution: Solution
    marks: Buffer[Mark]
    timings: Buffer[Timing]
    service_times: Buffer[int]
    books: Buffer[Book]
    edited: Buffer[I32]
    edition: int
    settled: int
    """How many steps of the log are booked."""
    overload: int
    overlength: int
    vehicles: int
    max_length: int
    is_timed: bool
    is_directed: bool

    def __init__(self, solution: Solution, problem: Problem) -> None:
        self.solution, size = solution, problem.size
        self.vehicles = min(problem.vehicles or size, size)
        self.max_length = _UNLIMITED if problem.max_length is None else problem.max_length
        self.is_directed = problem.directed
        self.is_timed = problem.directed or problem.max_length is not None
        self.service_times = service_times(solution.graph, problem)
        self.allocate(marks=size)
        self.reserve(timings=size, books=size + 1, edited=size + 2)
        open_books(self)


def service_times(graph: Graph, problem: Problem) -> Buffer[int]:
    if len(problem.service_times) == 0:
        return Buffer(np.zeros(graph.size, np.int64))
    return Buffer(np.asarray(problem.service_times, np.int64)[graph.label.array])


@inline
def surplus(ledger: Ledger) -> int:
    return max(ledger.solution.route_count - ledger.vehicles, 0)


@inline
def may_open_route(ledger: Ledger) -> bool:
    return ledger.solution.route_count < ledger.vehicles


@kernel
def _time_route(ledger: Ledger, number: int) -> None:
    s, book = ledger.solution, ledger.books[number]
    route = s.routes[number]
    customer, length, twist, book.turning = route.first, 0, 0, 0
    while customer != DEPOT:
        node, timing = s.nodes[customer], ledger.timings[customer]
        length += ledger.service_times[customer]
        timing.length, timing.twist = length, twist
        length += node.edge_out
        if ledger.is_directed and node.after != DEPOT:
            more = cost(s.graph, node.after, customer) - node.edge_out
            twist, book.turning = twist + more, book.turning + max(-more, 0)
        customer = node.after
    if ledger.is_directed and route.size > 0:
        book.turning += max(s.nodes[route.first].edge_in - cost(s.graph, route.first, DEPOT), 0)
        book.turning += max(s.nodes[route.last].edge_out - cost(s.graph, DEPOT, route.last), 0)
    book.length = length + s.nodes[route.first].edge_in if route.size > 0 else 0
    overlength = max(book.length - ledger.max_length, 0)
    ledger.overlength += overlength - book.overlength
    book.overlength = overlength


@inline
def _book_route(ledger: Ledger, number: int) -> None:
    s, book = ledger.solution, ledger.books[number]
    customer, load, stops = s.routes[number].first, 0, 0
    while customer != DEPOT:
        mark = ledger.marks[customer]
        load, stops = load + s.graph.points[customer].demand, stops + 1
        mark.load, mark.stops, mark.route = load, stops, number
        customer = s.nodes[customer].after
    overload = max(load - s.graph.capacity, 0)
    ledger.overload += overload - book.overload
    book.overload = overload
    if ledger.is_timed:
        _time_route(ledger, number)


@entry
def open_books(ledger: Ledger) -> None:
    for number in range(1, ledger.solution.route_count + 1):
        _book_route(ledger, number)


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
