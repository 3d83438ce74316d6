"""The gallery of rules. In a clone the page links to each file, and on the site it shows them."""

import re

from . import ROOT
from .generated import Generated

_LINK = re.compile(r"^\[`(\w+\.py)`\]\(\.\./filo2x/gallery/\1\)$", re.MULTILINE)


def page() -> Generated:
    return Generated(_LINK.sub(_source, (ROOT / "docs/gallery.md").read_text("utf-8")))


def _source(link: re.Match[str]) -> str:
    source = (ROOT / "filo2x/gallery" / link[1]).read_text("utf-8")
    return f'```py title="{link[1]}"\n{source}```'
