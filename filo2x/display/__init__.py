"""Still HTML for a notebook's cell: an instance, a result, a change, the reference's source.

The displays are plain HTML with no script and no style sheet, so they survive in a saved notebook.
"""

import sys

from filo2x.display.change import change_html
from filo2x.display.markup import Html
from filo2x.display.source import source_html
from filo2x.display.summaries import instance_html, result_html
from filo2x_reference.model.changes import Change

__all__ = ["Html", "change_html", "instance_html", "result_html", "source_html"]


def _register() -> None:
    """The reference knows nothing of notebooks, so IPython is told how to show its changes."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None:
        formatter = shell.display_formatter.formatters["text/html"]
        formatter.for_type(Change, lambda change: str(change_html(change)))


_register()
