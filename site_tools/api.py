"""A page for each package that has an ``__all__``. mkdocstrings writes the entries."""

import ast
from pathlib import Path

from . import ROOT
from .generated import Generated

_FROM_THE_REFERENCE = [
    "model.parameters.Parameters",
    "model.problem.Problem",
    "model.search.Search",
    "model.solution.Solution",
    "support.randomness.Random",
    "assembly.parts.Parts",
    "model.actions.Action",
    "model.changes.Change",
    "model.changes.Verdict",
    "model.trace",
]
"""What plug-ins, tracers and backends are handed."""
_SEARCH = {"boost": 0.001}
"""The search counts a word in a heading 1,000 times. Here it should count as one mention."""


def pages() -> dict[str, Generated]:
    packages = {}
    for path in sorted(ROOT.glob("filo2x/**/__init__.py"), key=lambda path: path.parent):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        if names := _public_names(path):
            packages[package] = (_docstring(path), names)
    reference = ROOT / "reference/filo2x_reference/__init__.py"
    packages["filo2x_reference"] = (_docstring(reference), _FROM_THE_REFERENCE)

    rows = ["| Package | What it holds | Names |", "|---|---|---|"]
    pages = {}
    for package, (docstring, names) in packages.items():
        summary = docstring.partition("\n\n")[0].replace("\n", " ")
        links = [f"[`{name.split('.')[-1]}`](api/{package}.md#{package}.{name})" for name in names]
        rows.append(f"| [`{package}`](api/{package}.md) | {summary} | {', '.join(links)} |")
        entries = [f"::: {package}.{name}" for name in names]
        markdown = "\n\n".join([f"# `{package}`", docstring, *entries])
        pages[f"api/{package}.md"] = Generated(markdown, {"title": package, "search": _SEARCH})
    overview = (ROOT / "docs/api.md").read_text("utf-8") + "\n" + "\n".join(rows)
    return pages | {"api.md": Generated(overview)}


def _docstring(path: Path) -> str:
    return ast.get_docstring(ast.parse(path.read_text("utf-8"))) or ""


def _public_names(path: Path) -> list[str]:
    """Functions come first, since they are the way in. The file is read, and not imported."""
    for statement in ast.parse(path.read_text("utf-8")).body:
        match statement:
            case ast.Assign([ast.Name("__all__")], value):
                names: list[str] = ast.literal_eval(value)
                return sorted(names, key=lambda name: (name.isupper(), name[0].isupper(), name))
    return []
