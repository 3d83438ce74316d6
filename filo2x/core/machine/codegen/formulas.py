"""The filter of the moves: many cost formulas, on as many edges as one register has lanes.

Each lane has an edge of its own. Once the windows of the edges' ends are transposed, no number
changes lanes, so the code needs none of the wide shuffles that only AVX-512 does quickly.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from filo2x.core.machine.codegen.compiler import Emitter
from filo2x.core.machine.codegen.structs import WORD
from filo2x.core.machine.codegen.vectors import FLOAT, INDEX, Code
from filo2x.core.machine.formulas import Edge, Formula, Place
from filo2x.core.machine.widths import NATIVE

_X, _Y, _EDGE, _CENTRES, _MASKS, _HALF, _MATRIX = range(7)
_QUAD = 4
"""Every processor shuffles quickly within four lanes."""


def _in_pairs(combine: Callable[[Any, Any], Any], terms: Sequence[Any]) -> Any:
    """Combine as a tree. Formulas share many pairs of terms, which LLVM then adds only once."""
    if len(terms) == 1:
        return terms[0]
    middle = (len(terms) + 1) // 2
    return combine(_in_pairs(combine, terms[:middle]), _in_pairs(combine, terms[middle:]))


def _centre(code: Code, end: int, lane: Any) -> Any:
    return code.b.sext(code.scalar(_CENTRES, code.b.add(lane, WORD(end * NATIVE)), INDEX), WORD)


def _transposed(code: Code, argument: int, centres: list[Any], offset: int) -> list[Any]:
    """Four vectors, of what lies ``offset`` to ``offset + 3`` places from each centre."""

    def join(low: Any, high: Any) -> Any:
        return code.shuffle(low, high, range(2 * low.type.count))

    def mix(first: Any, second: Any, picks: Sequence[int]) -> list[Any]:
        lanes = [quad + pick for quad in range(0, NATIVE, _QUAD) for pick in picks]
        return [code.shuffle(first, second, [lane + up for lane in lanes]) for up in (0, 2)]

    quads = [code.load(argument, centre, offset, _QUAD) for centre in centres]
    a, b, c, d = (_in_pairs(join, quads[n::_QUAD]) for n in range(_QUAD))
    singles, doubles = (0, NATIVE, 1, NATIVE + 1), (0, 1, NATIVE, NATIVE + 1)
    halves = zip(mix(a, b, singles), mix(c, d, singles), strict=True)
    return [vector for ab, cd in halves for vector in mix(ab, cd, doubles)]


def _windows(code: Code, argument: int, lowest: int) -> Callable[[Place], Any]:
    """A reader of one array's values at a place, which loads from the offset ``lowest`` on."""

    @functools.cache
    def block(end: int, number: int) -> list[Any]:
        centres = [_centre(code, end, WORD(lane)) for lane in range(NATIVE)]
        return _transposed(code, argument, centres, lowest + number * _QUAD)

    def read(place: Place) -> Any:
        number, row = divmod(place[1] - lowest, _QUAD)
        return block(place[0], number)[row]

    return read


def _measured(code: Code, edges: list[Edge]) -> Callable[[Edge], Any]:
    lowest = min(offset for edge in edges for _, offset in edge)
    x, y = _windows(code, _X, lowest), _windows(code, _Y, lowest)
    half = code.splat(code.args[_HALF], NATIVE)

    def length(edge: Edge) -> Any:
        dx, dy = (code.b.fsub(axis(edge[0]), axis(edge[1])) for axis in (x, y))
        return code.low_cost(dx, dy, half)

    return functools.cache(length)


def _looked_up(code: Code, edges: list[Edge]) -> Callable[[Edge], Any]:
    """A matrix is read lane by lane, in a loop that keeps the code short."""
    b, vector = code.b, ir.VectorType(FLOAT, NATIVE)
    entries = cgutils.alloca_once(b, FLOAT, len(edges) * NATIVE)
    with cgutils.for_range(b, WORD(NATIVE)) as loop:
        centres = [_centre(code, end, loop.index) for end in (0, 1)]
        rows = {
            (end, offset): b.fptosi(code.scalar(_X, b.add(centres[end], WORD(offset)), FLOAT), WORD)
            for end, offset in sorted({place for edge in edges for place in edge})
        }
        for n, (start, end) in enumerate(edges):
            target = b.gep(entries, [b.add(loop.index, WORD(n * NATIVE))])
            b.store(code.entry(_MATRIX, rows[start], rows[end]), target)
    half = code.splat(code.args[_HALF], NATIVE)

    def length(edge: Edge) -> Any:
        address = b.bitcast(b.gep(entries, [WORD(edges.index(edge) * NATIVE)]), vector.as_pointer())
        return code.math("floor", b.fadd(b.load(address, align=4), half))

    return functools.cache(length)


def _ordered(edge: Edge) -> Edge:
    return min(edge), max(edge)


def negative_formulas(groups: Sequence[Sequence[Formula]]) -> Emitter:
    """Code for ``(x, y, edge, centres, masks, half)``: which formulas may be negative.

    ``centres`` has ``NATIVE`` first centres and then as many second ones, as indices of ``x``,
    ``y`` and ``edge``. ``masks`` gets ``NATIVE`` masks for each group, with a bit for each formula.
    With two more arguments, a matrix and its side, ``x`` holds rows of that matrix.
    """
    formulas = [formula for group in groups for formula in group]
    edges = sorted({_ordered(edge) for formula in formulas for edge in formula.added})
    lowest = min(offset for formula in formulas for _, offset in formula.removed)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        code = Code(context, builder, signature, args)
        new = (_looked_up if len(args) > _MATRIX else _measured)(code, edges)
        old = _windows(code, _EDGE, lowest)
        for number, group in enumerate(groups):
            masks = ir.VectorType(INDEX, NATIVE)(None)
            for formula in reversed(group):
                plus = _in_pairs(builder.fadd, [new(_ordered(edge)) for edge in formula.added])
                minus = _in_pairs(builder.fadd, [old(place) for place in formula.removed])
                negative = builder.sext(builder.fcmp_ordered("<", plus, minus), masks.type)
                masks = builder.sub(builder.add(masks, masks), negative)
            builder.store(masks, code.pointer(_MASKS, WORD(0), number * NATIVE, NATIVE), align=4)
        return context.get_dummy_value()

    return emit
