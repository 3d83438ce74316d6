"""Vector code: sixteen single-precision lanes, in generic LLVM types that compile for any CPU.

The functions here are filters. They may let through what an exact test then refuses, but never
hold back what it would take, so single precision changes no result.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import cgutils

from filo2x.core.machine.jit import Emitter, intrinsic
from filo2x.core.machine.structs import F32, I32, WORD, Buffer, element_address

LANES = 16
REACH = 4
"""A window runs from this many vertices before its centre to as many after."""

Place = tuple[int, int]
"""A vertex, as one of two centres (0 or 1) and an offset from it along the route."""

_FLOAT = ir.FloatType()
_INDEX = ir.IntType(32)


class Formula(NamedTuple):
    """A cost difference: the edges added, less those removed, each named by its later end."""

    added: Sequence[tuple[Place, Place]]
    removed: Sequence[Place]


class _Code:
    """Builds vector instructions on the arguments of one intrinsic."""

    def __init__(self, context: Any, builder: Any, signature: Any, args: Any) -> None:
        self.context, self.b, self.types, self.args = context, builder, signature.args, args

    def pointer(self, argument: int, index: Any, shift: int, lanes: int) -> Any:
        buffer_type, start = self.types[argument], self.b.add(index, WORD(shift))
        address = element_address(
            self.context, self.b, buffer_type, self.args[argument], start, lanes
        )
        element = _FLOAT if buffer_type.element == "float32" else _INDEX
        return self.b.bitcast(address, ir.VectorType(element, lanes).as_pointer())

    def load(self, argument: int, index: Any, shift: int = 0, lanes: int = LANES) -> Any:
        return self.b.load(self.pointer(argument, index, shift, lanes), align=4)

    def shuffle(self, first: Any, second: Any, picks: Sequence[int]) -> Any:
        return self.b.shuffle_vector(first, second, ir.VectorType(_INDEX, len(picks))(list(picks)))

    def splat(self, scalar: Any) -> Any:
        scalar = self.b.fptrunc(scalar, _FLOAT) if scalar.type != _INDEX else scalar
        vector = self.b.insert_element(ir.VectorType(scalar.type, LANES)(None), scalar, _INDEX(0))
        return self.shuffle(vector, vector, [0] * LANES)

    def gather(self, sources: list[Any], picks: Sequence[int | None]) -> Any:
        """Pick lanes from the sources laid end to end. ``None`` picks a zero."""
        result = sources[0].type(None)
        for number, source in enumerate(sources):
            mine = [pick is not None and pick // LANES == number for pick in picks]
            if any(mine):
                lanes = [
                    LANES + (pick or 0) % LANES if mine[lane] else lane
                    for lane, pick in enumerate(picks)
                ]
                result = self.shuffle(result, source, lanes)
        return result

    def math(self, name: str, vector: Any) -> Any:
        function_type = ir.FunctionType(vector.type, [vector.type])
        function = cgutils.get_or_insert_function(
            self.b.module, function_type, f"llvm.{name}.v{LANES}f32"
        )
        return self.b.call(function, [vector])

    def low_cost(self, dx: Any, dy: Any, half: Any) -> Any:
        """A lower bound on the rounded length; ``half`` is 0.5 less the rounding tolerance."""
        squared = self.b.fadd(self.b.fmul(dx, dx), self.b.fmul(dy, dy))
        return self.math("floor", self.b.fadd(self.math("sqrt", squared), half))

    def low_entries(self, matrix: int, rows: Any, columns: Any, half: Any) -> Any:
        """The same from a matrix, whose side is the argument after it."""
        b, lengths = self.b, rows.type(None)
        rows, columns = (b.fptosi(v, ir.VectorType(_INDEX, LANES)) for v in (rows, columns))
        for lane in map(_INDEX, range(LANES)):
            row, column = (b.zext(b.extract_element(v, lane), WORD) for v in (rows, columns))
            at = b.add(b.mul(row, self.args[matrix + 1]), column)
            address = element_address(self.context, b, self.types[matrix], self.args[matrix], at)
            entry = b.load(b.bitcast(address, WORD.as_pointer()))
            lengths = b.insert_element(lengths, b.sitofp(entry, _FLOAT), lane)
        return self.math("floor", b.fadd(lengths, half))

    def cheap(self, left: Any, right: Any, edge: Any, bound: Any) -> Any:
        """Bits for the gaps in which two new edges add no more than the bound."""
        extra = self.b.fsub(self.b.fadd(left, right), edge)
        return self.bits(self.b.fcmp_ordered("<=", extra, bound))

    def bits(self, flags: Any) -> Any:
        return self.b.zext(self.b.bitcast(flags, ir.IntType(flags.type.count)), WORD)


def _groups(items: list[Any]) -> list[list[Any]]:
    """Split into vectors, and pad the last with repeats."""
    padded = items + items[-1:] * (-len(items) % LANES)
    return [padded[start : start + LANES] for start in range(0, len(padded), LANES)]


def negative_formulas(formulas: Sequence[Formula]) -> Emitter:
    """Code for ``(x, y, edge, first, second, half) -> bits``: which formulas may be negative.

    ``first`` and ``second`` index the two centres in ``x``, ``y`` and ``edge``. Each distinct
    added edge is measured once, and shuffles deal the lengths out to one lane a formula.
    With two more arguments, a matrix and its side, ``x`` holds rows of that matrix.
    """
    added = [[tuple(sorted(edge)) for edge in formula.added] for formula in formulas]
    edges = sorted({edge for terms in added for edge in terms})

    def lane(place: Place) -> int:
        return place[0] * LANES + REACH + place[1]

    rows = [
        ([edges.index(edge) for edge in terms], [lane(place) for place in formula.removed])
        for terms, formula in zip(added, formulas, strict=True)
    ]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        code = _Code(context, builder, signature, args)
        x, y, old = ([code.load(n, centre, -REACH) for centre in args[3:5]] for n in range(3))
        new = []
        for group in _groups(edges):
            starts, ends = ([lane(edge[end]) for edge in group] for end in (0, 1))
            xs, ys = ([code.shuffle(a, b, starts), code.shuffle(a, b, ends)] for a, b in (x, y))
            if len(args) > 6:
                new.append(code.low_entries(6, xs[0], xs[1], code.splat(args[5])))
            else:
                new.append(code.low_cost(builder.fsub(*xs), builder.fsub(*ys), code.splat(args[5])))

        def total(sources: list[Any], terms: list[list[int]]) -> Any:
            result = None
            for n in range(max(map(len, terms))):
                term = code.gather(sources, [row[n] if n < len(row) else None for row in terms])
                result = term if result is None else builder.fadd(result, term)
            return result

        result = WORD(0)
        for number, group in enumerate(_groups(rows)):
            plus, minus = [row[0] for row in group], [row[1] for row in group]
            flags = builder.fcmp_ordered("<", total(new, plus), total(old, minus))
            result = builder.or_(result, builder.shl(code.bits(flags), WORD(number * LANES)))
        return builder.and_(result, WORD((1 << len(formulas)) - 1))

    return emit


def _emit_cheap_gaps(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = _Code(context, builder, signature, args)
    at, (px, py, half, bound) = args[3], map(code.splat, args[4:])
    left, right = (
        code.low_cost(
            builder.fsub(code.load(0, at, shift), px),
            builder.fsub(code.load(1, at, shift), py),
            half,
        )
        for shift in (-1, 0)
    )
    return code.cheap(left, right, code.load(2, at), bound)


@intrinsic(_emit_cheap_gaps)
def cheap_gaps(
    x: Buffer[F32],
    y: Buffer[F32],
    edge: Buffer[F32],
    at: int,
    px: float,
    py: float,
    half: float,
    bound: float,
) -> int:
    """Bit n is set if a point just before vertex ``at + n`` may add no more than ``bound``."""
    raise NotImplementedError


def _emit_cheap_entries(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = _Code(context, builder, signature, args)
    at, (row, half, bound) = args[2], map(code.splat, args[3:6])
    left, right = (code.low_entries(6, row, code.load(0, at, shift), half) for shift in (-1, 0))
    return code.cheap(left, right, code.load(1, at), bound)


@intrinsic(_emit_cheap_entries)
def cheap_gaps_in_matrix(
    columns: Buffer[F32],
    edge: Buffer[F32],
    at: int,
    row: float,
    half: float,
    bound: float,
    matrix: Buffer[int],
    side: int,
) -> int:
    """``cheap_gaps``, for the vertex of a row."""
    raise NotImplementedError


def _emit_within(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = _Code(context, builder, signature, args)
    small = builder.fcmp_ordered("<=", code.load(0, args[2]), code.splat(args[3]))
    large = builder.fcmp_ordered(">=", code.load(1, args[2]), code.splat(args[4]))
    return code.bits(builder.and_(small, large))


@intrinsic(_emit_within)
def within(prices: Buffer[F32], sizes: Buffer[F32], at: int, most: float, least: float) -> int:
    """Bit n is set if entry ``at + n`` has at most this price and at least this size.

    Rounding to single precision keeps the order of two numbers, or makes them equal.
    """
    raise NotImplementedError


def _emit_with_bit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = _Code(context, builder, signature, args)
    bit, result = code.splat(builder.trunc(args[2], _INDEX)), WORD(0)
    for start in range(0, 64, LANES):
        masks = builder.and_(code.load(0, args[1], start), bit)
        flags = builder.icmp_unsigned("!=", masks, masks.type(None))
        result = builder.or_(result, builder.shl(code.bits(flags), WORD(start)))
    return result


@intrinsic(_emit_with_bit)
def with_bit(masks: Buffer[I32], start: int, bit: int) -> int:
    """Which of the 64 masks from ``start`` on contain ``bit``."""
    raise NotImplementedError


def _emit_renew_window(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = _Code(context, builder, signature, args)
    before, after = code.load(0, args[1], -REACH, REACH), code.load(0, args[1], 1, REACH)
    window = code.shuffle(before, after, range(2 * REACH))
    kept = code.pointer(2, args[3], 0, 2 * REACH)
    differs = code.bits(builder.icmp_unsigned("!=", window, builder.load(kept, align=4)))
    builder.store(window, kept, align=4)
    return builder.icmp_unsigned("!=", differs, WORD(0))


@intrinsic(_emit_renew_window)
def renew_window(vertices: Buffer[I32], centre: int, kept: Buffer[I32], start: int) -> bool:
    """Copy the vertices around a centre into ``kept``, and say whether they differed."""
    raise NotImplementedError
