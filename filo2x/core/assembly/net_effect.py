"""A change's actions, worked out as in the reference, with all strings in one flat buffer."""

from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import I32, Buffer, Struct
from filo2x.core.model.changes import insertion_code
from filo2x.core.model.solution import Solution, undo
from filo2x.core.support.customer_set import CustomerSet, add, empty
from filo2x_reference.model.actions import REMOVE
from filo2x_reference.model.problem import DEPOT


class Span(Struct):
    """The places in ``stops`` of the vertices on either side of a string."""

    left: I32
    right: I32


class NetEffect(Struct):
    solution: Solution
    moved: CustomerSet
    stops: Buffer[I32]
    spans: Buffer[Span]

    def __init__(self, solution: Solution) -> None:
        self.solution, self.moved = solution, CustomerSet(solution.graph.size)
        self.allocate(stops=3 * solution.max_actions, spans=solution.max_actions)


@kernel
def _find_strings(net: NetEffect) -> int:
    s, moved, count, at = net.solution, net.moved, 0, 0
    for n in range(s.steps):
        add(moved, s.log[n].customer)
    for n in range(moved.count):
        customer = moved.members[n]
        add(s.edited, customer)
        if not moved.has[s.nodes[customer].before]:
            net.spans[count].left, net.stops[at] = at, s.nodes[customer].before
            while moved.has[customer]:
                at += 1
                net.stops[at], customer = customer, s.nodes[customer].after
            net.spans[count].right, net.stops[at + 1] = at + 1, customer
            count, at = count + 1, at + 2
    empty(moved)
    return count


@kernel
def _trim(net: NetEffect, span: Span) -> None:
    nodes, stops, left, right = net.solution.nodes, net.stops, span.left, span.right
    while left + 1 < right and nodes[stops[left + 1]].before == stops[left]:
        left += 1
    if left + 1 < right or nodes[stops[left]].after != stops[right]:
        left = span.left if stops[span.left] == DEPOT else left
        while (
            left + 1 < right
            and stops[right] != DEPOT
            and nodes[stops[right - 1]].after == stops[right]
        ):
            right -= 1
    span.left, span.right = left, right


@kernel
def undo_and_summarize(net: NetEffect, words: Buffer[I32], start: int) -> int:
    """Go back from S′ to S, write the actions that lead to S′ again, and count them."""
    count, displaced, stops = _find_strings(net), 0, net.stops
    undo(net.solution)
    for n in range(count):
        _trim(net, net.spans[n])
        displaced += net.spans[n].right - net.spans[n].left - 1
    for n in range(count):
        right = net.spans[n].right
        for at in range(net.spans[n].left + 1, right):
            words[start] = words[start + 2 * displaced] = stops[at]
            words[start + 1] = REMOVE
            words[start + 2 * displaced + 1] = insertion_code(stops[at - 1], stops[right])
            start += 2
    return 2 * displaced
