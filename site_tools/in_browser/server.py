"""What the page may call. Calls, events and answers are all JSON."""

import base64
import json
from collections.abc import Callable
from typing import Any

from filo2x.errors import InputError
from filo2x.system.threads import has_threads

from . import readers_code, stopping
from .readers_code import Tell

Data = dict[str, Any]

if not has_threads():
    stopping.install()


def answer(call: str, post: Callable[[str], None]) -> str:
    """The ``value`` of the call, or the ``problem`` that it met."""

    def tell(event: Data) -> None:
        post(json.dumps(event, default=_as_text))

    order = json.loads(call)
    try:
        with readers_code.printing(tell):
            return json.dumps({"value": _CALLS[order["name"]](tell, **order["arguments"])})
    except BaseException as error:  # sys.exit() too
        said = readers_code.explained(error)
        is_plain = isinstance(error, InputError) and not said.startswith("Line ")
        return json.dumps({"problem": str(error) if is_plain else said})


def _as_text(content: bytes) -> Data:
    """A live run's map is packed into bytes. ``widget.js`` unpacks this."""
    return {"base64": base64.b64encode(content).decode()}


# Each imports what it needs: in a browser, that takes longer than most calls.


def _run(tell: Tell, code: str) -> Data:
    _, value = readers_code.run(code)
    if hasattr(value, "_repr_html_") and not isinstance(value, type):
        return {"html": value._repr_html_()}
    if value is not None:
        print(repr(value))
    return {}


def _grade(tell: Tell, code: str, assignment: str) -> Data:
    from filo2x.grading import Report, grade_source
    from filo2x.grading.labels import label_of

    def on_line(index: int, report: Report) -> None:
        tell({"line": index + 1, "of": len(report.lines), "title": report.lines[index].title})

    if label_of(code, "ASSIGNMENT") != assignment:
        raise InputError(
            f'The file needs the line ASSIGNMENT = "{assignment}". The grader goes by that line, '
            "so without it the file that you hand in can get no marks."
        )
    report = grade_source(code, on_line=on_line)
    return {"html": report._repr_html_(), "passed": report.passed}


def _bases(tell: Tell, cells: list[Data]) -> list[str]:
    from .lesson import Cell, dependences_of

    return [each.basis for each in dependences_of([Cell(**cell) for cell in cells])]


def _cell(tell: Tell, cells: list[Data], target: int) -> Data:
    from filo2x.running.without_threads import stop_button

    from .lesson import LESSON, Cell

    obstacle = LESSON.run(tell, [Cell(**cell) for cell in cells], target)
    return {"obstacle": obstacle, "isStopped": stop_button.is_set()}


def _cell_widget(tell: Tell, cells: list[Data], **request: Any) -> Data:
    from .lesson import LESSON, Cell

    return LESSON.ask(tell, [Cell(**cell) for cell in cells], **request)


def _widget(tell: Tell, place: str, script: str, journal: list[Data]) -> Data:
    from . import hosting

    if not hosting.has(place):
        hosting.show(place, script)
    return hosting.catch_up(place, journal)


def _plan(tell: Tell, action: str, **order: Any) -> object:
    from . import solve_page

    return solve_page.ACTIONS[action](tell, **order)


def _playground(tell: Tell, action: str, **order: Any) -> object:
    from . import playground

    return playground.ACTIONS[action](tell, **order)


_CALLS: dict[str, Callable[..., object]] = {
    each.__name__[1:]: each
    for each in (_run, _grade, _bases, _cell, _cell_widget, _widget, _plan, _playground)
}
