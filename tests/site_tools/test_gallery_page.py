"""The manual's pages on rules keep up with the gallery and the view."""

from filo2x import View
from filo2x.rules.files import GALLERY, gallery_names
from site_tools import ROOT, gallery


def test_the_site_shows_the_source_of_every_rule_of_the_gallery():
    page = gallery.page().markdown
    assert [
        n for n in gallery_names() if (GALLERY / f"{n}.py").read_text("utf-8") not in page
    ] == []


def test_the_manual_names_all_of_the_view():
    page = (ROOT / "docs/plugins.md").read_text("utf-8")
    assert [name for name in dir(View) if name[0] != "_" and f"`view.{name}" not in page] == []
