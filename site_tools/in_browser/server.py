"""What the page may call. Calls, events and answers are all JSON."""

import contextlib
import json
from collections.abc import Callable
from typing import Any

from filo2x.errors import InputError

from . import readers_code
from .readers_code import Tell

Data = dict[str, Any]


def answer(call: str, post: Callable[[str], None]) -> str:
    """The ``value`` of the call, or the ``problem`` that it met."""

    def tell(event: Data) -> None:
        post(json.dumps(event))

    order, printed = json.loads(call), readers_code.Printed(tell)
    try:
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            return json.dumps({"value": _CALLS[order["name"]](tell, **order["arguments"])})
    except BaseException as error:  # sys.exit() too
        said = readers_code.explained(error)
        is_plain = isinstance(error, InputError) and not said.startswith("Line ")
        return json.dumps({"problem": str(error) if is_plain else said})


# Each imports what it needs: in a browser, that takes longer than most calls.


def _run(tell: Tell, code: str, imports: str = "") -> Data:
    _, value = readers_code.run(code, imports)
    if hasattr(value, "_repr_html_") and not isinstance(value, type):
        return {"html": value._repr_html_()}
    if value is not None:
        print(repr(value))
    return {}


def _grade(tell: Tell, code: str, assignment: str) -> Data:
    from filo2x.grading import Report, grade_source

    def on_line(index: int, report: Report) -> None:
        tell({"line": index + 1, "of": len(report.lines), "title": report.lines[index].title})

    report = grade_source(code, assignment=assignment, on_line=on_line)
    return {"html": report._repr_html_(), "passed": report.passed}


def _widget(tell: Tell, **arguments: Any) -> Data:
    from . import hosting

    return hosting.catch_up(**arguments)


def _plan(tell: Tell, action: str, **order: Any) -> object:
    from . import solve_page

    return solve_page.ACTIONS[action](tell, **order)


def _read(tell: Tell, place: Data) -> Data:
    from . import playground

    return playground.described(place)


def _watch(tell: Tell, **order: Any) -> None:
    from . import playground

    playground.watch(tell, **order)


def _step(tell: Tell, **order: Any) -> Data:
    from . import hosting

    script = f"from {__package__}.playground import stepped\nstepped(**{order!r})"
    return hosting.show("playground", script) | {"script": script}


_CALLS: dict[str, Callable[..., object]] = {
    each.__name__[1:]: each for each in (_run, _grade, _widget, _plan, _read, _watch, _step)
}
