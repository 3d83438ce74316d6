"""The rows of the one student whom the lecturer names, and of their group."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from filo2x.errors import InputError, excerpt
from filo2x.grading.classroom.handed_in.exports import read_uploads
from filo2x.grading.classroom.matching import BY_STATED_ID, RosterIndex, id_key
from filo2x.grading.classroom.roster import Roster, Student
from filo2x.grading.classroom.students import Classroom, Row, gather
from filo2x.grading.labels import label_of


def gather_one(
    paths: Sequence[Path], skipped: Sequence[Path], assignment: str | None, team: Sequence[Student]
) -> Classroom:
    """All that is at these paths is one submission, and gives a row to each of ``team``."""
    classroom = gather(*read_uploads(paths, skipped, is_one=True), assignment, None)
    if len(classroom.rows) != 1:
        names = ", ".join(row.work.source.file for row in classroom.rows[:5] if row.work)
        raise InputError(f"this is for one submission, but there are several: {names}")
    (row,) = classroom.rows
    row.team_ids = tuple(text for student in team for text in student.ids)
    row.team = team[0].group if team[1:] else ""
    classroom.rows = [replace(row, student=student, notes=[*row.notes]) for student in team] or [
        row
    ]
    return classroom


def gather_student(
    paths: Sequence[Path],
    skipped: Sequence[Path],
    assignment: str | None,
    roster: Roster | None,
    named: str,
) -> Classroom:
    """From their own file or folder, or out of the whole class's."""
    index = RosterIndex(roster) if roster else None
    student = index.with_id(named) if index else Student(named)
    if student is None:
        assert roster is not None
        path = roster.sheet.path if roster.sheet else None
        raise InputError(f"it does not have the student {named!r}", path)
    uploads, _ = read_uploads(paths, skipped, roster=roster)
    is_class = len(uploads) > 1 and not any(upload.folder for upload in uploads)
    if is_class or (index and any(map(index.is_native, uploads))):
        rows = gather(uploads, [], assignment, roster).rows
        if own := _rows_of(student, rows, roster is not None):
            return Classroom(own, [], [])
        if any(upload.sender for upload in uploads) or any(r.student and r.work for r in rows):
            raise InputError(f"it has no work under the name of {excerpt(named)}", paths[0])
    classroom = gather_one(
        paths, skipped, assignment, index.team_of(student) if index else [student]
    )
    if roster and index:
        for row in classroom.rows:
            _enrol(row, roster, index)
    return classroom


def _rows_of(student: Student, rows: Sequence[Row], has_roster: bool) -> list[Row]:
    if has_roster:
        own = [r for r in rows if r.student == student and r.upload and BY_STATED_ID not in r.notes]
        return [row for row in rows if row.team == own[0].team] if own and own[0].team else own
    key = id_key(student.id)
    own = [row for row in rows if key in (id_key(row.name), id_key(row.platform_id))]
    return own or [row for row in rows if id_key(_stated(row)) == key]


def _stated(row: Row) -> str:
    return label_of(row.work.source.text, "STUDENT") if row.work else ""


def _enrol(row: Row, roster: Roster, index: RosterIndex) -> None:
    assert row.student is not None
    row.name, row.number = (
        row.student.name or row.student.id,
        roster.students.index(row.student) + 1,
    )
    owner = index.with_id(_stated(row))
    if owner and owner.id not in row.team_ids:
        cause = f"it states the id of {owner.name or owner.id}: check --student"
        raise InputError(cause, row.path)
