"""A notebook as a page: its stored outputs, with working widgets and cells that run."""

import html
import json
import re
from pathlib import Path
from typing import Any

import pygments
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.python import PythonLexer

from . import live, traces
from .generated import Generated, attributes
from .in_browser.dependence import dependences

_WIDGET = re.compile(r"<([A-Z][\w ]+): run this cell to use it>")
_PLAYERS = {
    "Stepper": "This plays a stretch of the real search. For all of it, run the cell.",
    "Parallel lab": "This plays the turns taken above. To take your own, run the cell.",
}
_HOW_TO_RUN = re.compile(r"^\*Run each cell .*$", re.MULTILINE)
_EXERCISE = re.compile(r'^check\("([\d.]+)"', re.MULTILINE)
_SLOW = {"slow", "nbval-skip"}
_SUMMARY = "<summary>Make your prediction, then reveal the answer</summary>"


def notebook_page(path: Path, has_python: bool = False) -> Generated:
    page, code = Generated(), list[str]()
    in_page = " You can edit any cell in this page, and press Run or Shift+Enter."
    how_to_run = f"*This is `{path.name}`, already run.{in_page if has_python else ''} "
    how_to_run += "[Run it on your computer](../docs/course.md).*"
    cells = json.loads(path.read_text("utf-8"))["cells"]
    sources = tuple("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    is_hiding = False

    def hide(wanted: bool, key: str = "") -> None:
        nonlocal is_hiding
        if wanted != is_hiding:
            opening = f'<details class="reveal"{attributes({"name": f"prediction {key}"})}>'
            page.add(page.stand_in(opening + _SUMMARY if wanted else "</details>"))
        is_hiding = wanted

    for number, cell in enumerate(cells):
        source, tags = "".join(cell["source"]), _tags(cell)
        key = f"{path.stem} {cell.get('id', number)}"
        # The code that a prediction is about stays in sight, and its output does not.
        hide("reveal" in tags and (is_hiding or cell["cell_type"] != "code"), key)
        if cell["cell_type"] == "markdown":
            page.add(_HOW_TO_RUN.sub(how_to_run, source))
        elif cell["cell_type"] == "code":
            position, outputs = len(code), ""
            if has_python:
                basis = dependences(sources)[position].basis
                page.add(page.stand_in(_cell(cell, key, position, basis)))
            else:
                page.add(f"````python\n{source}\n````")
            hide("reveal" in tags, key)
            for count, output in enumerate(() if exercise_of(cell) else cell["outputs"]):
                name = f"tutorials/{path.stem}/{number}-{count}"
                shown = _output(page, name, output, code, source, has_python)
                outputs += f'<div class="output">{shown}</div>'
            marks = f'class="outputs" id="outputs-{position}" data-search-exclude'
            page.add(page.stand_in(f"<div {marks}>{outputs}</div>"))
            code.append(source)
    hide(False)
    return page


def exercise_of(cell: Any) -> str:
    """Its number, or "" if the cell is no exercise."""
    return _EXERCISE.findall("".join(cell["source"]))[-1] if "exercise" in _tags(cell) else ""


def _tags(cell: Any) -> set[str]:
    return set(cell.get("metadata", {}).get("tags", ()))


def _cell(cell: Any, key: str, position: int, basis: str) -> str:
    """Its code as text, until ``docs/assets/live/cell.js`` makes an editor of it."""
    source = "".join(cell["source"])
    lexer, formatter = PythonLexer(stripnl=False), HtmlFormatter(nowrap=True)
    coloured = pygments.highlight(source, lexer, formatter).removesuffix("\n")
    anchor, note = f"cell-{position + 1}", ""
    data: dict[str, object] = {"name": f"cell {key}", "basis": basis}
    if exercise := exercise_of(cell):
        anchor = f"exercise-{exercise}"
        data |= {"name": f"exercise {exercise}", "exercise": exercise}
    if _tags(cell) & _SLOW:
        data["slow"] = ""
    if why_not := cell.get("metadata", {}).get("filo2x", {}).get("not_in_page"):
        data["why-not"] = why_not
        note = _caption(f"Cell {position + 1} cannot run in a page. {why_not}")
    code = f'<pre class="highlight">{coloured}</pre>'
    return f'<div class="cell" id="{anchor}"{attributes(data)}>{code}{note}</div>'


def _output(
    page: Generated, name: str, output: Any, earlier: list[str], cell: str, has_python: bool
) -> str:
    if output["output_type"] == "error":
        return _text(f"{output['ename']}: {output['evalue']}")
    if output["output_type"] == "stream":
        return _text("".join(output["text"]))
    data = {kind: "".join(value) for kind, value in output["data"].items() if "json" not in kind}
    if widget := _WIDGET.fullmatch(data.get("text/plain", "")):
        label = widget[1]
        picture = data.get("text/html", "")
        script = traces.script(earlier, cell)
        if has_python and traces.runs_in_a_browser(script):
            return live.widget(page, f"{name}.json", script, picture)
        if label not in _PLAYERS:
            return picture + _caption(f"A picture of the {label.lower()}, which needs a notebook.")
        trace, turn = traces.played(script)
        return page.player(f"{name}.json", trace, picture, turn=turn) + _caption(_PLAYERS[label])
    if "text/html" in data:
        return data["text/html"]
    return _text(data["text/plain"])


def _text(text: str) -> str:
    return f"<pre>{html.escape(text.rstrip())}</pre>"


def _caption(text: str) -> str:
    return f'<p class="caption">{html.escape(text)}</p>'
