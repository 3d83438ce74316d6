"""A move as two ranges of the layout that trade places, or one that turns round in place."""

from filo2x.core.machine.jit import kernel
from filo2x.core.machine.structs import Struct
from filo2x.core.model.cache import Cache, touch
from filo2x.core.model.costs import cost
from filo2x.core.model.layout import Layout
from filo2x.core.model.solution import can_record, insert, remove


class Move(Struct):
    """Each range runs from its start up to its end. A reversal gives the same range twice."""

    a_start: int
    a_end: int
    b_start: int
    b_end: int
    reverse_a: bool
    reverse_b: bool


@kernel
def _joints(layout: Layout, left: int, start: int, end: int, reverse: bool, right: int) -> int:
    """The cost of the edges that tie a range between two places."""
    graph, vertices = layout.solution.graph, layout.vertices
    if start == end:
        return cost(graph, vertices[left], vertices[right])
    first, last = (end - 1, start) if reverse else (start, end - 1)
    return cost(graph, vertices[left], vertices[first]) + cost(
        graph, vertices[last], vertices[right]
    )


@kernel
def delta_of(move: Move, layout: Layout) -> int:
    a, a_end, b, b_end = move.a_start, move.a_end, move.b_start, move.b_end
    delta = _joints(layout, b - 1, a, a_end, move.reverse_a, b_end)
    delta -= _joints(layout, a - 1, a, a_end, False, a_end)
    if a != b:
        delta += _joints(layout, a - 1, b, b_end, move.reverse_b, a_end)
        delta -= _joints(layout, b - 1, b, b_end, False, b_end)
    return delta


@kernel
def _put(layout: Layout, left_at: int, start: int, end: int, reverse: bool, right_at: int) -> None:
    left, right = layout.vertices[left_at], layout.vertices[right_at]
    for n in range(end - start):
        customer = layout.vertices[end - 1 - n if reverse else start + n]
        insert(layout.solution, customer, left, right)
        left = customer


@kernel
def _touch_cuts(cache: Cache, layout: Layout, start: int, end: int) -> None:
    for at in (start - 1, start, end - 1, end):
        touch(cache, layout.vertices[at])


@kernel
def apply_move(move: Move, layout: Layout, cache: Cache) -> bool:
    """Make the move, unless the change has no room for its actions."""
    s, a, a_end, b, b_end = layout.solution, move.a_start, move.a_end, move.b_start, move.b_end
    b_size = 0 if a == b else b_end - b
    if not can_record(s, 2 * (a_end - a + b_size)):
        return False
    for at in range(a, a_end):
        remove(s, layout.vertices[at])
    for at in range(b, b + b_size):
        remove(s, layout.vertices[at])
    _put(layout, b - 1, a, a_end, move.reverse_a, b_end)
    _put(layout, a - 1, b, b + b_size, move.reverse_b, a_end)
    _touch_cuts(cache, layout, a, a_end)
    _touch_cuts(cache, layout, b, b_end)
    return True
