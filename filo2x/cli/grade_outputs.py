"""The files of ``assignment grade``. Those that are there already are updated, row by row."""

import argparse
import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from filo2x.cli.grade_summary import Outcome
from filo2x.errors import InputError
from filo2x.grading.classroom.class_results import ClassResults
from filo2x.grading.classroom.gradebook import Gradebook
from filo2x.grading.classroom.handed_in.archives import zipped
from filo2x.grading.classroom.mark_file import record_of
from filo2x.grading.classroom.marks_upload import FEEDBACK, MARKS, MarksUpload, Returned
from filo2x.grading.classroom.roster import Roster, Student
from filo2x.grading.classroom.students import Row
from filo2x.grading.reports.feedback import as_page
from filo2x.system.files import check_writable, named_errors
from filo2x.system.rescuing import Content, rescuing

Write = Callable[[Path, Content], None]


def check_outputs(options: argparse.Namespace) -> None:
    if options.column and not options.upload:
        raise InputError("--column needs --upload")
    if options.upload and options.gradescope:
        raise InputError("--upload is for Moodle and Canvas, and does not go with --gradescope")
    files = [options.upload / name for name in (MARKS, FEEDBACK)] if options.upload else []
    for path, suffix in ((options.csv, ".csv"), (options.gradescope, ".json")):
        if path is not None and path.suffix.lower() != suffix:
            raise InputError(f"its name must end in {suffix}", path)
        files += [path] if path else []
    inputs = (*options.paths, options.roster, options.groups)
    named = [path.resolve() for path in (*files, *inputs) if path]
    for path in files:
        if named.count(path.resolve()) > 1:
            raise InputError("it would be written over another of this command's files", path)
    for folder in filter(None, (options.feedback, options.upload)):
        with named_errors(folder, "write"):
            folder.mkdir(parents=True, exist_ok=True)
    for path in files:
        check_writable(path)


def class_page_of(options: argparse.Namespace) -> Path | None:
    if options.csv:
        return Path(options.csv.with_name(f"{options.csv.stem}-class.html"))
    folder = options.upload or options.feedback
    return Path(folder / "class.html") if folder else None


class Outputs:
    """It is made before grading, so that a file that cannot be updated shows early.

    The files are read again for ``write``, since the lecturer may have edited them meanwhile.
    """

    def __init__(self, rows: Sequence[Row], roster: Roster | None, options: argparse.Namespace):
        self._rows, self._options, self._is_regrade = rows, options, bool(options.student)
        self._names = Counter(_in_a_file_name(student.name) for student in roster or ())
        gradebook = Gradebook(options.csv) if options.csv else None
        if gradebook and self._is_regrade and roster is None:
            for row in rows:
                gradebook.recognize(row, options.student)
        self._class: ClassResults | None = None
        if page := class_page_of(options):
            is_afresh = not page.exists() or bool(options.csv and not options.csv.exists())
            if not is_afresh or (len(rows) > 1 and not self._is_regrade):
                self._class = ClassResults(page, is_afresh)
        self.upload = MarksUpload(rows, roster, options.column) if options.upload else None
        if self.upload and self.upload.opened(options.upload).replaces_another and self._is_regrade:
            cause = "it is not for this assignment and roster: give those of the class's run"
            raise InputError(cause, options.upload / MARKS)

    def write(self) -> Outcome:
        options, outcome = self._options, Outcome()
        if not any(row.report for row in self._rows):
            return outcome
        with rescuing() as write:
            shares = {}
            if options.csv:
                gradebook = Gradebook(options.csv)
                shares = gradebook.shares()
                kept = gradebook.update(self._rows, self._is_regrade, options.overwrite)
                outcome.kept[options.csv] = kept
                write(options.csv, gradebook.file.save)
            if self.upload:
                back = self.upload.opened(options.upload)
                self.upload.update(back, shares, options.overwrite)
                outcome.held, outcome.kept[options.upload / MARKS] = back.held, back.kept
                outcome.remarks += self._send_back(back, options.upload, write)
            if options.feedback:
                self._write_pages(options.feedback, write)
            if self._class:
                self._class.update(self._rows)
                write(self._class.path, self._class.page())
                outcome.remarks.append(f"How the class did on each line is in {self._class.path}.")
        return outcome

    def _send_back(self, back: Returned, folder: Path, write: Write) -> list[str]:
        assert self.upload is not None
        platform = self.upload.platform.title()
        said = [f"For {platform}, the marks are under {self.upload.column!r}."]
        if back.replaces_another:
            said.append(f"The files of another assignment were moved to {_set_aside(folder)}.")
        if back.comments_kept:
            said.append(f"Your comments on {platform} stay for {', '.join(back.comments_kept)}.")
        is_update = (folder / MARKS).exists()
        write(folder / MARKS, back.marks.save)
        write(folder / FEEDBACK, zipped(back.feedback))
        if self._is_regrade and is_update:
            stem = folder / f"only-{Student(self._options.student).label}"
            write(Path(f"{stem}.csv"), back.marks.content(only_updated=True))
            write(Path(f"{stem}.zip"), zipped(back.own_feedback))
            said.append(f"If the class's marks are uploaded, send only {stem}.csv and {stem}.zip.")
        return said

    def _write_pages(self, folder: Path, write: Write) -> None:
        """A student keeps their page, even if their place in the class has changed."""
        names = self._names | Counter(_in_a_file_name(row.name) for row in self._rows)
        pages = [(page.name.partition("-"), page) for page in folder.glob("[0-9]*-*.html")]
        for row in self._rows:
            name = _in_a_file_name(row.name)
            own = [page for (_, _, rest), page in pages if rest == f"{name}.html"]
            page = (
                own[0] if len(own) == names[name] == 1 else folder / f"{row.number:03}-{name}.html"
            )
            if row.report and not (page.exists() and (row.doubt or row.upload is None)):
                write(page, as_page(row.report._repr_html_()))


def _in_a_file_name(name: str) -> str:
    return re.sub(r"[^\w-]+", "_", name)[-60:]


def _set_aside(folder: Path) -> Path:
    places = (folder / f"earlier-{number}" for number in itertools.count(1))
    aside = next(place for place in places if not place.exists())
    ours = [folder / MARKS, record_of(folder / MARKS), folder / FEEDBACK, *folder.glob("only-*")]
    with named_errors(aside, "write"):
        aside.mkdir()
        for path in filter(Path.exists, ours):
            path.rename(aside / path.name)
    return aside
