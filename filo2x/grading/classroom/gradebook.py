"""Marks for other programs: a CSV gradebook, and Gradescope's ``results.json``."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from filo2x.errors import InputError
from filo2x.grading.classroom.mark_file import Cells, Entry, MarkFile, cell_of, number_in
from filo2x.grading.classroom.students import Row
from filo2x.grading.reports.report import Report

VISIBLE = "visible"
_KEYS = ("roster_id", "platform_id", "name")


class Gradebook:
    """A row for each student, and a column for each line of the rubrics among them."""

    def __init__(self, path: Path) -> None:
        self.file = MarkFile(path, _KEYS, "marks", scope="assignment")
        if self.file.is_other:
            raise InputError("it holds another table than a gradebook: choose another name", path)
        self.file.presume = lambda cells: cells | {"marks": _sum_of_lines(cells), "note": ""}

    def shares(self) -> dict[tuple[str, str], float]:
        """Of the full marks, as the grader gave them, by the assignment and the platform's id."""
        return {
            (cells.get("assignment", ""), cells.get("platform_id", "")): earned / most
            for cells in self.file.rows()
            if (earned := number_in(_sum_of_lines(cells))) is not None
            if (most := number_in(cells.get("out_of", "")))
        }

    def recognize(self, row: Row, student: str) -> None:
        """For a regrade without a roster: give the row the name that the class's run gave it."""
        rows = [cells for cells in self.file.rows() if cells.get("assignment") == row.assignment]
        for column in (*_KEYS, "student"):
            found = [cells for cells in rows if cells.get(column, "").strip() == student]
            if len(found) == 1 and row.student:
                row.name = found[0].get("name", row.name).removeprefix("'")
                if listed := found[0].get("roster_id"):
                    row.student = replace(row.student, id=listed, ids=(student,))
                return

    def update(self, rows: Sequence[Row], is_regrade: bool, overwrite: bool) -> dict[int, str]:
        """Gives the lecturer's marks that stay, by the ``id`` of the row."""
        graded = [(row, _cells(row, row.report)) for row in rows if row.report]
        if not self.file.header:
            groups = zip(*(parts for _, parts in graded), strict=True)
            names = (name for group in groups for cells in group for name in cells)
            self.file.header = list(dict.fromkeys(map(cell_of, names)))
        kept = {}
        for row, (marks, lines, more) in graded:
            cells = {cell_of(name): cell_of(v) for name, v in (marks | lines | more).items()}
            if is_regrade and row.student and not row.student.ids:  # the id is on no roster
                cells["roster_id"] = ""
            if is_regrade:  # one file alone does not tell these
                untold = ("similar", "late", "platform_id", "roster_id")
                cells = {name: text for name, text in cells.items() if text or name not in untold}
            earlier = self.file.earlier(cells)
            if row.upload is None and earlier and earlier.has_work:
                continue
            entry = Entry(cells, has_work=row.upload is not None)
            if (own := self.file.update(entry, overwrite and not row.doubt)) is not None:
                kept[id(row)] = own
        return kept


def _sum_of_lines(cells: Cells) -> str:
    prefix = f"{cells.get('assignment')}: "
    marks = [number_in(text) for name, text in cells.items() if name.startswith(prefix)]
    known = [mark for mark in marks if mark is not None]
    return f"{sum(known):g}" if known else ""


def _cells(row: Row, report: Report) -> tuple[dict[str, object], ...]:
    """In three groups, because scripts may rely on the places of the first two."""
    marks: dict[str, object] = {
        "name": report.name,
        "student": report.student,
        "assignment": report.assignment,
        "marks": None if row.doubt else report.earned,
        "out_of": report.possible,
        "flag": f"calls {report.borrowed}" if report.borrowed else "",
        "error": report.error,
        "gap_percent": report.score,
    }
    used = row.work.used if row.work else set()
    unused = [name for name in row.upload.files.names if name not in used] if row.upload else []
    more: dict[str, object] = {
        "platform_id": row.platform_id,
        "roster_id": row.student.id if row.student else "",
        "late": row.late,
        "similar": row.similar,
        "note": "; ".join(filter(None, [row.doubt, *row.notes, report.note])),
        "file": row.work.source.file if row.work else "",
        "unused": "; ".join([*unused[:20], "…"] if len(unused) > 20 else unused),
    }
    lines = {f"{report.assignment}: {line.title}": line.earned for line in report.lines}
    return marks, dict.fromkeys(lines) if row.doubt else dict(lines), more


def for_gradescope(report: Report, visibility: str = VISIBLE, notes: Sequence[str] = ()) -> bytes:
    """Where the lines are hidden, the student still learns whether the file ran."""
    tests = [
        {
            "name": line.title,
            "score": line.earned,
            "max_score": line.possible,
            "status": "passed" if line.earned else "failed",
            "output": str(line.failure or ""),
            "visibility": visibility,
        }
        for line in report.lines
    ]
    headline = report.headline() if visibility == VISIBLE else "Your marks are shown later."
    results: dict[str, object] = {
        "score": report.earned,
        "output": "\n".join([headline, *report.remarks(), *notes]),
        **dict.fromkeys(("output_format", "test_output_format", "test_name_format"), "text"),
        "tests": tests,
        "extra_data": {"student": report.student, "borrowed": report.borrowed},
    }
    if report.score is not None:
        results["leaderboard"] = [{"name": "Mean gap (%)", "value": report.score, "order": "asc"}]
    return json.dumps(results, indent=1).encode()
