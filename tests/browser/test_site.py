"""The built site's pages. test_site_python.py has all that starts Python."""

import gzip
import json
import re
from html import unescape
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

import pytest
from built_site import NOTEBOOKS, ROOT, SCREENS, photograph
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def addresses(site):
    folders = (path.parent.relative_to(site) for path in site.rglob("index.html"))
    return sorted("".join(f"{part}/" for part in folder.parts) for folder in folders)


class Markup(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.loaded = {""}, set(), set()
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            if name == "id":
                self.ids.add(value)
            elif name in ("href", "src", "data-trace", "data-widget", "data-offer"):
                (self.links if tag == "a" else self.loaded).add(value)


def test_no_link_is_broken_and_nothing_is_loaded_from_elsewhere(site):
    pages = {f"/{page}": Markup(site / page / "index.html") for page in addresses(site)}
    assert len(pages) > 50
    for page, markup in pages.items():
        for link in markup.links | markup.loaded:
            target = urlsplit(urljoin(page, link))
            if target.netloc or target.scheme:
                assert link not in markup.loaded or target.scheme == "data", (page, link)
            elif target.path in pages:
                line = target.query.replace("=", "-")  # of a source file
                assert {unquote(target.fragment), line} <= pages[target.path].ids, (page, link)
            else:
                assert (site / unquote(target.path[1:])).is_file(), (page, link)


def test_the_home_page_shows_the_idea_the_ways_in_and_a_lab_that_plays_by_itself(visit):
    page = visit("")
    lab = page.locator(".fx-lab")
    for shown in (
        page.get_by_text("capacitated vehicle routing problem").first,
        page.get_by_role("link", name="Start lesson 1"),
        page.locator(".opening a[href='solve/']"),
        lab.locator(".fx-solvers"),
    ):
        expect(shown).to_be_in_viewport(ratio=1)
    expect(lab.locator(".fx-counter")).to_have_text(re.compile(r"turn ([3-9]|\d\d)"))
    lab.get_by_role("button", name="Pause").click()
    lab.get_by_label("Turn", exact=True).fill("0")
    lab.get_by_role("button", name="Next conflict").click()
    expect(lab.locator(".fx-narration")).to_contain_text("is discarded")


def test_the_lab_waits_for_a_reader_who_wants_no_motion(visit):
    page = visit("", reduced_motion="reduce")
    lab = page.locator(".fx-lab")
    expect(lab.locator(".fx-play")).to_have_text("Play")
    expect(lab.locator(".fx-counter")).to_have_text("turn 0")


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_tutorial_has_every_output_and_draws_its_widgets_with_no_python(visit, notebook):
    cells = [c for c in json.loads(notebook.read_text("utf-8"))["cells"] if "outputs" in c]
    tagged = {
        tag: [c for c in cells if tag in c["metadata"].get("tags", ())]
        for tag in ("exercise", "reveal")
    }
    makers = r"\b(stepper|parallel_lab|lab_puzzle|move_explorer)\("
    page = visit(f"tutorials/{notebook.stem}/")
    outputs = sum(len(cell["outputs"]) for cell in cells if cell not in tagged["exercise"])
    assert page.locator(".output").count() == outputs > 5
    assert page.locator(".output:not(:visible)").count() == sum(
        len(c["outputs"]) for c in tagged["reveal"]
    )
    assert page.locator(".output img").count() > 0
    assert not re.search(r"\$\$|\\\[|```|\*\*\w", " ".join(page.locator("p").all_text_contents()))
    expect(page.locator(".cell textarea, .cell[data-why-not]")).to_have_count(len(cells))
    players = page.locator(".player .fx")
    expect(players).to_have_count(sum(bool(re.search(makers, "".join(c["source"]))) for c in cells))
    for _ in page.locator(".reveal").all():  # a widget may be a prediction's answer
        page.get_by_label("Your prediction").first.fill("I guess")
        page.keyboard.press("Enter")
    for player in players.all():
        expect(player.locator(".fx-map").first).to_be_visible()
    loaded = page.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert [name for name in loaded if "/assets/python/" in name] == []


def test_a_lab_that_needs_the_core_plays_its_recording(visit):
    lab = visit("tutorials/09-reference-to-core/").locator("[data-trace] .fx-lab")
    first = lab.locator(".fx-counter").inner_text()
    lab.get_by_role("button", name="Play").click()
    expect(lab.locator(".fx-counter")).not_to_have_text(first)


def test_a_lab_opens_where_its_notebook_left_it(visit):
    page = visit("tutorials/07-parallel-schema/")
    expect(page.locator(".fx-lab .fx-narration").nth(1)).to_contain_text("is discarded")


def test_formulas_are_typeset(visit):
    page = visit("tutorials/08-conflicts-and-speed-up/")
    expect(page.locator("math mfrac").first).to_be_visible()


def test_the_table_from_paper_to_code_leads_to_the_line_of_the_source(visit):
    page = visit("algorithm/")
    page.get_by_role("link", name="ruin.random_walk").click()
    expect(page.locator(".asked-for")).to_contain_text("def random_walk(")
    expect(page.locator(".asked-for")).to_be_in_viewport()


def test_every_page_fits_a_phone(visit, site, home):
    page = visit("", "phone")
    pages = [each for each in addresses(site) if not each.startswith("source/")]
    for path in [*pages, "source/reference/filo2x_reference/coreopt/"]:
        page.goto(home + path)
        count = page.locator(".player:not(.live-stage)").count()
        expect(page.locator(".player .fx")).to_have_count(count)
        expect(
            page.locator(":is(.code-box, .playground, .cell:not([data-why-not])) > pre")
        ).to_have_count(0)
        page.locator("details").evaluate_all("all => all.map(e => [e.open, e.hidden] = [1, 0])")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path
        for player in page.locator(".output:has(.player)").all():
            assert player.evaluate("e => e.scrollWidth - e.clientWidth") == 0, path
        assert "<!-- piece" not in page.content(), path


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("screen", SCREENS)
def test_the_players_take_the_colours_of_the_page(visit, screen, scheme):
    page = visit("tutorials/06-ruin-and-recreate/", screen, color_scheme=scheme)
    player = page.locator(".fx").first
    player.scroll_into_view_if_needed()
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (paper == "rgb(255, 255, 255)") == (scheme == "light")
    expect(player).to_have_css("background-color", paper)
    photograph(page, f"site-{screen}-{scheme}")


def test_the_briefs_are_on_the_site_and_no_model_answer_is(site):
    briefs = [path.parent.name for path in ROOT.glob("tutorials/assignments/*/README.md")]
    assert len(briefs) >= 8
    assert {f"tutorials/assignments/{name}/" for name in briefs} <= set(addresses(site))
    programs = {p.relative_to(site) for p in site.rglob("*") if p.suffix in (".py", ".ipynb")}
    handouts = [Path("tutorials/assignments", name) for name in briefs]
    assert programs == {h / file for h in handouts for file in ("notebook.ipynb", "submission.py")}
    assert all((site / path).read_bytes() == (ROOT / path).read_bytes() for path in programs)
    assert not re.search(r"\b(answers|instructors|tests)/", " ".join(addresses(site)))

    def passages(*patterns):
        """Three lines in a row. One alone can be an idiom that an example shares."""
        for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
            lines = [line for line in path.read_text("utf-8").split("\n") if line.strip()]
            yield from (" ".join(" ".join(lines[n : n + 3]).split()) for n in range(len(lines) - 2))

    public = passages("reference/**/*.py", "filo2x/**/*.py", "tutorials/assignments/*/*.py")
    secret = set(passages("instructors/answers/*.py")) - set(public)
    assert len(secret) > 100
    for page in addresses(site):
        markup = (site / page / "index.html").read_text("utf-8")
        text = " ".join(unescape(re.sub("<[^>]*>", "", markup)).split())
        assert [passage for passage in secret if passage in text] == [], page
    for packed in site.glob("assets/python/*.bin"):
        text = b" ".join(gzip.decompress(packed.read_bytes()).split())
        assert [passage for passage in secret if passage.encode() in text] == [], packed
