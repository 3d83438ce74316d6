"""The instructions behind ``machine/vectors.py``."""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from filo2x.core.machine.codegen.structs import WORD, element_address
from filo2x.core.machine.widths import LANES, NATIVE, REACH

FLOAT = ir.FloatType()
INDEX = ir.IntType(32)


class Code:
    """Builds vector instructions on the arguments of one intrinsic."""

    def __init__(self, context: Any, builder: Any, signature: Any, args: Any) -> None:
        self.context, self.b, self.types, self.args = context, builder, signature.args, args

    def pointer(self, argument: int, index: Any, shift: int, lanes: int) -> Any:
        buffer_type, start = self.types[argument], self.b.add(index, WORD(shift))
        address = element_address(
            self.context, self.b, buffer_type, self.args[argument], start, lanes
        )
        element = FLOAT if buffer_type.element == "float32" else INDEX
        return self.b.bitcast(address, ir.VectorType(element, lanes).as_pointer())

    def load(self, argument: int, index: Any, shift: int = 0, lanes: int = LANES) -> Any:
        return self.b.load(self.pointer(argument, index, shift, lanes), align=4)

    def shuffle(self, first: Any, second: Any, picks: Sequence[int]) -> Any:
        return self.b.shuffle_vector(first, second, ir.VectorType(INDEX, len(picks))(list(picks)))

    def scalar(self, argument: int, index: Any, kind: Any) -> Any:
        buffer_type, buffer = self.types[argument], self.args[argument]
        address = element_address(self.context, self.b, buffer_type, buffer, index)
        return self.b.load(self.b.bitcast(address, kind.as_pointer()))

    def splat(self, scalar: Any, lanes: int = LANES) -> Any:
        scalar = self.b.fptrunc(scalar, FLOAT) if scalar.type != INDEX else scalar
        vector = self.b.insert_element(ir.VectorType(scalar.type, lanes)(None), scalar, INDEX(0))
        return self.shuffle(vector, vector, [0] * lanes)

    def math(self, name: str, *vectors: Any) -> Any:
        kind = vectors[0].type
        function = cgutils.get_or_insert_function(
            self.b.module,
            ir.FunctionType(kind, [kind] * len(vectors)),
            f"llvm.{name}.v{kind.count}f32",
        )
        return self.b.call(function, vectors)

    def low_cost(self, dx: Any, dy: Any, half: Any) -> Any:
        """A lower bound on the rounded length; ``half`` is 0.5 less the rounding tolerance."""
        squared = self.math("fmuladd", dx, dx, self.b.fmul(dy, dy))
        return self.math("floor", self.b.fadd(self.math("sqrt", squared), half))

    def entry(self, matrix: int, row: Any, column: Any) -> Any:
        """From a matrix, whose side is the argument after it."""
        at = self.b.add(self.b.mul(row, self.args[matrix + 1]), column)
        return self.b.sitofp(self.scalar(matrix, at, WORD), FLOAT)

    def low_entries(self, matrix: int, rows: Any, columns: Any, half: Any) -> Any:
        """``low_cost``, from a matrix."""
        b, lengths = self.b, rows.type(None)
        rows, columns = (b.fptosi(v, ir.VectorType(INDEX, LANES)) for v in (rows, columns))
        for lane in map(INDEX, range(LANES)):
            row, column = (b.zext(b.extract_element(v, lane), WORD) for v in (rows, columns))
            lengths = b.insert_element(lengths, self.entry(matrix, row, column), lane)
        return self.math("floor", b.fadd(lengths, half))

    def cheap(self, left: Any, right: Any, edge: Any, bound: Any) -> Any:
        """Bits for the gaps in which two new edges add no more than the bound."""
        extra = self.b.fsub(self.b.fadd(left, right), edge)
        return self.bits(self.b.fcmp_ordered("<=", extra, bound))

    def bits(self, flags: Any) -> Any:
        return self.b.zext(self.b.bitcast(flags, ir.IntType(flags.type.count)), WORD)


def cheap_gaps(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = Code(context, builder, signature, args)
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


def cheap_entries(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = Code(context, builder, signature, args)
    at, (row, half, bound) = args[2], map(code.splat, args[3:6])
    left, right = (code.low_entries(6, row, code.load(0, at, shift), half) for shift in (-1, 0))
    return code.cheap(left, right, code.load(1, at), bound)


def within(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = Code(context, builder, signature, args)
    small = builder.fcmp_ordered("<=", code.load(0, args[2]), code.splat(args[3]))
    large = builder.fcmp_ordered(">=", code.load(1, args[2]), code.splat(args[4]))
    return code.bits(builder.and_(small, large))


def with_bit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = Code(context, builder, signature, args)
    to_sign, result = (
        code.splat(builder.sub(INDEX(31), builder.trunc(args[2], INDEX)), NATIVE),
        WORD(0),
    )
    for start in range(0, 64, NATIVE):
        masks = builder.shl(code.load(0, args[1], start, NATIVE), to_sign)
        flags = builder.icmp_signed("<", masks, masks.type(None))
        result = builder.or_(result, builder.shl(code.bits(flags), WORD(start)))
    return result


def renew_window(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    code = Code(context, builder, signature, args)
    before, after = code.load(0, args[1], -REACH, REACH), code.load(0, args[1], 1, REACH)
    window = code.shuffle(before, after, range(2 * REACH))
    kept = code.pointer(2, args[3], 0, 2 * REACH)
    differs = code.bits(builder.icmp_unsigned("!=", window, builder.load(kept, align=4)))
    builder.store(window, kept, align=4)
    return builder.icmp_unsigned("!=", differs, WORD(0))
