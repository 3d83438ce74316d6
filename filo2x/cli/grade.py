"""``filo2x assignment grade``: a student's own check, a class, or one run on Gradescope."""

import argparse
import contextlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filo2x.cli import common, grade_options, grade_summary
from filo2x.errors import InputError
from filo2x.model.ranges import require_whole
from filo2x.running.supervisor import finish_despite_interrupts
from filo2x.system.files import write_bytes

if TYPE_CHECKING:
    from filo2x.grading import Report
    from filo2x.grading.classroom.roster import Roster
    from filo2x.grading.classroom.students import Classroom, Row
    from filo2x.grading.runner.settings import Settings

_IN_DOUBT = "This mark is not final, so tell your instructor. For them: "
_WARNING = "The limits guard against accidents. This is not a security sandbox."
_UNSEEN = (
    "without the platform's own list as --roster, marks that you have entered there are not "
    "seen, and the upload would replace them"
)
_CUT_SHORT = "The grader was stopped before the end. These are the marks up to then."


def add_to(actions: Any) -> None:
    parser = common.add_command(actions, "grade", "run submissions and mark them", _grade)
    parser.epilog, add = _WARNING, parser.add_argument
    meaning = "a submission, a folder of them, or a platform's export, zipped or not"
    add("paths", metavar="PATH", nargs="+", type=Path, help=meaning)
    add("--assignment", metavar="NAME", help="grade all as this one (default: what each states)")
    grade_options.add_to(parser, "2000, or 550 with --gradescope", "none, or 540 with --gradescope")
    add("--student", metavar="ID", help="grade this student alone, and update only their row")
    add("--groups", type=Path, metavar="FILE", help="who hands in together, as Canvas exports it")
    add("--jobs", type=int, metavar="N", help="submissions at a time (default: the cores)")
    add("--run-as", metavar="USER", help="as root, run submissions as this user")

    add = parser.add_argument_group("output").add_argument
    add("--csv", type=Path, metavar="FILE", help="write a gradebook, with a row for each student")
    add("--feedback", type=Path, metavar="DIR", help="write a page for each, with pictures")
    meaning = "write marks.csv and feedback.zip, as Moodle or Canvas imports them"
    add("--upload", type=Path, metavar="DIR", help=meaning)
    add("--column", metavar="TITLE", help="for --upload: the assignment's title in Canvas")
    add("--overwrite", action="store_true", help="replace marks that were entered by hand")
    add("--gradescope", type=Path, metavar="FILE", help="write one submission's results.json")
    meaning = "Gradescope's submission_metadata.json, which says who on the roster this is"
    add("--metadata", type=Path, metavar="FILE", help=meaning)


def _grade(options: argparse.Namespace) -> int:
    from filo2x.cli.grade_outputs import Outputs, check_outputs
    from filo2x.grading.classroom import batch, doubts

    settings = grade_options.settings_of(options, for_gradescope=bool(options.gradescope))
    jobs = batch.usual_jobs() if options.jobs is None else options.jobs
    require_whole("jobs", jobs, 1, 1024)
    check_outputs(options)
    if options.gradescope:
        return _for_gradescope(options, settings)
    classroom, roster = _gather(options, settings)
    rows, outcomes = classroom.rows, list[grade_summary.Outcome]()
    if len(rows) > 1 or options.csv or options.upload or options.feedback:
        doubts.require_a_fitting_command(rows)
    outputs = Outputs(rows, roster, options)
    if outputs.upload and not (roster and roster.platform):
        common.say(f"filo2x: warning: {_UNSEEN}")
    try:
        with contextlib.closing(batch.grade_rows(rows, settings, jobs)) as graded:
            grade_summary.follow(graded, len(rows))
        if len(rows) > 1:
            batch.flag_similar(rows)
    finally:  # after Ctrl-C, the marks so far are kept
        is_interrupted = finish_despite_interrupts(lambda: outcomes.append(outputs.write()))
    grade_summary.conclude(classroom, outcomes[0])
    if is_interrupted:
        return common.INTERRUPTED
    is_lost = any(stray.files.sources for stray in classroom.strays)
    is_done = all(map(_passed, rows)) and not (is_lost or outcomes[0].held)
    return common.DONE if is_done else common.FAILED


