"""Source files as pages, for the lessons and the table from paper to code to link to."""

import re
from pathlib import Path

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from . import ROOT
from .generated import Generated

_LINK = re.compile(r"\]\(\.\./([\w/]+\.py)\)")


def linked_by_lessons() -> set[Path]:
    lessons = (path.read_text("utf-8") for path in ROOT.glob("tutorials/*.ipynb"))
    return {ROOT / file for lesson in lessons for file in _LINK.findall(lesson)}


def uri(path: Path) -> str | None:
    """Only what the wheel holds is shown. The tests hold model answers."""
    inside = path.relative_to(ROOT)
    is_shown = inside.parts[0] in ("reference", "filo2x")
    return f"source/{inside.with_suffix('.md').as_posix()}" if is_shown else None


def page(path: Path) -> Generated:
    name = path.relative_to(ROOT).as_posix()
    source = Generated(meta={"title": name, "hide": ["navigation"], "search": {"exclude": True}})
    formatter = HtmlFormatter(cssclass="highlight source", linespans="line", wrapcode=True)
    source.add(f"# `{name}`")
    source.add(source.stand_in(highlight(path.read_text("utf-8"), PythonLexer(), formatter)))
    return source
