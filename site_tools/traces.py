"""The traces that the site plays, from the real widgets, with no kernel."""

import ast
import contextlib
import functools
import io
import tempfile
from typing import Any

from filo2x.widgets import ParallelLab, StepperWidget

from .slicing import needed

Played = tuple[dict[str, Any], int]
"""A trace, and the turn that a lab was showing."""

_STEPS_BY_CUSTOMERS = 36_000
"""On a dozen customers, 3,000 steps are some twenty iterations, and half a megabyte."""


def script(earlier: list[str], cell: str) -> str:
    """A cell, with as little of the cells before it as it needs."""
    # A line that starts with % or ! is IPython's, and binds no name.
    lines = [line for each in earlier for line in each.split("\n") if line[:1] not in ("%", "!")]
    statements = needed(ast.parse("\n".join(lines)).body, ast.parse(cell).body)
    return "\n".join(map(ast.unparse, statements))


@functools.cache  # `mkdocs serve` builds again after every edit
def played(source: str) -> Played:
    """Run a script that ends in a stepper or a lab."""
    *statements, last = ast.parse(source).body
    names: dict[str, Any] = {"__name__": "__main__"}
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        exec("\n".join(map(ast.unparse, statements)), names)
        widget = eval(ast.unparse(last), names)
    if not isinstance(widget, StepperWidget | ParallelLab):
        raise TypeError(f"this does not end in a stepper or a lab:\n{source}")
    with contextlib.closing(widget):
        if isinstance(widget, ParallelLab):
            return widget.trace(), widget._cursor
        return widget.trace(max(1000, _STEPS_BY_CUSTOMERS // widget.instance.customers)), 0
