"""The course's pictures, in JupyterLab and on the site, and how a lesson opens."""

import io

import pytest
from built_site import photograph
from PIL import Image
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

LESSON = "tutorials/01-the-problem/"
TWO_PANELS = """from filo2x.course import draw, panels, town
left, right = panels(2)
draw(town, [[6]], "left", ax=left)
draw(town, title="right", ax=right)
"""


def is_dark(picture):
    """By the commonest colour of what the browser has painted."""
    picture.evaluate("(image) => image.decode()")
    painted = Image.open(io.BytesIO(picture.screenshot())).convert("L")
    return max(painted.getcolors())[1] < 128


def kinds(outputs):
    return [kind for output in outputs for kind in output["data"] if kind != "text/plain"]


def test_a_picture_takes_the_theme_of_jupyterlab(notebook):
    assert kinds(notebook.run(TWO_PANELS)) == ["text/html"]
    for theme in ("dark", "light"):
        notebook.set_theme(theme)
        assert is_dark(notebook.page.get_by_alt_text("left: cost 60")) == (theme == "dark")


def test_a_notebook_that_uses_matplotlib_gets_one_figure_of_its_own(notebook):
    assert kinds(notebook.run(TWO_PANELS + "_ = right.plot([0, 50], [0, 50])")) == ["image/png"]
    with_pyplot = "from matplotlib import pyplot\ndraw(town, title='mine')\nfigure = pyplot.gcf()"
    assert kinds(notebook.run(with_pyplot + "\ndel pyplot")) == ["image/png"]
    assert notebook.value("figure.axes[0].get_title()") == "mine"


@pytest.mark.parametrize("system", ["light", "dark"])
def test_a_picture_takes_the_theme_of_the_site_whatever_the_systems(visit, system):
    page = visit(LESSON, color_scheme=system)
    for scheme in ("slate", "default"):
        page.evaluate("(scheme) => (document.body.dataset.mdColorScheme = scheme)", scheme)
        assert is_dark(page.get_by_alt_text("A van for each")) == (scheme == "slate")


@pytest.mark.parametrize("screen", ["laptop", "phone"])
def test_a_lesson_opens_on_its_widget_and_its_panels_wrap_on_a_phone(visit, screen):
    page = visit(LESSON, screen)
    expect(page.locator(".fx-explorer").first).to_be_in_viewport()
    expect(page.locator(".player:not(:has(.fx))")).to_have_count(0)
    photograph(page, f"opening-{screen}")
    first, second = (page.get_by_alt_text(words) for words in ("A van for each", "One van for all"))
    one, other = first.bounding_box(), second.bounding_box()
    assert min(one["width"], other["width"]) > 280
    assert (other["x"] > one["x"]) == (screen == "laptop")


def test_a_lesson_leads_to_its_source_and_a_brief_to_its_lesson_and_its_notebook(visit):
    page = visit("tutorials/assignments/savings/")
    with page.expect_download() as download:
        page.get_by_role("link", name="notebook.ipynb").click()
    assert download.value.suggested_filename == "notebook.ipynb"
    page.get_by_role("link", name="notebook 2", exact=True).click()
    page.get_by_role("link", name="construction/savings.py").click()
    expect(page.locator(".source")).to_contain_text("def savings(")
