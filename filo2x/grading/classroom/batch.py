"""Grading a class side by side, where no submission can cost another its marks."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace

from filo2x.errors import InputError
from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.classroom import doubts, similarity
from filo2x.grading.classroom.students import Row
from filo2x.grading.reports.report import Report
from filo2x.grading.runner.grader import Grading
from filo2x.grading.runner.marking import unmarked
from filo2x.grading.runner.settings import Settings, StartError, StoppedError
from filo2x.grading.runner.worker import prepare_core
from filo2x.grading.submission import FILE
from filo2x.grading.variants.exams import rubric_of
from filo2x.running.options import usable_cores
from filo2x.system.memory import available_memory

_BYTES_FOR_A_JOB = 500e6


def usual_jobs() -> int:
    return max(min(usable_cores(), int(available_memory() / _BYTES_FOR_A_JOB)), 1)


def without_marks(name: str, assignment: str, settings: Settings, error: str) -> Report:
    task = ASSIGNMENTS.get(assignment)
    if task and settings.key is not None:
        with contextlib.suppress(InputError):  # a student's file may state one without variants
            task = rubric_of(assignment)
    return unmarked(name, task, error)


def grade_row(row: Row, settings: Settings, on_line: Callable[[Report], None] | None = None) -> Row:
    """Give the row its report. Only a fault that would hit everyone is raised."""
    error = row.error
    if row.work is not None and not error:
        files = row.work.helpers | {FILE: row.work.source.text}
        known = row.assignment if row.assignment in ASSIGNMENTS else None
        try:
            grading = Grading(files, row.path, known, row.variant_id, settings)
            row.is_foreign = bool(grading.exam and grading.exam.foreign)
            report, remarks = grading.run(on_line), "; ".join(row.work.remarks)
            note = " ".join(filter(None, [report.note, remarks and f"Note: {remarks}."]))
            row.report = replace(report, name=row.name, note=note)
            row.doubt = row.doubt or doubts.after_grading(row)
            return row
        except (StartError, StoppedError):
            raise
        except InputError as fault:
            error = fault.cause
        except Exception as fault:  # as when a submission has written into the worker's log
            error = f"the grader failed on it, with {type(fault).__name__}: {str(fault)[:200]}"
            row.doubt = row.doubt or f"the grader failed: grade them again, or {doubts.BY_HAND}"
    row.report = without_marks(row.name, row.assignment, settings, error)
    row.doubt = row.doubt or doubts.after_grading(row)
    return row


def _by_work(rows: Sequence[Row]) -> list[list[Row]]:
    """The members of a group come together."""
    together = defaultdict(list)
    for row in rows:
        is_shared = row.team and row.work and not (row.doubt or row.error)
        together[(row.team, row.work.source.file) if is_shared and row.work else id(row)].append(
            row
        )
    return list(together.values())


def _grade_once(members: list[Row], settings: Settings) -> list[Row]:
    first = grade_row(members[0], settings)
    assert first.report is not None
    for row in members[1:]:
        row.doubt, row.report = first.doubt, replace(first.report, name=row.name)
    return members


def grade_rows(rows: Sequence[Row], settings: Settings, jobs: int) -> Generator[Row, None, None]:
    """Each as soon as it is done. Closing the iterator ends the workers."""
    names = {row.assignment for row in rows if row.work} & ASSIGNMENTS.keys()
    if min(jobs, len(rows)) > 1 and any(ASSIGNMENTS[name].needs_core for name in names):
        prepare_core()  # or every worker would compile it at once
    with ThreadPoolExecutor(jobs, "grading") as pool:
        try:
            waiting = {pool.submit(_grade_once, members, settings) for members in _by_work(rows)}
            while waiting:  # in short waits, because a long one can sleep through Ctrl-C
                done, waiting = wait(waiting, 0.2, FIRST_COMPLETED)
                yield from (row for future in done for row in future.result())
        finally:
            settings.stop.set()
            pool.shutdown(cancel_futures=True)


def flag_similar(rows: Sequence[Row]) -> None:
    """A group counts as one author."""
    authors: dict[object, list[Row]] = defaultdict(list)
    texts = {}
    for row in rows:
        if row.work:
            authors[row.team or id(row)].append(row)
            code = "\n".join([row.work.source.text, *row.work.helpers.values()])
            texts[row.team or id(row)] = (row.team or row.name, code)
    for members, flag in zip(authors.values(), similarity.flags([*texts.values()]), strict=True):
        for row in members:
            row.similar = flag
