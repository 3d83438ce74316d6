"""The site's search, with its whole index."""

import argparse
import re

import pytest
from built_site import ROOT, visiting
from playwright.sync_api import expect

from filo2x.cli import build_parser
from site_tools.commands import parsers

pytestmark = pytest.mark.browser

# The input event alone reaches our look-up. The theme's search, which is dear, waits for a key.
FIRST_THREE = """async (queries) => {
  const box = document.querySelector("input[name=query]"), found = {};
  for (const query of queries) {
    box.value = query;
    box.dispatchEvent(new Event("input"));
    while (document.querySelector("[data-query]")?.dataset.query !== query) {
      await new Promise((resolve) => setTimeout(resolve));
    }
    const hits = [...document.querySelectorAll(".md-search-result__link")].slice(0, 3);
    found[query] = hits.flatMap((hit) => [...hit.querySelectorAll("p")].map((p) => p.textContent));
  }
  return found;
}"""


@pytest.fixture(scope="module")
def page(browser, home):
    with visiting(browser, home) as visit:
        page = visit("citing/", searches=True)
        page.locator("input[name=query]").focus()
        expect(page.locator(".md-search-result__meta")).to_have_text(
            "Type to start searching", timeout=120_000
        )
        yield page


def search(page, query):
    """Returns the theme's own hits, once they are of this query."""
    box, hits = page.locator("input[name=query]"), page.locator(".md-search-result > :last-child a")
    box.fill("")
    box.press("End")
    expect(hits).to_have_count(0)
    box.fill(query)
    box.press("End")
    expect(hits.first).to_be_visible()
    return hits


def test_every_option_of_every_command_is_explained_among_the_first_three_hits(page):
    wanted = [
        (action.option_strings[-1], parser.prog, parser._get_formatter()._expand_help(action))
        for parser in parsers(build_parser())
        for action in parser._actions
        if action.option_strings and action.dest != "help" and action.help != argparse.SUPPRESS
    ]
    assert {"--lag", "--roster", "--time-limit"} <= {flag for flag, _, _ in wanted}
    found = page.evaluate(FIRST_THREE, sorted({flag for flag, _, _ in wanted}))
    for flag, command, meaning in wanted:
        assert not meaning.startswith("("), f"{command} {flag} gives only its default"
        assert [line for line in found[flag] if command in line and meaning in line], flag


def test_every_term_of_the_glossary_is_explained_among_the_first_three_hits(page):
    glossary = re.sub(
        r"`|\*(\w[\w ]*)\*|\\(\*)", r"\1\2", (ROOT / "docs/glossary.md").read_text("utf-8")
    )
    rows = dict(re.findall(r"^\| (?!Term)(.+?) \| (.+?) \|", glossary, re.MULTILINE))
    assert len(rows) > 90
    spellings = {
        "FILO2^x": "FILO2ˣ",
        "filo2x": "FILO2ˣ",
        "edge": "Arc, edge",
        "omega": "ω (omega)",
        "tickets": "Ticket",
        "route minimization": "Route minimisation",
    }
    wanted = rows | {query: rows[term] for query, term in spellings.items()}
    found = page.evaluate(FIRST_THREE, list(wanted))
    assert [query for query, meaning in wanted.items() if meaning not in found[query]] == []


@pytest.mark.parametrize(
    "query", ["--lag", "--roster", "--time-limit", "FILO2^x", "ticket", "dispatcher"]
)
def test_the_text_is_searched_too_and_the_api_does_not_come_first(page, query):
    hits = search(page, query).filter(has=page.locator("h1"))
    addresses = hits.evaluate_all("all => all.slice(0, 3).map(hit => hit.href)")
    assert [address for address in addresses if "/api/" in address] == []


def test_a_name_of_the_api_and_a_lesson_are_found(page):
    search(page, "move_explorer")
    entry = page.locator(".md-search-result__link").first
    expect(entry).to_have_attribute("href", re.compile("#filo2x.widgets.move_explorer$"))
    first = search(page, "ejection chain").first
    expect(first).to_have_attribute("href", re.compile("tutorials/03-moves/"))


def test_the_page_on_lags_is_near_the_top_and_enter_leads_to_the_row_of_an_option(page):
    search(page, "lag")
    hits = page.locator(".md-search-result__link")
    expect(hits.nth(1)).to_have_attribute("href", re.compile("/repeating/"))
    search(page, "filo2x assignment grade --roster=class.csv")
    expect(hits.first).to_contain_text("--roster")
    page.keyboard.press("Enter")
    expect(page.locator("tr:target")).to_contain_text("--roster")
    expect(page.locator("tr:target")).to_be_in_viewport()
