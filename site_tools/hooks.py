"""The hooks that ``mkdocs.yml`` names. They add the generated pages, and write none to docs/."""

import html
import re
import sys
from importlib import resources
from pathlib import Path, PurePosixPath
from typing import Any

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

# MkDocs loads this file by its path, and restores sys.path afterwards.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from site_tools import ROOT, api, bundle, commands, gallery, home, live, paper, progress, sources
from site_tools.generated import Generated
from site_tools.links import SiteExtension
from site_tools.notebooks import notebook_page

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)

_extension = SiteExtension()
_generated: dict[str, Generated] = {}


def on_config(config: MkDocsConfig) -> None:
    config["markdown_extensions"].append(_extension)


def on_files(files: Files, config: MkDocsConfig) -> None:
    _generated.clear()
    python = bundle.site_files()
    _generated.update(_pages(has_python=bool(python)))
    for uri, file in python.items():
        files.append(File.generated(config, uri, content=file))
    for uri, page in _generated.items():
        if (stub := files.get_file_from_path(uri)) is not None:
            files.remove(stub)
        for name, content in ({uri: page.markdown} | page.files).items():
            files.append(File.generated(config, name, content=content))
    for asset in (resources.files("filo2x.widgets") / "js").iterdir():
        uri = f"assets/players/{asset.name}"
        files.append(File.generated(config, uri, content=asset.read_bytes()))
    config.nav = _expanded(config.nav, list(_generated))
    _extension.pages = {file.src_uri for file in files}


def _pages(has_python: bool) -> dict[str, Generated]:
    pages = {"index.md": home.page(has_python), "commands.md": commands.page(), **api.pages()}
    pages |= {"playground.md": live.playground(has_python), "puzzles.md": live.puzzles(has_python)}
    for path in sorted(ROOT.glob("tutorials/*.ipynb")):
        pages[f"tutorials/{path.stem}.md"] = notebook_page(path, has_python)
    for brief in _briefs():
        pages[brief] = live.brief(brief, has_python)
    pages |= {"algorithm.md": paper.page(), "gallery.md": gallery.page()}
    pages["course.md"] = progress.course_page(has_python)
    in_the_table = {symbol.path for row in paper.rows() for symbol in row.symbols()}
    for path in sorted(in_the_table | sources.linked_by_lessons()):
        if uri := sources.uri(path):
            pages[uri] = sources.page(path)
    return pages


def _briefs() -> list[str]:
    """In the order in which the manual lists them."""
    manual = (ROOT / "docs/assignments.md").read_text("utf-8")
    paths = ROOT.glob("tutorials/assignments/*/README.md")
    uris = sorted(path.relative_to(ROOT).as_posix() for path in paths)
    return sorted(uris, key=lambda uri: (uri not in manual, manual.find(uri)))


def _expanded(nav: Any, uris: list[str]) -> Any:
    """The navigation, with the pages that each pattern stands for."""
    if isinstance(nav, dict):
        return {title: _expanded(entries, uris) for title, entries in nav.items()}
    if not isinstance(nav, list):
        return nav
    entries = []
    for entry in nav:
        if isinstance(entry, str) and "*" in entry:
            pattern = f"/{entry}"  # a pattern that matches nothing stays, and MkDocs reports it
            entries += [uri for uri in uris if PurePosixPath("/", uri).match(pattern)] or [entry]
        else:
            entries.append(_expanded(entry, uris))
    return entries


def on_page_markdown(markdown: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    _extension.page = page.file.src_uri
    if generated := _generated.get(page.file.src_uri):
        page.meta.update(generated.meta)
    return markdown.replace("<details>", '<details markdown="1">')


def on_page_content(content: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    content = _FORMULA.sub(_as_mathml, content)
    generated = _generated.get(page.file.src_uri)
    return generated.filled(content, page.url) if generated else content


def _as_mathml(formula: re.Match[str]) -> str:
    """Browsers draw MathML themselves, so no script is needed."""
    display = "block" if formula[1] == "div" else "inline"
    return convert(html.unescape(formula[2]), display=display)
