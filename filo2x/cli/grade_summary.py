"""What ``assignment grade`` says while it works, and at the end."""

import sys
import time
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from tqdm import tqdm

from filo2x.cli.common import counted, printable, say

if TYPE_CHECKING:
    from filo2x.grading.classroom.marks_upload import MarksUpload
    from filo2x.grading.classroom.students import Classroom, Row
    from filo2x.grading.runner.settings import Settings

_LOG_SECONDS = 10.0
_MOST_NAMED = 10


def follow(graded: Iterable["Row"], total: int) -> None:
    """One submission's whole report, or a line for each of a class."""
    has_bar, logged = total > 1 and sys.stderr.isatty(), time.monotonic()
    with tqdm(total=total, unit="student", leave=False, disable=not has_bar) as bar:
        for done, row in enumerate(graded, 1):
            assert row.report is not None
            notes = [row.late] * bool(row.late) + row.notes
            if total == 1:
                lines = [*str(row.report).splitlines(), *(f"Note: {note}" for note in notes)]
            else:
                lines = [" | ".join([row.report.headline(), *row.report.remarks(), *notes])]
            bar.clear()
            print(*map(printable, lines), sep="\n", flush=True)
            bar.update()
            bar.refresh()
            if total > 1 and not has_bar and time.monotonic() - logged >= _LOG_SECONDS:
                logged = time.monotonic()
                say(f"{done} of {total} graded")


def conclude(classroom: "Classroom", settings: "Settings", upload: "MarksUpload | None") -> None:
    rows, unused = classroom.rows, classroom.unused()
    if len(rows) == 1 and rows[0].upload and rows[0].upload.folder:
        code = {source.file for source in rows[0].upload.files.sources if not source.is_notebook}
        if others := [name for name in unused if name in code]:
            say(f"filo2x: this was taken as one student's work. Unused: {_some(others)}")
        return
    for warning in _warnings(classroom, settings, upload):
        say(f"filo2x: warning: {warning}")
    students = len({id(row.upload or row.student) for row in rows})
    counts = {
        "graded": sum(bool(row.report and not row.report.error) for row in rows),
        "with nothing that runs": sum(bool(r.upload and r.report and r.report.error) for r in rows),
        "with nothing handed in": sum(row.upload is None for row in rows),
        "late": sum(bool(row.late) for row in rows),
        "flagged": sum(bool(r.similar or (r.report and r.report.borrowed)) for r in rows),
    }
    lines = [f"Similar: {row.name}: {row.similar}" for row in rows if row.similar][:_MOST_NAMED]
    lines += [f"Unused: {_some(unused)}"] if unused else []
    if upload:
        lines.append(f"For {upload.platform.title()}, the marks are under {upload.column!r}.")
    said = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    lines.append(f"{counted(students, 'student')}: {said}.")
    lines.append(f"{counted(classroom.used(), 'file')} used, {len(unused):,} unused.")
    print("", *map(printable, lines), sep="\n")


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f", and {more:,} more" * (more > 0)


def _warnings(
    classroom: "Classroom", settings: "Settings", upload: "MarksUpload | None"
) -> Iterable[str]:
    from filo2x.grading.classroom.roster import MOODLE

    rows = classroom.rows
    if strays := [s.file for stray in classroom.strays for s in stray.files.sources]:
        yield f"this code belongs to no student of the export, and was not graded: {_some(strays)}"
    if any(row.student for row in rows) and (others := [r.name for r in rows if not r.student]):
        yield f"not on the roster: {_some(others)}"
    if upload and upload.left_out:
        yield f"not in the files to upload, for want of an id: {_some(upload.left_out)}"
    platforms = {row.upload.sender.platform for row in rows if row.upload and row.upload.sender}
    if MOODLE in platforms and not any(row.student and row.student.status for row in rows):
        yield "Moodle's export does not say who was late: give its grading worksheet as --roster"
    if settings.key is not None and 2 * sum(r.is_foreign for r in rows) > sum(
        bool(r.work) for r in rows
    ):
        yield "most files were not handed out under this key and these ids: are both right?"
