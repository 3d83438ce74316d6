"""One operator's descent. Only arcs whose descriptor bit is set get an exact look."""

from filo2x.core.costs import is_better
from filo2x.core.descriptors import (
    BLOCK,
    Descriptors,
    after_touches,
    block_mask,
    live_arc,
    start_descent,
)
from filo2x.core.machine.jit import kernel
from filo2x.core.machine.scalars import lowest_bit
from filo2x.core.machine.vectors import with_bit
from filo2x.core.moves import Move, apply_move, delta_of
from filo2x.core.operators import locate
from filo2x_reference.problem import DEPOT


@kernel
def _find_best(d: Descriptors, move: Move, operator: int) -> bool:
    best_delta, best_i, best_j = 0, DEPOT, DEPOT
    for start in range(0, 2 * d.pair_count, BLOCK):
        bits = with_bit(d.masks, start, 1 << operator) & block_mask(d, start)
        while bits:
            arc = start + lowest_bit(bits)
            bits ^= 1 << (arc - start)
            i, j = live_arc(d, arc)
            if i != DEPOT and locate(move, d.layout, operator, i, j):
                delta = delta_of(move, d.layout)
                if is_better(d.layout.solution.graph, delta, i, j, best_delta, best_i, best_j):
                    best_delta, best_i, best_j = delta, i, j
    return best_delta < 0 and locate(move, d.layout, operator, best_i, best_j)


@kernel
def descend(d: Descriptors, move: Move, operator: int) -> None:
    start_descent(d)
    while _find_best(d, move, operator):
        touched = d.cache.count
        if not apply_move(move, d.layout, d.cache):
            return
        after_touches(d, touched)
