"""Which cells above it a lesson's cell needs. It goes by the names that they set and read."""

import ast
import functools
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from filo2x.course.slicing import DEFINITIONS, Statement, needed_for_cell, statement, statements_of


@dataclass(frozen=True)
class Dependence:
    needs: frozenset[int]
    """The positions of the cells that it needs, directly or through others."""
    basis: str
    """A digest of the code in them that its result can depend on."""


@functools.lru_cache(2)
def dependences(cells: tuple[str, ...]) -> list[Dependence]:
    found: list[Dependence] = []
    owners: dict[Statement, int] = {}
    for position, cell in enumerate(cells):
        # Two cells can be equal, and so each gets statements of its own.
        own = [Statement(**vars(each)) for each in statements_in(cell)]
        needed = _needed(list(owners), own)
        direct = sorted({owners[each] for each in needed})
        texts = []
        for above in direct:
            theirs = [each for each, owner in owners.items() if owner == above]
            texts += _relevant(theirs, needed, found[above].basis)
        needs = frozenset(direct).union(*(found[above].needs for above in direct))
        found.append(Dependence(needs, f"{zlib.crc32(ascii(texts).encode()):08x}"))
        owners |= dict.fromkeys(own, position)
    return found


def _needed(earlier: list[Statement], own: list[Statement]) -> set[Statement]:
    """A function reads its global names when it is called, which may be in this cell."""
    needed = set(needed_for_cell(earlier, own))
    functions = [each for each in needed if isinstance(each.node, DEFINITIONS)]
    return needed.union(*(needed_for_cell(earlier, [each]) for each in functions))


def _relevant(cell: Sequence[Statement], needed: set[Statement], basis: str) -> list[str]:
    """Any call may alter a value. So all of a needed cell counts, but for what it shows last."""
    used = [each for each in cell if each in needed]
    if all(each.is_import for each in used):
        return [each.text for each in used]
    shown_last = cell[-1] if isinstance(cell[-1].node, ast.Expr) else None
    others = [each for each in cell if not each.is_import and each is not shown_last]
    return [basis, *(each.text for each in cell if each in used or each in others)]


def is_python(cell: str) -> bool:
    try:
        statements_in(cell)
    except (SyntaxError, ValueError, RecursionError):
        return False
    return True


@functools.lru_cache(1000)
def statements_in(cell: str) -> list[Statement]:
    """Each name has an import of its own, so that a cell needs only those that it uses."""
    statements = []
    for each in statements_of(cell):
        match each.node:
            case ast.ImportFrom(module, names, level):
                statements += [statement(ast.ImportFrom(module, [name], level)) for name in names]
            case ast.Import(names):
                statements += [statement(ast.Import([name])) for name in names]
            case _:
                statements.append(each)
    return statements
