"""``filo2x assignment grade``: a student's own check, a class, or one run on Gradescope."""

import argparse
import contextlib
import re
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filo2x.cli import common, grade_options, grade_summary
from filo2x.errors import InputError
from filo2x.model.ranges import require_whole
from filo2x.system.files import check_writable, named_errors, rescuing, write_bytes

if TYPE_CHECKING:
    from filo2x.grading import Report
    from filo2x.grading.classroom.marks_upload import MarksUpload
    from filo2x.grading.classroom.roster import Roster
    from filo2x.grading.classroom.students import Classroom, Row
    from filo2x.grading.runner.settings import Settings

_WARNING = "The limits guard against accidents. This is not a security sandbox."
_UPLOADS = ("marks.csv", "feedback.zip")
_CUT_SHORT = "The grader was stopped before the end. These are the marks up to then."


def add_to(actions: Any) -> None:
    parser = common.add_command(actions, "grade", "run submissions and mark them", _grade)
    parser.epilog, add = _WARNING, parser.add_argument
    meaning = "a submission, a folder of them, or Moodle's or Canvas's export, zipped or not"
    add("paths", metavar="PATH", nargs="+", type=Path, help=meaning)
    add("--assignment", metavar="NAME", help="grade all as this one (default: what each states)")
    grade_options.add_to(parser, "2000, or 550 with --gradescope", "none, or 540 with --gradescope")
    add("--student", metavar="ID", help="whose variant a single submission is")
    add("--jobs", type=int, metavar="N", help="submissions at a time (default: the cores)")
    add("--run-as", metavar="USER", help="as root, run submissions as this user")

    add = parser.add_argument_group("output").add_argument
    add("--csv", type=Path, metavar="FILE", help="write a gradebook, with a row for each student")
    add("--feedback", type=Path, metavar="DIR", help="write a page for each, with pictures")
    meaning = "write marks.csv and feedback.zip, as Moodle or Canvas imports them"
    add("--upload", type=Path, metavar="DIR", help=meaning)
    add("--column", metavar="TITLE", help="for --upload: the assignment's title in Canvas")
    add("--gradescope", type=Path, metavar="FILE", help="write one submission's results.json")
    meaning = "Gradescope's submission_metadata.json, which says who on the roster this is"
    add("--metadata", type=Path, metavar="FILE", help=meaning)


def _grade(options: argparse.Namespace) -> int:
    from filo2x.grading.classroom import batch
    from filo2x.grading.classroom.marks_upload import MarksUpload

    settings = grade_options.settings_of(options, for_gradescope=bool(options.gradescope))
    jobs = batch.usual_jobs() if options.jobs is None else options.jobs
    require_whole("jobs", jobs, 1, 1024)
    _check_outputs(options)
    if options.gradescope:
        return _for_gradescope(options, settings)
    classroom, roster = _gather(options, settings)
    upload = MarksUpload(classroom.rows, roster, options.column) if options.upload else None
    rows = classroom.rows
    try:
        with contextlib.closing(batch.grade_rows(rows, settings, jobs)) as graded:
            grade_summary.follow(graded, len(rows))
        if len(rows) > 1:
            batch.flag_similar(rows)
        grade_summary.conclude(classroom, settings, upload)
    finally:  # after Ctrl-C, the marks so far are kept
        _write([row for row in rows if row.report], upload, options)
    is_lost = any(stray.files.sources for stray in classroom.strays)
    return common.FAILED if is_lost or not all(map(_passed, rows)) else common.DONE


def _passed(row: "Row") -> bool:
    return row.report is not None and row.report.passed