def _passed(row: "Row") -> bool:
    return row.report is not None and row.report.passed and not row.doubt


def _gather(
    options: argparse.Namespace, settings: "Settings"
) -> tuple["Classroom", "Roster | None"]:
    from filo2x.cli.grade_outputs import class_page_of
    from filo2x.grading.classroom import doubts, regrading
    from filo2x.grading.classroom.gradescope.autograder import submitters
    from filo2x.grading.classroom.handed_in.exports import read_uploads
    from filo2x.grading.classroom.matching import with_groups
    from filo2x.grading.classroom.roster import read_roster
    from filo2x.grading.classroom.students import gather

    roster = read_roster(options.roster, options.encoding) if options.roster else None
    if roster is None and (options.metadata or options.groups):
        raise InputError(f"--{'groups' if options.groups else 'metadata'} needs --roster")
    if roster and options.groups:
        roster = with_groups(roster, read_roster(options.groups, options.encoding))
    key_file = options.key[1:] if options.key and options.key.startswith("@") else None
    ours = (options.csv, options.gradescope, options.feedback, options.upload, options.roster)
    more = (class_page_of(options), options.groups, key_file)
    skipped = [Path(path).expanduser() for path in (*ours, *more) if path]
    paths, assignment = options.paths, options.assignment
    if options.student and not options.metadata:
        classroom = regrading.gather_student(paths, skipped, assignment, roster, options.student)
    elif options.metadata or options.gradescope:
        team = submitters(options.metadata, roster) if roster and options.metadata else []
        classroom = regrading.gather_one(paths, skipped, assignment, team)
    else:
        classroom = gather(*read_uploads(paths, skipped, roster=roster), assignment, roster)
    for row in classroom.rows:
        if settings.key is not None and roster and row.student is None:
            row.error = row.error or "they are not on the roster, and so have no variant"
    if not _is_own_check(classroom, options):
        doubts.raise_doubts(classroom, roster, settings.key)
    if settings.key is not None and not (roster or options.student):
        common.say(
            "filo2x: warning: without --roster, the id that each file states is believed, so "
            "a classmate's whole file earns the classmate's marks"
        )
    return classroom, roster


def _is_own_check(classroom: "Classroom", options: argparse.Namespace) -> bool:
    """A student who tries their own folder, where no mark counts."""
    from filo2x.grading.variants.exams import CHECKS

    (row, *others), lecturers = classroom.rows, (options.key, options.student, options.roster)
    if others or any(lecturers) or not (row.upload and row.upload.folder):
        return False
    return not options.csv or (row.upload.folder / CHECKS).is_file()


def _for_gradescope(options: argparse.Namespace, settings: "Settings") -> int:
    """Whatever happens there are results, or the student would see only a failed autograder."""
    from filo2x.cli.grade_outputs import Outputs
    from filo2x.grading.classroom import batch, gradebook

    def write(report: "Report", *notes: str) -> None:
        visibility = grade_options.visibility_of(options)
        results = gradebook.for_gradescope(replace(report, name="submission"), visibility, notes)
        write_bytes(options.gradescope, results)

    def fail(cause: str) -> None:
        write(batch.without_marks("", options.assignment or "", settings, cause))

    fail("the grader was stopped before it could begin")
    try:
        row = _gather(options, settings)[0].rows[0]  # a group has one result
        batch.grade_row(row, settings, lambda so_far: write(so_far, _CUT_SHORT))
    except InputError as error:
        fail(error.cause)
        raise
    assert row.report is not None
    write(row.report, *([f"{_IN_DOUBT}{row.doubt}."] if row.doubt else []))
    grade_summary.follow([row], 1)
    Outputs([row], None, options).write()
    return common.DONE if _passed(row) else common.FAILED
