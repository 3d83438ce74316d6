"""A notebook as a page: its stored outputs, with working widgets and a box for each exercise."""

import base64
import html
import io
import json
import re
from pathlib import Path
from typing import Any

from PIL import Image

from . import live, traces
from .generated import TOP, Generated

_WIDGET = re.compile(r"<([A-Z][\w ]+): run this cell to use it>")
_PLAYERS = {
    "Stepper": "This plays a stretch of the real search. For all of it, run the notebook.",
    "Parallel lab": "This plays the turns taken above. To take your own, run the notebook.",
}
_HOW_TO_RUN = re.compile(r"^\*Run each cell .*$", re.MULTILINE)
_EXERCISE = re.compile(r'^check\("([\d.]+)"', re.MULTILINE)
_REVEAL = '<details class="reveal"><summary>Make your prediction, then reveal the answer</summary>'


def notebook_page(path: Path, has_python: bool = False) -> Generated:
    page, code = Generated(), list[str]()
    in_page = " Its widgets and exercises work in this page." if has_python else ""
    how_to_run = f"*This is `{path.name}`, already run.{in_page} "
    how_to_run += "[Run it yourself](../docs/course.md).*"
    is_hiding = False

    def hide(wanted: bool) -> None:
        nonlocal is_hiding
        if wanted != is_hiding:
            page.add(page.stand_in(_REVEAL if wanted else "</details>"))
        is_hiding = wanted

    for number, cell in enumerate(json.loads(path.read_text("utf-8"))["cells"]):
        source, tags = "".join(cell["source"]), cell.get("metadata", {}).get("tags", ())
        # The code that a prediction is about stays in sight, and its output does not.
        hide("reveal" in tags and (is_hiding or cell["cell_type"] != "code"))
        if cell["cell_type"] == "markdown":
            page.add(_HOW_TO_RUN.sub(how_to_run, source))
        elif "exercise" in tags and has_python:
            name = f"exercise {_EXERCISE.findall(source)[-1]}"
            page.add(page.stand_in(live.code_box(source, name=name, imports=traces.imports(code))))
        elif cell["cell_type"] == "code":
            page.add(f"````python\n{source}\n````")
            hide("reveal" in tags)
            for count, output in enumerate(cell["outputs"]):
                name = f"tutorials/{path.stem}/{number}-{count}"
                shown = _output(page, name, output, code, source, has_python)
                page.add(page.stand_in(f'<div class="output" data-search-exclude>{shown}</div>'))
            code.append(source)
    hide(False)
    return page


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
        picture = _picture(page, name, output, label) if "image/png" in data else ""
        picture = data.get("text/html", picture)
        script = traces.script(earlier, cell)
        if has_python and traces.runs_in_a_browser(script):
            return live.widget(page, f"{name}.json", script, picture)
        if label not in _PLAYERS:
            return picture + _caption(f"A picture of the {label.lower()}, which needs a notebook.")
        trace, turn = traces.played(script)
        return page.player(f"{name}.json", trace, picture, turn=turn) + _caption(_PLAYERS[label])
    if "text/html" in data:
        return data["text/html"]
    if "image/png" in data:
        return _picture(page, name, output, "The picture that the code above draws")
    return _text(data["text/plain"])


def _text(text: str) -> str:
    return f"<pre>{html.escape(text.rstrip())}</pre>"


def _caption(text: str) -> str:
    return f'<p class="caption">{html.escape(text)}</p>'


def _picture(page: Generated, name: str, output: Any, description: str) -> str:
    """Its size is stated, so that the page does not jump while pictures load."""
    png = page.files[f"{name}.png"] = base64.b64decode("".join(output["data"]["image/png"]))
    stated = output.get("metadata", {}).get("image/png", {})
    with Image.open(io.BytesIO(png)) as image:
        width = stated.get("width", image.width)
        size = f'width="{width}" height="{width * image.height // image.width}"'
    return f'<img src="{TOP}{name}.png" alt="{html.escape(description)}" {size}>'
