"""A Markdown extension that fits pages written for the repository to the site.

A link is written as it works in a clone. Here it is sent to the page that its file becomes, or
made plain text if the site does not show that file.
"""

import logging
import posixpath
from urllib.parse import urlsplit
from xml.etree.ElementTree import Element

from markdown import Extension, Markdown
from markdown.extensions.toc import slugify_unicode
from markdown.treeprocessors import Treeprocessor

from . import ROOT

_WORDY = 36
"""Letters in a mean row, above which columns do not fit on a phone."""
_SHORT = 80
"""Letters in the longest cell of a first column that can be the title of its card."""
_LOOKED_UP = ("glossary.md", "commands.md")
"""The pages whose rows ``assets/search.js`` leads to."""

log = logging.getLogger("mkdocs.hooks")


class SiteExtension(Extension):
    pages: set[str]
    """All the files of the site."""
    page = ""
    """The one being converted."""

    def extendMarkdown(self, md: Markdown) -> None:  # noqa: N802
        # After links are parsed (20), and before MkDocs checks them (0).
        md.treeprocessors.register(_Processor(self), "site", 10)


class _Processor(Treeprocessor):
    def __init__(self, site: SiteExtension) -> None:
        super().__init__()
        self.site = site

    def run(self, root: Element) -> None:
        for link in root.iter("a"):
            self._redirect(link)
        for table in root.iter("table"):
            _label_cells(table)
        if self.site.page in _LOOKED_UP:
            _name_rows(root)

    def _redirect(self, link: Element) -> None:
        address, page = urlsplit(link.get("href", "")), self.site.page
        if address.scheme or not address.path:
            return
        here = posixpath.dirname(page)
        folder = here if page.startswith("tutorials/") else f"docs/{here}"
        path = posixpath.normpath(posixpath.join(folder, address.path))
        uri = path.removeprefix("docs/")
        lesson, source = uri.removesuffix(".ipynb"), f"source/{uri.removesuffix('.py')}"
        for candidate in (uri, f"{lesson}.md", f"{source}.md", f"{uri}/README.md"):
            if candidate in self.site.pages:
                relative = posixpath.relpath(candidate, here or ".")
                link.set("href", address._replace(path=relative).geturl())
                if candidate.endswith((".ipynb", ".py")):
                    link.set("download", posixpath.basename(candidate))
                return
        if not (ROOT / path).exists():
            log.warning("%s links to %s, which does not exist", page, path)
        link.tag, link.attrib = "span", {"title": f"In the repository: {path}"}


def _text(element: Element) -> str:
    return "".join(element.itertext())


def _letters(element: Element) -> int:
    return sum(map(str.isalpha, _text(element)))


def _label_cells(table: Element) -> None:
    """On a phone, ``site.css`` shows each row of a wordy table as a card with these labels."""
    labels = [_text(cell) for cell in table.iter("th")]
    rows = table.findall("tbody/tr")
    if sum(map(_letters, rows)) <= _WORDY * len(rows):
        return
    has_titles = all(_letters(row[0]) <= _SHORT for row in rows)
    table.set("data-cards", "titled" if has_titles else "plain")
    if labels[1:2] == ["Meaning"]:  # a term and its meaning need no labels
        labels[:2] = ["", ""]
    for row in rows:
        for label, cell in zip(labels, row, strict=True):
            if label:
                cell.set("data-label", label)


def _name_rows(root: Element) -> None:
    """Each row gets an id from its section and its first cell, so that a link can lead to it."""
    section = ""
    for element in root:
        if element.tag == "h2":
            section = _text(element)
        for row in element.findall("tbody/tr"):
            row.set("id", slugify_unicode(f"{section} {_text(row[0])}", "-"))
