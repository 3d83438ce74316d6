"""Marks for other programs: a CSV gradebook, and Gradescope's ``results.json``."""

import csv
import io
import json
from collections.abc import Sequence

from filo2x.formats.cells import inert
from filo2x.grading.report import Report


def as_csv(reports: Sequence[Report]) -> bytes:
    """A row for each submission, and a column for each line of the rubrics among them."""
    rows = [
        {
            "name": report.name,
            "student": report.student,
            "assignment": report.assignment,
            "marks": report.earned,
            "out_of": report.possible,
            "flag": f"calls {report.borrowed}" if report.borrowed else "",
            "error": report.error,
            "gap_percent": report.score,
        }
        | {f"{report.assignment}: {line.title}": line.earned for line in report.lines}
        for report in reports
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)))
    writer.writeheader()
    writer.writerows({name: inert(cell) for name, cell in row.items()} for row in rows)
    # Without the mark, Excel reads the file in a legacy code page.
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def for_gradescope(report: Report) -> bytes:
    tests = [
        {
            "name": line.title,
            "score": line.earned,
            "max_score": line.possible,
            "status": "passed" if line.earned else "failed",
            "output": str(line.failure or ""),
        }
        for line in report.lines
    ]
    results: dict[str, object] = {
        "score": report.earned,
        "output": "\n".join([report.headline(), *report.remarks()]),
        **dict.fromkeys(("output_format", "test_output_format", "test_name_format"), "text"),
        "tests": tests,
        "extra_data": {"student": report.student, "borrowed": report.borrowed},
    }
    if report.score is not None:
        results["leaderboard"] = [{"name": "Mean gap (%)", "value": report.score, "order": "asc"}]
    return json.dumps(results, indent=1).encode()
