"""Submissions that are the same but for names and layout, or that copy the package's own code.

Code is compared as a bag of statements from Python's parser, each weighed by its size. So comments,
layout, annotations, names and the order of statements make no difference. Constants and attributes
do, because in a variant they are most of the answer.
"""

import ast
import builtins
import collections
import functools
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

import filo2x
import filo2x_reference
from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.handout import originals
from filo2x.grading.labels import label_of
from filo2x.grading.submission import FILE
from filo2x.system.hushing import hushed

Bag = collections.Counter[tuple[str, ...]]

_SHARE = 0.9
"""Of the smaller submission, or of a function of the package."""
_LEAST_SHARED = 150
_LEAST_FUNCTION = 40
"""In tokens. Honest authors often agree on anything smaller."""
_NAMED = 4
_SKIPPED_FIELDS = {"ctx", "annotation", "returns", "type_comment", "kind", "simple", "type_params"}
_NO_WORK = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom, ast.Pass, ast.Raise)
_LABELS = ("ASSIGNMENT", "STUDENT", "VARIANT")
_PACKAGE = Path(filo2x.__file__).parent
_WITH_ANSWERS = ("verification/twins.py", "grading/variants/rules/*.py", "core/**/*.py")


def _tokens(node: object, names: dict[str, int]) -> Iterator[str]:
    """Of one statement, without those nested in it. Names are numbered as they first appear."""
    match node:
        case ast.Name(id=name) if name in vars(builtins):
            yield name
        case ast.Name(id=name) | ast.arg(arg=name) | ast.Attribute(ast.Name("self"), name):
            yield f"#{names.setdefault(name, len(names))}"
        case ast.Constant(value=value):
            yield repr(value)
        case ast.AnnAssign(target=target, value=value):
            yield from _tokens(ast.Assign([target], value or target), names)
        case ast.AST():
            yield type(node).__name__
            for field, child in ast.iter_fields(node):
                if field not in _SKIPPED_FIELDS:
                    yield from _tokens(child, names)
        case list():
            for child in node:
                yield from () if isinstance(child, ast.stmt) else _tokens(child, names)
        case str():
            yield node


def _is_work(node: ast.AST) -> bool:
    match node:
        case ast.Expr(ast.Constant()):
            return False
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            return name not in _LABELS
    return isinstance(node, ast.stmt) and not isinstance(node, _NO_WORK)


def _bag(tree: ast.AST) -> Bag:
    return Bag(tuple(_tokens(node, {})) for node in ast.walk(tree) if _is_work(node))


def _weight(bag: Bag) -> int:
    return sum(len(statement) * count for statement, count in bag.items())


def _bag_of(source: str) -> Bag:
    try:
        with hushed():
            return _bag(ast.parse(source))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        lines = (line.partition("#")[0].split() for line in source.splitlines())
        return Bag(tuple(words) for words in lines if words and words[0] not in _LABELS)


@functools.cache
def _starter(name: str) -> Bag:
    return _bag_of((originals(name) / FILE).read_text("utf-8"))


def _own_work(source: str) -> Bag:
    name = label_of(source, "ASSIGNMENT")
    practice = name in ASSIGNMENTS and not label_of(source, "VARIANT")
    return _bag_of(source) - (_starter(name) if practice else Bag())


@functools.cache
def _package_functions() -> list[tuple[str, Bag]]:
    reference = Path(filo2x_reference.__file__).parent
    files = [(reference.parent, file) for file in sorted(reference.rglob("*.py"))]
    files += [(_PACKAGE.parent, f) for part in _WITH_ANSWERS for f in sorted(_PACKAGE.glob(part))]
    functions = []
    for root, file in files:
        module = ".".join(file.relative_to(root).with_suffix("").parts)
        top = ast.parse(file.read_bytes()).body
        for node in top + [n for each in top if isinstance(each, ast.ClassDef) for n in each.body]:
            if isinstance(node, ast.FunctionDef) and _weight(bag := _bag(node)) >= _LEAST_FUNCTION:
                functions.append((f"{module}.{node.name}", bag))
    return functions


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMED
    return f"{', '.join(names[:_NAMED])} and {more} more" if more > 0 else ", ".join(names)


def flags(works: Sequence[tuple[str, str]]) -> list[str]:
    """For each (name, source), what it resembles, or "". A flag is a reason to look, not proof."""
    bags = [_own_work(source) for _, source in works]
    weights = [_weight(bag) for bag in bags]
    found: list[dict[str, list[str]]] = [
        {"the same code as": [], "nearly the same code as": [], "a copy of": []} for _ in works
    ]
    for one, two in itertools.combinations(range(len(works)), 2):
        shared = _weight(bags[one] & bags[two])
        if 0 < shared == weights[one] == weights[two]:
            likeness = "the same code as"
        elif shared >= max(_SHARE * min(weights[one], weights[two]), _LEAST_SHARED):
            likeness = "nearly the same code as"
        else:
            continue
        found[one][likeness].append(works[two][0])
        found[two][likeness].append(works[one][0])
    for name, function in _package_functions() if any(weights) else ():
        least = _SHARE * _weight(function)
        for bag, likenesses in zip(bags, found, strict=True):
            if _weight(function & bag) >= least:
                likenesses["a copy of"].append(name)
    return [
        "; ".join(f"{likeness} {_listed(names)}" for likeness, names in each.items() if names)
        for each in found
    ]
