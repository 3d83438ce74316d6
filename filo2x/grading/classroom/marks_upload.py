"""Marks and feedback in the forms that Moodle and Canvas import."""

import html
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.cells import csv_for_excel
from filo2x.formats.spreadsheets.heading_words import key_of
from filo2x.formats.spreadsheets.sheets import Sheet, text_of
from filo2x.grading.classroom.handed_in.archives import zipped
from filo2x.grading.classroom.roster import CANVAS, MOODLE, Roster, Student
from filo2x.grading.classroom.students import ELSEWHERE, Row
from filo2x.grading.reports.feedback import as_page
from filo2x.grading.reports.report import Report

_MOODLE_KEYS = {
    "grade": ("grade", "bewertung"),
    "most": ("maximumgrade", "bestwertung"),
    "comments": ("feedbackcomments", "feedbackalskommentar"),
}
_MOODLE_HEADER = ["Identifier", "Full name", "Grade", "Last modified (grade)", "Feedback comments"]
_CANVAS_HEADER = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
_CANVAS_ASSIGNMENT = re.compile(r"(.*) \(\d+\)")


def moodle_files(files: Mapping[Student, Mapping[str, bytes]]) -> bytes:
    """The zip file from which Moodle gives each student their own files."""
    return zipped(
        {
            f"{_moodle_folder(student.name, student.platform_id)}/{name}": content
            for student, own in files.items()
            for name, content in own.items()
        }
    )


def _moodle_folder(name: str, participant: str) -> str:
    """Moodle takes the id from between the first two underscores."""
    name = " ".join(re.sub(r"[\W_]", " ", name).split()) or "Participant"
    return f"{name}_{participant}_assignsubmission_file_"


class MarksUpload:
    """What goes back to a platform. It is made before grading, so that its faults show early."""

    def __init__(self, rows: Sequence[Row], roster: Roster | None, column: str | None) -> None:
        platforms = Counter(
            row.upload.sender.platform for row in rows if row.upload and row.upload.sender
        )
        self.platform = (roster and roster.platform) or max(
            platforms, key=platforms.__getitem__, default=""
        )
        if not self.platform:
            cause = "--upload needs an export of Moodle or Canvas, or their list as --roster"
            raise InputError(cause)
        sheet = roster.sheet if roster and roster.platform else None
        self._rows = [row for row in rows if self._id(row, sheet)]
        self.left_out = [row.name for row in rows if not self._id(row, sheet)]
        """Those for whom the platform's id is not known."""
        self._sheet = sheet
        self._comments: int | None = None
        self._kept: list[int] = []
        """The roster's columns that go back."""
        self._most: float | None = None
        assignment = Counter(row.assignment for row in rows).most_common(1)[0][0]
        if self.platform == MOODLE:
            self._plan_for_moodle(sheet)
        else:
            self._plan_for_canvas(sheet, column, assignment)

    def _id(self, row: Row, sheet: Sheet | None) -> str:
        if sheet is not None:
            return row.student.platform_id if row.student else ""
        sender = row.upload and row.upload.sender
        is_ours = row.platform_id.isdecimal() and (not sender or sender.platform == self.platform)
        return row.platform_id if is_ours else ""

    def _plan_for_moodle(self, sheet: Sheet | None) -> None:
        self._header = list(sheet.header if sheet else _MOODLE_HEADER)
        keys = [key_of(heading) if "(" not in heading else "" for heading in self._header]
        at = {role: keys.index(k) for role, own in _MOODLE_KEYS.items() for k in own if k in keys}
        if sheet and not {"grade", "most"} <= at.keys():
            raise sheet.error("it has no maximum grade: set the assignment's grade type to Point")
        self._grade, self._comments = at["grade"], at.get("comments")
        if sheet:
            self._kept = list(range(len(keys)))
            self._most = _points(sheet, at["most"], 0)

    def _plan_for_canvas(self, sheet: Sheet | None, column: str | None, assignment: str) -> None:
        """Only this assignment's column goes back, so that no other mark can be overwritten."""
        self._header = [*_CANVAS_HEADER, column or assignment]
        if sheet:
            keys = list(map(key_of, sheet.header))
            if "section" not in keys:
                raise sheet.error("Canvas imports no file without its column Section")
            self._kept = list(range(keys.index("section") + 1))
            self._header = [*sheet.header[: len(self._kept)], column or assignment]
            if (at := _canvas_column(sheet, column, assignment)) is not None:
                self._kept.append(at)
                self._header[-1] = sheet.header[at]
                for row, cell in enumerate(sheet.columns[0]):
                    if text_of(cell) == "Points Possible":
                        self._most = _points(sheet, at, row)
        self._grade = len(self._header) - 1

    @property
    def column(self) -> str:
        return self._header[self._grade]

    def marks(self) -> bytes:
        table: list[list[object]] = [list(self._header)]
        graded = [(row, row.report) for row in self._rows if row.report]
        if self.platform == CANVAS:
            most = self._most or max((report.possible for _, report in graded), default=100)
            table.append(["    Points Possible", *[""] * (len(self._header) - 2), f"{most:g}"])
        for row, report in graded:
            cells = self._cells(row)
            # Somebody who handed nothing in may have been excused, or marked by hand.
            if row.upload is not None or not (cells[self._grade] or ELSEWHERE in row.notes):
                share = report.earned / (report.possible or 1)
                cells[self._grade] = f"{round(share * (self._most or report.possible), 2):g}"
                if self._comments is not None:
                    cells[self._comments] = _comment(report)
            table.append(list(cells))
        return csv_for_excel(table)

    def _cells(self, row: Row) -> list[str]:
        if self._sheet and row.student:
            cells = [text_of(self._sheet.columns[at][row.student.row]) for at in self._kept]
        elif self.platform == MOODLE:
            cells = [f"Participant {row.platform_id}", row.name, "", "-"]
        else:
            cells = [row.name, row.platform_id]
        return cells + [""] * (len(self._header) - len(cells))

    def feedback(self) -> bytes:
        files = {}
        for row in self._rows:
            if row.report and row.upload and self.platform == MOODLE:
                folder = _moodle_folder(row.name, self._id(row, self._sheet))
                files[f"{folder}/feedback.html"] = as_page(row.report._repr_html_())
            elif row.report and row.upload:
                attached = [name for name, sender in row.upload.senders.items() if sender.number]
                origin = row.work.source.origin if row.work else ()
                for name in [name for name in attached if name in origin] or attached[-1:]:
                    files[name] = _in_the_form_of(name, row.report)
        return zipped(files)


