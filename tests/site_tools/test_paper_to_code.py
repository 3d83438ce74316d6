"""The table in docs/algorithm.md is complete, and what it names is there and does that job."""

import re
from dataclasses import fields

import pytest

from filo2x_reference.model.parameters import Parameters
from filo2x_reference.shaking.omega import base_omega
from site_tools import ROOT, paper

SECTIONS = """3.1 3.2 3.3 3.3.1 3.3.2 3.4.1 3.4.2 3.4.3 4.1 4.2 4.3 4.4 4.5
5.1 5.2 5.3 5.4 5.5 6.1 6.2 6.3 6.4"""
NAMED = ["Algorithm 1", "Algorithm 2", "Algorithm 3", "Table 1", "Table 2", "Table 3", "Appendix A"]
THROUGH = {
    "neighbors": "near_count",
    "omega_base": "base_omega",
    "initial_temperature": "schedule",
    "final_temperature": "schedule",
}
"""The core reads these parameters through a function of the reference."""


@pytest.fixture(scope="module")
def rows():
    """Reading the table fails on a function, class or test that does not exist."""
    return paper.rows()


def test_every_algorithm_table_and_section_has_a_row(rows):
    labels = {
        label.strip("*§ ") for row in rows for label in row.paper.partition(":")[0].split(",")
    }
    assert labels >= {*NAMED, *SECTIONS.split()}


def test_those_are_all_the_sections_of_the_method_and_the_experiments(shared):
    text = (shared / "paper.txt").read_text("utf-8")
    found = set(re.findall(r"^([3-6](?:\.\d)+)\. [A-Z]", text, re.MULTILINE))
    assert found - {"3.4"} == set(SECTIONS.split())  # 3.4 only introduces its subsections


def test_every_row_names_code_a_test_and_a_notebook(rows):
    for row in rows:
        assert row.reference or row.core, row.paper
        assert row.tests, row.paper
        assert re.fullmatch(r"\[(\d+)\]\(\.\./tutorials/0?\1-[\w-]+\.ipynb.*\)", row.notebooks)


def test_every_notebook_has_a_row(rows):
    linked = {re.search(r"[\w-]+\.ipynb", row.notebooks)[0] for row in rows}
    assert linked == {path.name for path in ROOT.glob("tutorials/*.ipynb")}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_an_algorithms_row_leads_to_its_numbered_lines(rows, number):
    (row,) = [row for row in rows if row.paper.startswith(f"**Algorithm {number}**")]
    assert "# line " in row.reference[0].source
    assert row.reference[0].path.read_text("utf-8").startswith(f'"""Algorithm {number}')


@pytest.mark.parametrize("name", [parameter.name for parameter in fields(Parameters)])
def test_a_parameters_row_names_code_that_reads_it(rows, name):
    (row,) = [row for row in rows if f"`{name}`" in row.paper]
    assert any(re.search(rf"\.{name}\b", symbol.source) for symbol in row.reference)
    assert any(THROUGH.get(name, name) in symbol.source for symbol in row.core)


def test_the_defaults_are_those_of_table_1():
    table = {
        "cache_size": 50,
        "savings_neighbors": 100,
        "routemin_iterations": 1000,
        "granular_neighbors": 25,
        "gamma_base": 0.25,
        "gamma_delta": 0.5,
        "gamma_lambda": 2,
        "iterations": 100_000,
    }
    defaults = Parameters()
    assert {name: getattr(defaults, name) for name in table} == table
    assert [base_omega(defaults, size) for size in (148, 149)] == [5, 6]  # e^5 is 148.4
    assert defaults.near_count(10**6) == 1500


def test_a_name_that_is_gone_is_reported(monkeypatch, tmp_path):
    page = tmp_path / "algorithm.md"
    page.write_text(paper.PAGE.read_text("utf-8").replace("ruin.random_walk", "ruin.walk"), "utf-8")
    monkeypatch.setattr(paper, "PAGE", page)
    with pytest.raises(LookupError, match=r"ruin\.py does not define walk"):
        paper.rows()
