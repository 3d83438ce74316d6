"""Which statements of a notebook are needed, for one of its cells or for some of its names.

It goes by names. A statement is taken to alter a value only if it assigns to a part of it, or calls
one of its methods and drops the result.
"""

import ast
import copy
import re
import symtable
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from filo2x.system.hushing import hushed

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_MAGIC = re.compile(r"^([ \t]*)(?:[%!]\S|\w+ *= *!).*$", re.MULTILINE)
_FILES_WRITTEN = ("record", "output")
"""The keywords with which ``solve`` writes a file, which a later cell may read."""


@dataclass(frozen=True, eq=False)
class Statement:
    """One at the top level of a cell, with the notebook's names that it uses."""

    node: ast.stmt
    text: str
    binds: set[str]
    alters: set[str]
    reads: set[str]

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def imports_all(self) -> bool:
        """``from module import *`` may bind any name."""
        return isinstance(self.node, ast.ImportFrom) and self.node.names[0].name == "*"

    @property
    def sets(self) -> set[str]:
        return self.binds | self.alters


def statements_of(cell: str) -> list[Statement]:
    """Without IPython's lines, which start with % or !. Raises what ``ast.parse`` raises."""
    with hushed():
        try:
            tree = ast.parse(cell)
        except SyntaxError:
            tree = ast.parse(_MAGIC.sub(r"\1pass", cell))
        return [statement(node) for node in tree.body if not isinstance(node, ast.Pass)]


def statement(node: ast.stmt) -> Statement:
    top = symtable.symtable(ast.unparse(_OwnScopes().visit(copy.deepcopy(node))), "cell", "exec")
    binds = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
    return Statement(node, ast.unparse(node), binds, _altered(node), set(_globals_read(top)))


def needed_for_names(statements: Sequence[Statement], names: set[str]) -> list[Statement]:
    """All that set these names, or a name that those read, before or after them."""
    while True:
        kept = [each for each in statements if each.sets & names or each.imports_all]
        if not (more := {name for each in kept for name in each.reads} - names):
            return kept
        names = names | more


def needed_for_cell(earlier: Sequence[Statement], cell: Sequence[Statement]) -> list[Statement]:
    """Those of the earlier statements whose results the cell uses, in their order."""
    wanted: set[str] = set()
    for each in reversed(cell):
        wanted = _wanted_before(each, wanted)
    modules = {name for each in earlier if each.is_import for name in each.binds}
    kept = []
    for each in reversed(earlier):
        spared = set() if isinstance(each.node, ast.Assign | ast.AugAssign) else modules
        if wanted & (each.binds | (each.alters | _files_written(each)) - spared):
            kept.append(each)
            wanted = _wanted_before(each, wanted)
    return kept[::-1]


def _wanted_before(each: Statement, wanted: set[str]) -> set[str]:
    """Only some statements are sure to replace a value. ``import a.b`` only adds to ``a``."""
    if isinstance(each.node, (ast.Assign, ast.ImportFrom, *DEFINITIONS)):
        return wanted - each.binds | each.reads
    if isinstance(each.node, ast.AugAssign):
        return wanted | each.binds | each.reads
    return wanted | each.reads


class _OwnScopes(ast.NodeTransformer):
    """Comprehensions as generators. Since Python 3.12, ``symtable`` counts their names as ours."""

    def visit(self, node: ast.AST) -> ast.AST:
        node = self.generic_visit(node)
        if isinstance(node, ast.ListComp | ast.SetComp):
            return ast.GeneratorExp(node.elt, node.generators)
        if isinstance(node, ast.DictComp):
            return ast.GeneratorExp(ast.Tuple([node.key, node.value], ast.Load()), node.generators)
        return node


def _globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global())
    for inner in table.get_children():
        yield from _globals_read(inner)


def _altered(node: ast.AST) -> set[str]:
    """The names of what ``table[key] = 1`` or ``table.sort()`` changes."""
    if isinstance(node, DEFINITIONS):
        return set()
    names = {name for child in ast.iter_child_nodes(node) for name in _altered(child)}
    match node:
        case ast.Expr(ast.Call(ast.Attribute(owner))):
            return names | _root(owner)
        case ast.Attribute() | ast.Subscript() if not isinstance(node.ctx, ast.Load):
            return names | _root(node)
    return names


def _files_written(each: Statement) -> set[str]:
    if isinstance(each.node, DEFINITIONS):
        return set()
    keywords = (node for node in ast.walk(each.node) if isinstance(node, ast.keyword))
    return {name for word in keywords if word.arg in _FILES_WRITTEN for name in _root(word.value)}


def _root(node: ast.AST) -> set[str]:
    """The ``a`` of ``a.b[c]``."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()
