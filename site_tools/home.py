"""The home page, where the picture of the lab gives way to the lab itself."""

import html
import re

from . import ROOT, traces
from .generated import TOP, Generated

LAB = """
import filo2x
from filo2x.widgets import parallel_lab

town = filo2x.generate(70, seed=1, route_length=6, clustering="random")
lab = parallel_lab(town, solvers=3, cache_size=12, granular_neighbors=12, omega_base=7)
lab.run(54)
lab
"""
"""A small cache keeps changes local in so small a town. This seed gives an early conflict."""
_PICTURE = re.compile(r"!\[(.*)\]\((images/parallel-lab\.png)\)")


def page() -> Generated:
    home = Generated(meta={"hide": ["navigation", "toc", "footer"]})
    opening, description, uri, rest = _PICTURE.split((ROOT / "docs/index.md").read_text("utf-8"))
    picture = f'<img src="{TOP}{uri}" alt="{html.escape(description)}">'
    trace, _ = traces.played(LAB)
    home.add(f'<div class="opening" markdown="1">\n\n{opening}</div>')
    home.add(home.stand_in(home.player("assets/home.json", trace, picture, autoplay="")))
    home.add(rest)
    return home
