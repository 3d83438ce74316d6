"""The results behind the class page. Like the gradebook, they are updated and never replaced."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from filo2x.errors import InputError
from filo2x.grading.classroom.matching import id_key
from filo2x.grading.classroom.students import Row
from filo2x.grading.reports import class_page
from filo2x.grading.reports.class_page import Result
from filo2x.grading.reports.report import Report
from filo2x.system.files import read_bytes


class ClassResults:
    """It is made before grading, so that a file in the page's way shows early."""

    def __init__(self, path: Path, is_afresh: bool) -> None:
        self.path = path
        earlier = class_page.results_in(read_bytes(path)) if path.is_file() else []
        if earlier is None:
            raise InputError("it is not the grader's page of the class: move it away", path)
        self.results = [] if is_afresh else earlier

    def update(self, rows: Sequence[Row]) -> None:
        """A run that lacks a student's work, or is in doubt of it, leaves their earlier result."""
        earlier, self.results = self.results, []
        for row in rows:
            if row.report is None:
                continue
            new = _result(row, row.report)
            old = next((result for result in earlier if _is_same(result, new)), None)
            if old is not None:
                earlier.remove(old)
                keys = [key or other for key, other in zip(new.keys, old.keys, strict=True)]
                new = old if row.upload is None or row.doubt else replace(new, keys=keys)
            self.results.append(new)
        self.results += earlier

    def page(self) -> bytes:
        return class_page.as_page(self.results)


def _result(row: Row, report: Report) -> Result:
    ids = (row.student.id if row.student else "", row.platform_id, row.name)
    keys = [key and hashlib.sha256(ascii(id_key(key)).encode()).hexdigest()[:16] for key in ids]
    return Result(keys, report.assignment, report.lines, not (report.error or row.doubt))


def _is_same(one: Result, other: Result) -> bool:
    """By the surest key that both have."""
    agree = (a == b for a, b in zip(one.keys, other.keys, strict=True) if a and b)
    return next(agree, False) and one.assignment in ("", other.assignment)
