"""The list of all that a reader can solve. ``docs/assets/live/progress.js`` ticks it."""

import html
import json
from collections.abc import Iterable
from pathlib import Path

from filo2x.widgets.lab.puzzles import PUZZLES

from . import ROOT, live
from .generated import TOP, Generated
from .notebooks import exercise_of


def course_page(has_python: bool) -> Generated:
    page = Generated()
    if not has_python:
        return live.filled(page, "course", "", marker="progress")
    lessons = [_lesson(path) for path in sorted(ROOT.glob("tutorials/*.ipynb"))]
    puzzles = [_link(f"puzzle {each.name}", each.title, "puzzles/") for each in PUZZLES]
    briefs = [
        _link(name, name, f"tutorials/assignments/{name}/#practise-here")
        for name in live.practised()
    ]
    rows = {"Exercises": lessons, "Puzzles": puzzles, "Assignments": briefs}
    table = "".join(f"<dt>{kind}</dt><dd>{''.join(links)}</dd>" for kind, links in rows.items())
    shown = page.stand_in(f'<dl class="progress" data-search-exclude>{table}</dl>')
    words = "## What you have solved\n\nThis browser keeps a tick for all that you solve here."
    return live.filled(page, "course", f"{words}\n\n{shown}", marker="progress")


def _lesson(path: Path) -> str:
    numbers: Iterable[str] = map(exercise_of, json.loads(path.read_text("utf-8"))["cells"])
    links = (
        _link(f"exercise {number}", number, f"tutorials/{path.stem}/#exercise-{number}")
        for number in numbers
        if number
    )
    return f"<span>{''.join(links)}</span>"


def _link(name: str, words: str, address: str) -> str:
    return f'<a href="{TOP}{address}" data-tick="{name}">{html.escape(words)}</a>'
