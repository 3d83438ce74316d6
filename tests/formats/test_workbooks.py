"""A workbook is read as its author sees it, and the template is one that can be filled in."""

import datetime
import io
import re
import tracemalloc
import zipfile

import openpyxl
import pytest
from openpyxl.styles import PatternFill

import filo2x
from filo2x.formats.tables.template import as_template
from workbooks import workbook

pytestmark = pytest.mark.filterwarnings("error::filo2x.SolverWarning")
HEADER = ["id", "x", "y", "demand", "service"]
STOPS = [HEADER, ["Depot", 0, 0, 0], ["P", 3, 4, 4, 2], ["Q", 6, 8, 5]]


def rewritten(content, pattern, replacement):
    """The same workbook, with a change to its XML."""
    source = zipfile.ZipFile(io.BytesIO(content))
    with zipfile.ZipFile(changed := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            copy.writestr(name, re.sub(pattern, replacement, source.read(name)))
    return changed.getvalue()


@pytest.mark.parametrize("row", [["=A3", "=B3", "=C3", "=D3"], ["R", 1, 1, 1, "=E3"]])
def test_a_formula_with_no_stored_value_is_refused(row, read):
    with pytest.raises(filo2x.InputError, match=r"line 5: .*formula '=[AE]3' has no stored value"):
        read(workbook(S=[*STOPS, row]))


def test_a_formula_gives_its_stored_value_unless_a_program_stored_zeros(read):
    content = workbook(S=[*STOPS, ["R", 1, 1, "=D3-1"]])
    stored = rewritten(content, rb"</f><v ?(/>|></v>)", rb"</f><v>3</v>")
    assert read(stored).demands.tolist() == [0, 4, 5, 3]
    with pytest.raises(filo2x.InputError, match="no stored value"):
        read(rewritten(stored, rb"</f><v>3", rb"</f><v>0"))


def test_an_unused_formula_with_no_stored_value_gives_a_warning(read):
    with pytest.warns(filo2x.SolverWarning, match="'foo' is not used.*formula"):
        read(workbook(S=[[*HEADER, "foo"], *STOPS[1:], ["R", 1, 1, 1, 1, "=B2"]]))


def test_merged_cells_hold_their_value_throughout(read):
    content = workbook(lambda book: book["S"].merge_cells("E3:E4"), S=STOPS)
    assert read(content).service_times.tolist() == [0, 2, 2]
    content = workbook(lambda book: book["S"].merge_cells("D3:D4"), S=STOPS)
    with pytest.warns(filo2x.SolverWarning, match="merged demand"):
        assert read(content).demands.tolist() == [0, 4, 4]


def test_a_hidden_row_is_read_with_a_warning(read):
    content = workbook(lambda book: book["S"].row_dimensions.group(4, hidden=True), S=STOPS)
    with pytest.warns(filo2x.SolverWarning, match="line 4: this row is hidden"):
        assert read(content).customers == 2


def test_durations_are_minutes(read):
    rows = [["P", 3, 4, 4, datetime.time(0, 7, 30)], ["Q", 6, 8, 5, datetime.timedelta(hours=1)]]
    assert read(workbook(S=STOPS[:2] + rows)).service_times.tolist() == [0, 7.5, 60]


def test_a_coloured_cell_in_the_last_column_adds_no_cells(read):
    def colour(book):
        for row in range(1, 201):
            book["S"].cell(row, 16_384).fill = PatternFill("solid", fgColor="FFFF00")

    content = workbook(colour, S=[*STOPS, *([n, n, n, 1] for n in range(196))])
    assert read(content).customers == 198
    tracemalloc.start()
    read(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * 16_384, "padded rows would take 8 bytes a cell"


def test_strict_open_xml_is_read(read):
    usual = rb"http://schemas\.openxmlformats\.org/(spreadsheetml|officeDocument)/2006/"
    strict = rewritten(workbook(S=STOPS), usual, rb"http://purl.oclc.org/ooxml/\1/")
    assert read(strict).ids == ("Depot", "P", "Q")


def test_an_escaped_line_end_is_a_line_end(read):
    assert read(workbook(S=[*STOPS, ["a_x000D_\nb", 1, 1, 1]])).ids[-1] == "a\r\nb"


def test_an_id_with_a_line_end_or_an_escape_survives_the_workbook_of_routes(tmp_path):
    ids = ["D", "a\r\nb", "c_x0041_"]
    day = filo2x.Instance(
        coordinates=[(0, 0), (1, 1), (2, 0)], demands=[0, 1, 1], capacity=1, ids=ids
    )
    options = {"backend": "reference", "iterations": 0}
    first = filo2x.solve(day, output=tmp_path / "a.xlsx", **options)
    assert filo2x.solve(day, initial=tmp_path / "a.xlsx", **options).routes == first.routes


def test_every_column_of_the_template_has_a_note_and_is_used_when_it_is_filled(read):
    book = openpyxl.load_workbook(io.BytesIO(as_template()))
    for tab in book["Stops"], book["Vehicles"]:
        assert [bool(v.prompt) for v in tab.data_validations.dataValidation] == [
            True
        ] * tab.max_column
    book["Vehicles"]["C2"], book["Vehicles"]["D2"], book["Vehicles"]["E2"] = 3, 300, "no"
    book.save(content := io.BytesIO())
    day = read(content.getvalue(), capacity=None, strict=True)
    assert (day.capacity, day.vehicles, day.max_stops, day.max_length) == (1000, 3, 3, 300_000)
    assert day.open_routes

    book["Vehicles"]["D1"], book["Stops"]["G3"] = "max length (min)", 12
    minutes = book.create_sheet("Minutes")
    minutes.append([None, *day.ids])
    for own in day.ids:
        minutes.append([own, *(0 if other == own else 20 for other in day.ids)])
    book.save(content := io.BytesIO())
    day = read(content.getvalue(), capacity=None, strict=True)
    assert (day.max_length, day.length([1, 2])) == (300, 20 + 12 + 20)


@pytest.mark.parametrize(("name", "cause"), [("day.xlsx", "exists already"), ("day.csv", ".xlsx")])
def test_the_template_never_replaces_a_file(name, cause, cli, tmp_path):
    (tmp_path / name).write_text("mine")
    refused = cli("template", tmp_path / name)
    assert (refused.code, cause in refused.err, (tmp_path / name).read_text()) == (2, True, "mine")
