"""The markup of all that runs Python in the page. ``docs/assets/live`` brings it to life."""

import ast
import html
import inspect

from filo2x.grading.catalog import ASSIGNMENTS
from filo2x_reference.assembly.parts import Parts

from . import ROOT, traces
from .generated import Generated, attributes

_NEEDS_A_NOTEBOOK = "This build of the site has no Python. [Run the course yourself](course.md)."
_NEEDS_A_COMPILER = (
    "This one is not marked in a browser. It needs numba's compiler, or timed runs of the core. "
    "Use the notebook or the command."
)


def practised() -> list[str]:
    """The assignments that need no numba, and so have a box on their page."""
    return [
        name
        for name, assignment in ASSIGNMENTS.items()
        if not assignment.needs_core and "numba" not in _imported(_starter(name))
    ]


def _starter(assignment: str) -> str:
    return (ROOT / f"tutorials/assignments/{assignment}/submission.py").read_text("utf-8")


def code_box(code: str, kind: str = "code-box", **data: object) -> str:
    return f'<div class="{kind}"{attributes(data)}><pre>{html.escape(code)}</pre></div>'


def brief(uri: str, has_python: bool) -> Generated:
    """An assignment's page, with its practice form unless that needs the core."""
    page, folder = Generated((ROOT / uri).read_text("utf-8") + "\n"), (ROOT / uri).parent
    for file in (folder / "notebook.ipynb", folder / "submission.py"):  # the brief links them
        page.files[file.relative_to(ROOT).as_posix()] = file.read_bytes()
    if not has_python:
        return page
    page.add("## Practise here")
    if folder.name not in practised():
        page.add(_NEEDS_A_COMPILER)
        return page
    page.add(
        "This is `submission.py`. **Grade** marks it on the practice cases, in your browser, "
        "which also keeps your code. If your instructor gave you a folder of your own, "
        "follow the brief in that folder."
    )
    page.add(page.stand_in(code_box(_starter(folder.name), assignment=folder.name)))
    return page


def _imported(source: str) -> set[str]:
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names.add(node.module or "")
    return {name.partition(".")[0] for name in names}


def playground(has_python: bool) -> Generated:
    page = Generated(meta={"hide": ["navigation", "toc"]})
    shown = page.stand_in(code_box(papers_parts(), "playground"))
    return filled(page, "playground", shown if has_python else _NEEDS_A_NOTEBOOK)


def puzzles(has_python: bool) -> Generated:
    page = Generated(meta={"hide": ["toc"]})
    if not has_python:
        return filled(page, "puzzles", _NEEDS_A_NOTEBOOK)
    script = "from filo2x.widgets import lab_puzzle\nlab_puzzle()"
    return filled(page, "puzzles", page.stand_in(widget(page, "assets/puzzles.json", script)))


def papers_parts() -> str:
    """The reference's own ruin and acceptance rule, as code to edit."""
    imports, functions = set(), []
    for name in ("accept", "ruin"):
        part = getattr(Parts(), name)
        source = inspect.getsource(part).replace(f"def {part.__name__}(", f"def {name}(")
        functions.append(source)
        used = {node.id for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Name)}
        for each in used & set(part.__globals__):
            home = getattr(part.__globals__[each], "__module__", part.__module__)
            imports.add((home, each))
    lines = [
        f"from {home} import {', '.join(sorted(name for at, name in imports if at == home))}\n"
        for home in sorted({home for home, _ in imports})
    ]
    return "\n\n".join(["".join(lines), *functions])


def filled(page: Generated, name: str, shown: str, marker: str = "") -> Generated:
    """The manual's page of that name, with this in place of its marker."""
    text = (ROOT / f"docs/{name}.md").read_text("utf-8")
    before, after = text.split(f"<!-- {marker or name} -->")
    page.add(before + shown + after)
    return page


def widget(page: Generated, uri: str, script: str, picture: str = "") -> str:
    """HTML that shows the picture until the widget's stored state has been fetched."""
    return f'<div class="player" data-widget="{stored(page, uri, script)}">{picture}</div>'


def stored(page: Generated, uri: str, script: str) -> str:
    """Keep the state of a script's widget with the page, and give its address."""
    return page.data(uri, traces.portrayed(script) | {"script": script})
