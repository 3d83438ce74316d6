"""The players as single texts, for a notebook or for a page that stands alone."""

import functools
import html
import json
import re
from importlib import resources
from pathlib import Path
from typing import Any

from filo2x.errors import InputError
from filo2x.system.files import FilePath, write_bytes

Data = dict[str, Any]
"""Fit for JSON."""

TRACE_VERSION = 1

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w-]+)\.js";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:function|const) (\w+))", re.MULTILINE)

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<style>
html {{ color-scheme: light dark; }}
{css}
</style>
<div id="player"></div>
<script type="application/json" id="trace">{trace}</script>
<script type="module">
{script}
const trace = JSON.parse(document.getElementById("trace").textContent);
modules["player"].play(document.getElementById("player"), trace);
</script>
</html>
"""


def _read(name: str) -> str:
    return (resources.files("filo2x.widgets") / "js" / name).read_text("utf-8")


def stylesheet() -> str:
    return _read("widgets.css")


@functools.cache
def _linked(entry: str) -> str:
    """A module and all that it imports, in one text: a notebook cannot fetch a second file.

    Each module becomes a function that leaves its exports in ``modules``.
    """
    done: dict[str, str] = {}

    def link(name: str) -> None:
        source = _read(f"{name}.js")
        for _, needed in _IMPORT.findall(source):
            if needed not in done:
                link(needed)
        body = _EXPORT.sub("", _IMPORT.sub(r'const \1 = modules["\2"];', source))
        exports = ", ".join(_EXPORT.findall(source))
        done[name] = f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();'

    link(entry)
    return "\n".join(["const modules = {};", *done.values()])


def widget_module(entry: str) -> str:
    """What anywidget loads."""
    return f'{_linked(entry)}\nexport default {{ render: modules["{entry}"].render }};\n'


def _json(trace: Data) -> str:
    return json.dumps(trace, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def page(trace: Data) -> str:
    """A page that plays the trace, and needs no kernel and no other file."""
    return _PAGE.format(
        title=html.escape(trace["title"]),
        css=stylesheet(),
        trace=_json(trace).replace("<", "\\u003c"),  # or a name could end the script
        script=_linked("player"),
    )


def save(trace: Data, path: FilePath) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in (".html", ".json"):
        raise InputError("the name must end in .html for a page, or .json for the trace", path)
    write_bytes(path, (page(trace) if suffix == ".html" else _json(trace)).encode())


def differences(frames: list[Data]) -> list[Data]:
    """Each frame with only the entries that differ from the frame before."""
    return [
        {key: value for key, value in frame.items() if key not in old or old[key] != value}
        for old, frame in zip([{}, *frames], frames, strict=False)
    ]
