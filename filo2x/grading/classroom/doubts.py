"""The one rule for marks that count: a mark is given only if it is surely that student's.

Each doubt is a sentence with the cause and what to do. A row in doubt gets no mark in any file.
"""

from collections.abc import Sequence

from filo2x.errors import InputError
from filo2x.grading.classroom.matching import BY_STATED_ID, is_named_as
from filo2x.grading.classroom.roster import CANVAS, GRADESCOPE, MOODLE, Roster
from filo2x.grading.classroom.students import ELSEWHERE, Classroom, Row
from filo2x.grading.labels import label_of
from filo2x.grading.variants.exams import NAMES
from filo2x.grading.variants.keys import Lot

BY_HAND = "enter the mark by hand"
_NO_WORK = ("No submission", "No attempt", "Keine Abgabe", "Kein Versuch")
_REOPENED = ("Reopened", "Erneut", "Neu geöffnet", "Wiedereröffnet")
_EXTENDED = ("extension", "verlänger")
_BY_CHANCE = 0.25
"""The most that an answer to other rules earns on a variant."""

_NO_KEY = "it is a variant: grade it with --key and --roster"
_OTHER_KEY = (
    "the file was handed out under another key or to another student: "
    f"check the key and the roster, or ask the student and {BY_HAND}"
)
_OTHER_ASSIGNMENT = "the file is for another assignment: ask for the right one"
_FAULTS_OF_THE_COMMAND = {
    _NO_KEY: "are variants: give the --key and the --roster with which they were handed out",
    _OTHER_KEY: "are variants that the key does not fit: "
    "give the --key, and a --roster with the ids, with which they were handed out",
    _OTHER_ASSIGNMENT: "state another assignment: check --assignment, and the export",
}


def raise_doubts(classroom: Classroom, roster: Roster | None, key: str | None) -> None:
    """Before grading, give each row its doubt, if there is any."""
    absence = _about_any_absence(classroom, roster)
    for row in classroom.rows:
        own = _about_work(row, key) if row.upload else _about_absence(row) or absence
        row.doubt = row.doubt or _about_attempt(row) or own


def require_a_fitting_command(rows: Sequence[Row]) -> None:
    """A doubt that most of the class shares is the lecturer's slip, so nothing is graded."""
    doubts = [row.doubt for row in rows if row.work]
    for doubt, cause in _FAULTS_OF_THE_COMMAND.items():
        if 2 * (count := doubts.count(doubt)) > len(doubts):
            raise InputError(f"{count} of {len(doubts)} submissions {cause}. Nothing was written")


def after_grading(row: Row) -> str:
    """What only the report shows."""
    assert row.report is not None
    if row.upload and not row.report.possible:
        return "nothing says which assignment it is for: give --assignment"
    if row.is_foreign and row.report.earned <= _BY_CHANCE * row.report.possible:
        return (
            "the file has no line VARIANT, and does not answer the student's variant: "
            "ask for the handout's submission.py, or leave out --key if this was open practice"
        )
    return ""


def about_address(row: Row, platform: str, is_listed: bool) -> str:
    """Why a mark may not reach its student. ``is_listed``: the roster is the platform's own."""
    sender = row.upload and row.upload.sender
    its_list = "its grading worksheet" if platform == MOODLE else "its gradebook"
    if BY_STATED_ID in row.notes:
        return "only the id that the file states says whose it is: check that, and give --student"
    if is_listed:
        return "" if row.student else "not on the roster: download it again"
    if sender and sender.is_anonymous:
        return f"the export is anonymous, and Canvas imports no such marks: {BY_HAND} there"
    if not row.platform_id.isdecimal() or (sender and sender.platform != platform):
        return f"their id on {platform.title()} is not known: give {its_list} as --roster"
    if sender and not (row.student and row.student.name and is_named_as(sender, row.student)):
        if platform == MOODLE:
            return f"the folder's number may be a group's: give {its_list} as --roster"
        if sender.is_ambiguous:
            return (
                f"the file's name has two numbers that may be the id: give {its_list} as --roster"
            )
    return ""


def _about_attempt(row: Row) -> str:
    status = row.student.status if row.student else ""
    if status.startswith(_REOPENED):
        return "the attempt is reopened: grade them when they have handed in again"
    if not row.is_submitted and any(word in status.casefold() for word in _EXTENDED):
        return "they have an extension: grade them when it ends"
    return ""


def _about_work(row: Row, key: str | None) -> str:
    assert row.upload is not None
    if row.upload.is_from(GRADESCOPE) and not row.upload.files.names:
        return "their folder is not in the export: export the submissions again"
    if row.work is None:
        return ""
    if row.error:
        return f"{row.error}: download the roster again"
    source = row.work.source
    if row.assignment and source.assignment not in ("", row.assignment):
        return _OTHER_ASSIGNMENT
    tag = label_of(source.text, "VARIANT")
    if not tag or row.assignment not in NAMES:
        return ""
    if key is None:
        return _NO_KEY
    whose = row.variant_id or label_of(source.text, "STUDENT")
    return "" if tag == Lot.of(key, row.assignment, whose).tag else _OTHER_KEY


def _about_absence(row: Row) -> str:
    status = row.student.status if row.student else ""
    if ELSEWHERE in row.notes or (status and not status.startswith(_NO_WORK)):
        return "Moodle has work of theirs that is not in this export: download it again"
    return ""


def _about_any_absence(classroom: Classroom, roster: Roster | None) -> str:
    """Why nobody can be given 0 for handing in nothing."""
    rows, zero = classroom.rows, "or enter 0 by hand"
    if roster is None or any(student.status for student in roster):
        return ""  # Moodle's worksheet says who has handed in nothing
    for row in rows:
        sender = row.upload and row.upload.sender
        if not sender or sender.platform != CANVAS or not row.student or row.team:
            continue
        if not is_named_as(sender, row.student):
            return (
                f"they may be in a group, such as {sender.name}, and Canvas gives one member's "
                f"mark to all: give --groups, {zero} for those in none"
            )
    unplaced = [row for row in rows if row.upload and (not row.student or row.doubt)]
    if any(stray.files.sources for stray in classroom.strays) or any(
        not (row.upload and row.upload.is_from(roster.platform)) for row in unplaced
    ):
        return f"work that has no owner may be theirs: name it after its student's id, {zero}"
    if 2 * sum(row.upload is None for row in rows) > len(rows):
        return f"most of the class has nothing here: give the whole export, {zero}"
    return ""
