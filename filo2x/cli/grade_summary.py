"""What ``assignment grade`` says while it works, and at the end."""

import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from tqdm import tqdm

from filo2x.cli.common import counted, printable, say

if TYPE_CHECKING:
    from filo2x.grading.classroom.students import Classroom, Row

_LOG_SECONDS = 10.0
_MOST_NAMED = 10


@dataclass
class Outcome:
    """What did not go into the files. A row is known by its ``id``."""

    held: dict[int, str] = field(default_factory=dict)
    """Why its mark does not go back to the platform."""
    kept: dict[Path, dict[int, str]] = field(default_factory=dict)
    """The lecturer's own marks, in each file."""
    remarks: list[str] = field(default_factory=list)


def follow(graded: Iterable["Row"], total: int) -> None:
    """One submission's whole report, or a line for each of a class."""
    has_bar, logged = total > 1 and sys.stderr.isatty(), time.monotonic()
    with tqdm(total=total, unit="student", leave=False, disable=not has_bar) as bar:
        for done, row in enumerate(graded, 1):
            assert row.report is not None
            notes = [row.late] * bool(row.late) + row.notes
            if total == 1:
                lines = [*str(row.report).splitlines(), *(f"Note: {note}" for note in notes)]
            elif row.doubt:
                lines = [" | ".join([f"{row.name}: no mark", *notes])]
            else:
                lines = [" | ".join([row.report.headline(), *row.report.remarks(), *notes])]
            bar.clear()
            print(*map(printable, lines), sep="\n", flush=True)
            bar.update()
            bar.refresh()
            if total > 1 and not has_bar and time.monotonic() - logged >= _LOG_SECONDS:
                logged = time.monotonic()
                say(f"{done} of {total} graded")


def conclude(classroom: "Classroom", outcome: Outcome) -> None:
    rows, unused = classroom.rows, classroom.unused()
    if len(rows) == 1 and rows[0].upload and rows[0].upload.folder:
        code = {source.file for source in rows[0].upload.files.sources if not source.is_notebook}
        if others := [name for name in unused if name in code]:
            say(f"filo2x: this was taken as one student's work. Unused: {_some(others)}")
        for line in (*outcome.remarks, *_left_to_do(rows, outcome)):
            print(printable(line))
        return
    for warning in _warnings(classroom):
        say(f"filo2x: warning: {warning}")
    students = len({id(row.student or row.upload) for row in rows})
    counts = {
        "graded": sum(bool(row.report and not row.report.error) for row in rows),
        "with nothing that runs": sum(bool(r.upload and r.report and r.report.error) for r in rows),
        "with nothing handed in": sum(row.upload is None for row in rows),
        "late": sum(bool(row.late) for row in rows),
        "flagged": sum(bool(r.similar or (r.report and r.report.borrowed)) for r in rows),
    }
    lines = [f"Similar: {row.name}: {row.similar}" for row in rows if row.similar][:_MOST_NAMED]
    lines += [f"Unused: {_some(unused)}"] if unused else []
    lines += outcome.remarks
    said = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    lines.append(f"{counted(students, 'student')}: {said}.")
    lines.append(f"{counted(classroom.used(), 'file')} used, {len(unused):,} unused.")
    print("", *map(printable, [*lines, *_left_to_do(rows, outcome)]), sep="\n")


def _left_to_do(rows: Sequence["Row"], outcome: Outcome) -> list[str]:
    """Everybody is named, under the cause that they share."""
    blank, kept, lacking = defaultdict(list), [], []
    for row in rows:
        own = [f"{m[id(row)]} in {path}" for path, m in outcome.kept.items() if id(row) in m]
        if row.report and own:
            ours = f"{row.report.earned} of {row.report.possible}"
            is_unmarked = row.doubt or not row.upload
            ours = "" if is_unmarked else f", where the grader gives {ours}"
            kept.append(f"  {row.name}: {' and '.join(own)}{ours}")
        elif cause := row.doubt or outcome.held.get(id(row)):
            blank[cause].append(row.name)
        elif row.upload and row.work is None and len(rows) > 1:
            lacking.append(f"  {row.name}: {row.error}")
    causes = [f"  {', '.join(names)}: {cause}." for cause, names in blank.items()]
    parts = {
        "Given 0, with no code to grade:": lacking,
        "Your own marks stay. To replace one, grade with --student and --overwrite:": kept,
        "Left blank, for you to settle:": causes,
    }
    return [line for title, lines in parts.items() if lines for line in ("", title, *lines)]


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f", and {more:,} more" * (more > 0)


def _warnings(classroom: "Classroom") -> Iterable[str]:
    from filo2x.grading.classroom.roster import MOODLE

    rows = classroom.rows
    if strays := [s.file for stray in classroom.strays for s in stray.files.sources]:
        yield f"this code belongs to no student of the export, and was not graded: {_some(strays)}"
    if any(row.student for row in rows) and (others := [r.name for r in rows if not r.student]):
        yield f"not on the roster: {_some(others)}"
    platforms = {row.upload.sender.platform for row in rows if row.upload and row.upload.sender}
    if MOODLE in platforms and not any(row.student and row.student.status for row in rows):
        yield "Moodle's export does not say who was late: give its grading worksheet as --roster"
