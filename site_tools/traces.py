"""The traces and states that the site shows, from the real widgets, with no kernel."""

import ast
import contextlib
import functools
import io
import tempfile
from collections.abc import Iterator
from typing import Any

from filo2x.course.slicing import Statement, needed_for_cell
from filo2x.widgets import MoveExplorer, ParallelLab, StepperWidget

from .in_browser import hosting
from .in_browser.dependence import statements_in

Played = tuple[dict[str, Any], int]
"""A trace, and the turn that a lab was showing."""

_NEED_THREADS_OR_THE_CORE = {"solve", "live_run", "backends", "replay", "verify"}
_STEPS_BY_CUSTOMERS = 36_000
"""On a dozen customers, 3,000 steps are some twenty iterations, and half a megabyte."""


def script(earlier: list[str], cell: str) -> str:
    """A cell, with as little of the cells before it as it needs.

    A cell of rules stays as it is, so that a stepper shows the lines that the reader sees.
    """
    own = statements_in(cell)
    needed = {*needed_for_cell(_statements(earlier), own), *own}
    parts = []
    for source in (*earlier, cell):
        kept = [each for each in statements_in(source) if each in needed]
        is_whole = len(kept) == len(statements_in(source))
        if is_whole and any(isinstance(each.node, ast.FunctionDef) for each in kept):
            parts += [hosting.NEW_CELL, source, hosting.NEW_CELL]
        else:
            parts += [each.text for each in kept]
    return "\n".join(parts)


def _statements(cells: list[str]) -> list[Statement]:
    return [each for cell in cells for each in statements_in(cell)]


def runs_in_a_browser(source: str) -> bool:
    nodes = list(ast.walk(ast.parse(source)))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    names |= {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    return not names & _NEED_THREADS_OR_THE_CORE


@contextlib.contextmanager
def _widget(source: str) -> Iterator[Any]:
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        widget = hosting.made_by(source)
    if not isinstance(widget, StepperWidget | ParallelLab | MoveExplorer):
        raise TypeError(f"this does not end in a stepper, a lab or a move explorer:\n{source}")
    with contextlib.closing(widget):
        yield widget


@functools.cache  # `mkdocs serve` builds again after every edit
def played(source: str) -> Played:
    """Run a script that ends in a stepper or a lab."""
    with _widget(source) as widget:
        if isinstance(widget, ParallelLab):
            return widget.trace(), widget._cursor
        return widget.trace(max(1000, _STEPS_BY_CUSTOMERS // widget.instance.customers)), 0


@functools.cache
def portrayed(source: str) -> dict[str, Any]:
    """The state in which a script leaves its widget."""
    with _widget(source) as widget:
        return hosting.portrait(widget)