def _gather(
    options: argparse.Namespace, settings: "Settings"
) -> tuple["Classroom", "Roster | None"]:
    from filo2x.grading.classroom.gradescope.autograder import submitter
    from filo2x.grading.classroom.handed_in.exports import read_uploads
    from filo2x.grading.classroom.matching import RosterIndex
    from filo2x.grading.classroom.roster import Student, read_roster
    from filo2x.grading.classroom.students import gather

    roster = read_roster(options.roster, options.encoding) if options.roster else None
    student = Student(options.student) if options.student else None
    if options.metadata:
        if roster is None:
            raise InputError("--metadata needs --roster")
        student = submitter(options.metadata, roster)
    elif student and roster and not (student := RosterIndex(roster).with_id(options.student)):
        raise InputError(f"it does not have the student {options.student!r}", options.roster)
    is_one = bool(student or options.gradescope)
    key_file = options.key[1:] if options.key and options.key.startswith("@") else None
    ours = (options.csv, options.gradescope, options.feedback, options.upload, options.roster)
    skipped = [Path(path).expanduser() for path in (*ours, key_file) if path]
    uploads, unowned = read_uploads(options.paths, skipped, is_one)
    classroom = gather(uploads, unowned, options.assignment, None if is_one else roster)
    if is_one and len(classroom.rows) > 1:
        names = ", ".join(row.work.source.file for row in classroom.rows[:5] if row.work)
        raise InputError(f"this is for one submission, but there are several: {names}")
    for row in classroom.rows:
        row.student = student or row.student
        if settings.key is not None and roster and row.student is None:
            row.error = row.error or "they are not on the roster, and so have no variant"
    if settings.key is not None and not (roster or student):
        common.say(
            "filo2x: warning: without --roster, the id that each file states is believed, so "
            "a classmate's whole file earns the classmate's marks"
        )
    return classroom, roster


def _for_gradescope(options: argparse.Namespace, settings: "Settings") -> int:
    """Whatever happens there are results, or the student would see only a failed autograder."""
    from filo2x.grading.classroom import batch, gradebook

    def write(report: "Report", *notes: str) -> None:
        visibility = grade_options.visibility_of(options)
        results = gradebook.for_gradescope(replace(report, name="submission"), visibility, notes)
        write_bytes(options.gradescope, results)

    def fail(cause: str) -> None:
        write(batch.without_marks("", options.assignment or "", settings, cause))

    fail("the grader was stopped before it could begin")
    try:
        (row,) = _gather(options, settings)[0].rows
        batch.grade_row(row, settings, lambda so_far: write(so_far, _CUT_SHORT))
    except InputError as error:
        fail(error.cause)
        raise
    assert row.report is not None
    write(row.report)
    grade_summary.follow([row], 1)
    _write([row], None, options)
    return common.DONE if _passed(row) else common.FAILED


def _check_outputs(options: argparse.Namespace) -> None:
    if options.column and not options.upload:
        raise InputError("--column needs --upload")
    if options.upload and options.gradescope:
        raise InputError("--upload is for Moodle and Canvas, and does not go with --gradescope")
    files = [options.upload / name for name in _UPLOADS] if options.upload else []
    for path, suffix in ((options.csv, ".csv"), (options.gradescope, ".json")):
        if path is not None and path.suffix.lower() != suffix:
            raise InputError(f"its name must end in {suffix}", path)
        files += [path] if path else []
    named = [path.resolve() for path in (*files, *options.paths, options.roster) if path]
    for path in files:
        if named.count(path.resolve()) > 1:
            raise InputError("it would be written over another of this command's files", path)
    for folder in filter(None, (options.feedback, options.upload)):
        with named_errors(folder, "write"):
            folder.mkdir(parents=True, exist_ok=True)
    for path in files:
        check_writable(path)


def _write(rows: "list[Row]", upload: "MarksUpload | None", options: argparse.Namespace) -> None:
    from filo2x.grading.classroom import gradebook
    from filo2x.grading.reports import feedback

    if not rows:
        return
    with rescuing() as write:
        if options.csv:
            write(options.csv, gradebook.as_csv(rows))
        if upload:
            for name, content in zip(_UPLOADS, (upload.marks(), upload.feedback()), strict=True):
                write(options.upload / name, content)
        for number, row in enumerate(rows if options.feedback else (), 1):
            assert row.report is not None
            name = re.sub(r"[^\w-]+", "_", row.name)[-60:]
            page = feedback.as_page(row.report._repr_html_())
            write(options.feedback / f"{number:03}-{name}.html", page)
