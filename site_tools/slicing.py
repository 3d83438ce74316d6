"""The few statements of a notebook that one of its cells depends on.

It goes by names. A statement is taken to alter a value only if it assigns to it or to a part of
it, calls one of its methods and drops the result, or gives it to ``solve`` as a file to write.
"""

import ast

_FILES_WRITTEN = ("record", "output")
_SCOPES = (ast.FunctionDef, ast.ClassDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)


def needed(earlier: list[ast.stmt], cell: list[ast.stmt]) -> list[ast.stmt]:
    """The cell, after those of the earlier statements that it needs, in their order."""
    wanted: set[str] = set()
    for statement in reversed(cell):
        wanted = wanted - _replaced(statement) | _read(statement)
    modules = {name for each in earlier if _is_import(each) for name in _bound(each)}
    taken = []
    for statement in reversed(earlier):
        if wanted & (_bound(statement) | _altered(statement) - modules):
            taken.append(statement)
            wanted = wanted - _replaced(statement) | _read(statement)
    return [*reversed(taken), *cell]


def _is_import(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Import | ast.ImportFrom)


def _read(node: ast.AST) -> set[str]:
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Load) else set()
    if isinstance(node, ast.AugAssign):
        return _root(node.target) | _read(node.target) | _read(node.value)
    names = {name for child in ast.iter_child_nodes(node) for name in _read(child)}
    if isinstance(node, _COMPREHENSIONS):
        return names - {name for each in node.generators for name in _bound(each.target)}
    if isinstance(node, ast.FunctionDef):
        own = {argument.arg for argument in node.args.args}.union(*map(_bound, node.body))
        return names - own | _read(node.args)
    return names


def _bound(node: ast.AST) -> set[str]:
    """The notebook's names that this may assign to."""
    if isinstance(node, ast.Name):
        return {node.id} if isinstance(node.ctx, ast.Store) else set()
    if isinstance(node, ast.alias):
        return {node.asname or node.name.partition(".")[0]}
    if isinstance(node, _SCOPES + _COMPREHENSIONS):
        return {node.name} if isinstance(node, ast.FunctionDef | ast.ClassDef) else set()
    return {name for child in ast.iter_child_nodes(node) for name in _bound(child)}


def _replaced(statement: ast.stmt) -> set[str]:
    """The names whose earlier values are sure to be gone. ``import a.b`` only adds to ``a``."""
    certain = (ast.Assign, ast.FunctionDef, ast.ClassDef, ast.ImportFrom)
    return _bound(statement) if isinstance(statement, certain) else set()


def _altered(node: ast.AST) -> set[str]:
    if isinstance(node, _SCOPES):
        return set()
    names = {name for child in ast.iter_child_nodes(node) for name in _altered(child)}
    if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
        return names | _root(node)
    if isinstance(node, ast.keyword) and node.arg in _FILES_WRITTEN:
        return names | _root(node.value)
    match node:
        case ast.Expr(ast.Call(ast.Attribute(owner))):
            return names | _root(owner)
    return names


def _root(node: ast.AST) -> set[str]:
    """The ``a`` of ``a.b[c]``."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()