def _points(sheet: Sheet, column: int, row: int) -> float:
    text = text_of(sheet.columns[column][row])
    if not re.fullmatch(r"\d+([.,]\d{1,2}|[.,]\d{4,5})?", text) or not text.strip("0.,"):
        raise sheet.error(f"the assignment must be worth some points, not {excerpt(text)}", row)
    return float(text.replace(",", "."))


def _canvas_column(sheet: Sheet, column: str | None, assignment: str) -> int | None:
    """None for a new one, which Canvas then offers to create."""
    found = (_CANVAS_ASSIGNMENT.fullmatch(heading) for heading in sheet.header)
    titles = {at: match[1] for at, match in enumerate(found) if match}
    if column is None:
        fitting = [at for at, title in titles.items() if key_of(assignment) in key_of(title)]
    else:
        fitting = [at for at, title in titles.items() if column in (title, sheet.header[at])]
    if titles and len(fitting) != 1:
        choice = ", ".join(excerpt(sheet.header[at]) for at in (fitting or list(titles))[:12])
        raise sheet.error(f"say with --column which assignment the marks are for: {choice}")
    return fitting[0] if fitting else None


def _comment(report: Report) -> str:
    """Moodle reads it as HTML."""
    lines = [f"{line.earned} / {line.possible} {line.title}" for line in report.lines]
    said = [f"{report.earned} of {report.possible}", *report.remarks()]
    return "<br>".join(map(html.escape, said + ([] if report.error else lines)))


def _in_the_form_of(name: str, report: Report) -> bytes:
    """Canvas shows a file that comes back under the name of the one that was handed in."""
    suffix, text = name.lower().rpartition(".")[2], str(report)
    if suffix == "zip":
        return zipped({"feedback.html": as_page(report._repr_html_())})
    if suffix in ("html", "htm"):
        return as_page(report._repr_html_())
    if suffix == "ipynb":
        cells = [{"cell_type": "raw", "metadata": {}, "source": text}]
        text = json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4})
    elif suffix == "py":
        text = "".join(f"# {line}\n" for line in text.splitlines())
    return text.encode("utf-8", "backslashreplace")
