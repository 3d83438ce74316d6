"""Marks for other programs: a CSV gradebook, and Gradescope's ``results.json``."""

import json
from collections.abc import Sequence

from filo2x.formats.spreadsheets.cells import csv_for_excel
from filo2x.grading.classroom.students import Row
from filo2x.grading.reports.report import Report

VISIBLE = "visible"


def as_csv(rows: Sequence[Row]) -> bytes:
    """A row for each student, and a column for each line of the rubrics among them."""
    parts = [_cells(row, row.report) for row in rows if row.report]
    header = list(
        dict.fromkeys(name for part in zip(*parts, strict=True) for c in part for name in c)
    )
    cells = (marks | lines | more for marks, lines, more in parts)
    return csv_for_excel([header, *([row.get(name) for name in header] for row in cells)])


def _cells(row: Row, report: Report) -> tuple[dict[str, object], ...]:
    """In three groups, because scripts may rely on the places of the first two."""
    marks: dict[str, object] = {
        "name": report.name,
        "student": report.student,
        "assignment": report.assignment,
        "marks": report.earned,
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
        "note": "; ".join(filter(None, [*row.notes, report.note])),
        "file": row.work.source.file if row.work else "",
        "unused": "; ".join([*unused[:20], "…"] if len(unused) > 20 else unused),
    }
    lines = {f"{report.assignment}: {line.title}": line.earned for line in report.lines}
    return marks, dict(lines), more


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
