"""A workbook to fill in, with the headings that the reader knows best. It solves as it is."""

import io
from typing import Any, NamedTuple

from filo2x.formats.spreadsheets.sheets import Grid

_HELP = "filo2x help"
_LAST_ROW = 20_000


class _Column(NamedTuple):
    heading: str
    examples: tuple[object, ...]
    note: str
    rule: tuple[str, ...] = ()
    """What a spreadsheet lets one type: a kind of validation, and its bounds or its list."""


_AMOUNT, _COUNT = ("decimal", "0", "1000000000"), ("whole", "1", "1000000")
_TIME = ("time", "0", "0.99999")
_STOPS = (
    _Column("id", ("W", "A1", "A2", "B1", "B2"), "Your own code for the place. Each must differ."),
    _Column("name", ("Warehouse", "Bakery", "School", "Clinic", "Market"), "Optional."),
    _Column(
        "type",
        ("depot", *["customer"] * 4),
        "Exactly one row is the depot. All routes start there.",
        ("list", '"depot,customer"'),
    ),
    _Column(
        "latitude",
        (44.51, 44.65, 44.7, 44.84, 45.07),
        "In degrees. South is negative.",
        ("decimal", "-90", "90"),
    ),
    _Column(
        "longitude",
        (11.34, 10.93, 10.63, 11.62, 11.79),
        "In degrees. West is negative.",
        ("decimal", "-180", "180"),
    ),
    _Column(
        "demand (kg)",
        (0, 480, 340, 450, 380),
        "How much to deliver. For another unit, change this heading and the capacity's.",
        _AMOUNT,
    ),
    _Column(
        "service time (min)",
        (),
        "Optional. The time at the stop. It matters with opening hours, or with a limit on time.",
        _AMOUNT,
    ),
    _Column(
        "opens",
        (),
        "Optional. The earliest start of service, as 08:30. The depot's hours are the working day.",
        _TIME,
    ),
    _Column(
        "closes",
        (),
        "Optional. The latest start of service, as 14:00. Hours need a speed, or driving times.",
        _TIME,
    ),
)
_VEHICLES = (
    _Column("capacity (kg)", (1000,), "What one vehicle can carry. All are equal.", _AMOUNT),
    _Column("vehicles", (3,), "How many there are. Leave it empty for no limit.", _COUNT),
    _Column("max stops", (), "Optional. The most customers in one route.", _COUNT),
    _Column(
        "max length (km)",
        (),
        "Optional. The longest route. With hours or driving times, change km to min here.",
        _AMOUNT,
    ),
    _Column(
        "return to depot",
        ("yes",),
        "With no, each route ends at its last customer.",
        ("list", '"yes,no"'),
    ),
    _Column("speed (km/h)", (), "For opening hours, if there are no driving times.", _AMOUNT),
)
_STEPS = (
    ("Step 1", "On the sheet Stops, replace the examples with your own places, one in each row."),
    ("Step 2", "On the sheet Vehicles, describe your vehicles in one row. Save the workbook."),
    (
        "Step 3",
        "Drop it on the page Solve of the filo2x site. Or, with filo2x installed, run: "
        "filo2x solve THIS-FILE.xlsx --output routes.xlsx",
    ),
    (
        "Driving times",
        "Distances are straight lines. For driving times, add a sheet called Minutes. Put the ids "
        "in its first row and first column, and the time from row to column in each cell.",
    ),
)


def is_help(grid: Grid) -> bool:
    """The template's sheet of notes, which the reader sets aside."""
    return grid.title == _HELP and grid.rows[0][1][0] == _STEPS[0][0]


def as_template() -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.worksheet.properties import PageSetupProperties

    book, content = Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    _fill(book.create_sheet("Stops"), _STOPS)
    _fill(book.create_sheet("Vehicles"), _VEHICLES)
    notes = book.create_sheet(_HELP)
    for row in (*_STEPS, (), *((c.heading, c.note) for c in (*_STOPS, *_VEHICLES))):
        notes.append(row)
    notes.column_dimensions["A"].width, notes.column_dimensions["B"].width = 20, 90
    for subject, note in notes.rows:
        subject.font = Font(name="Calibri", size=11, bold=True)
        subject.alignment = note.alignment = Alignment(wrap_text=True, vertical="top")
    for tab in book.worksheets:
        tab.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        tab.page_setup.fitToHeight = 0  # one page wide, and any number long
    book.save(content)
    return content.getvalue()


def _fill(tab: Any, columns: tuple[_Column, ...]) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    tab.freeze_panes = "A2"
    for at, column in enumerate(columns, 1):
        top = tab.cell(1, at, column.heading)
        top.font = Font(name="Calibri", size=11, bold=True)
        top.fill = PatternFill("solid", fgColor="DDEBF7")
        layout = tab.column_dimensions[top.column_letter]
        layout.width = max(13, len(column.heading) + 3)
        cells = [tab.cell(row, at, value) for row, value in enumerate(column.examples, 2)]
        for part in (top, layout, *cells):
            part.alignment = Alignment(horizontal="left")
            if not column.rule:  # or a spreadsheet would make 7 of 007, and a date of 3-4
                part.number_format = "@"
            elif column.rule == _TIME:
                part.number_format = "hh:mm"
        rule = dict(zip(("type", "formula1", "formula2"), column.rule, strict=False))
        validation = DataValidation(allow_blank=True, **rule)  # type: ignore[arg-type]
        validation.showInputMessage = validation.showErrorMessage = True
        validation.prompt = validation.error = column.note
        validation.add(f"{top.column_letter}2:{top.column_letter}{_LAST_ROW}")
        tab.add_data_validation(validation)
