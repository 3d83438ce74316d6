"""Marks and feedback in the forms that Moodle and Canvas import."""

import html
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from filo2x.errors import InputError, excerpt
from filo2x.formats.spreadsheets.heading_words import key_of
from filo2x.formats.spreadsheets.sheets import Sheet, text_of
from filo2x.grading.classroom import doubts, feedback_files
from filo2x.grading.classroom.mark_file import Cells, Entry, MarkFile, cell_of, same
from filo2x.grading.classroom.roster import CANVAS, MOODLE, Roster
from filo2x.grading.classroom.students import Row
from filo2x.grading.reports.report import Report

MARKS, FEEDBACK = "marks.csv", "feedback.zip"
_MOODLE_KEYS = {
    "grade": ("grade", "bewertung"),
    "most": ("maximumgrade", "bestwertung"),
    "comments": ("feedbackcomments", "feedbackalskommentar"),
}
_MOODLE_HEADER = ["Identifier", "Full name", "Grade", "Last modified (grade)", "Feedback comments"]
_CANVAS_HEADER = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section"]
_CANVAS_ASSIGNMENT = re.compile(r"(.*) \(\d+\)")
_OUR_COMMENT = re.compile(r"([\d.]+) of ([\d.]+)(<br>.*)?")
_POINTS = "Points Possible"


@dataclass
class Returned:
    """The files that go back, and what was held out of them."""

    marks: MarkFile
    feedback: dict[str, bytes]
    replaces_another: bool
    """The folder has the files of another assignment."""
    held: dict[int, str] = field(default_factory=dict)
    """Why a mark does not go back, by the ``id`` of the row."""
    kept: dict[int, str] = field(default_factory=dict)
    """The lecturer's marks that stay, in the same way."""
    comments_kept: list[str] = field(default_factory=list)
    """Those who get a mark beside a comment of the lecturer's."""
    own_feedback: dict[str, bytes] = field(default_factory=dict)
    """What this run has to send, without what earlier runs left."""


class MarksUpload:
    """What goes back to a platform. It is made before grading, so that its faults show early."""

    def __init__(self, rows: Sequence[Row], roster: Roster | None, column: str | None) -> None:
        senders = (row.upload.sender for row in rows if row.upload and row.upload.sender)
        platforms = Counter(s.platform for s in senders if s.platform in (MOODLE, CANVAS))
        self.platform = (roster and roster.platform) or max(
            platforms, key=platforms.__getitem__, default=""
        )
        if not self.platform:
            cause = "--upload needs an export of Moodle or Canvas, or their list as --roster"
            raise InputError(cause)
        self._rows, self._sheet = rows, roster.sheet if roster and roster.platform else None
        self._comments = ""
        self._copied: list[int] = []
        """The roster's columns that go back."""
        self._most: float | None = None
        self._assignment = Counter(row.assignment for row in rows).most_common(1)[0][0]
        if self.platform == MOODLE:
            self._plan_for_moodle(self._sheet)
        else:
            self._plan_for_canvas(self._sheet, column)

    def _plan_for_moodle(self, sheet: Sheet | None) -> None:
        self._header = list(map(cell_of, sheet.header if sheet else _MOODLE_HEADER))
        keys = [key_of(heading) if "(" not in heading else "" for heading in self._header]
        at = {role: keys.index(k) for role, own in _MOODLE_KEYS.items() for k in own if k in keys}
        if sheet and not {"grade", "most"} <= at.keys():
            raise sheet.error("it has no maximum grade: set the assignment's grade type to Point")
        self._id, self.column = self._header[0], self._header[at["grade"]]
        self._comments = self._header[at["comments"]] if "comments" in at else ""
        if sheet:
            self._copied = list(range(len(keys)))
            self._most = _points(sheet, at["most"], 0, MOODLE)

    def _plan_for_canvas(self, sheet: Sheet | None, column: str | None) -> None:
        """Only this assignment's column goes back, so that no other mark can be overwritten."""
        header = [*_CANVAS_HEADER, column or self._assignment]
        if sheet:
            keys = list(map(key_of, sheet.header))
            if "section" not in keys:
                raise sheet.error("Canvas imports no file without its column Section")
            self._copied = list(range(keys.index("section") + 1))
            header = [*sheet.header[: len(self._copied)], header[-1]]
            if (at := _canvas_column(sheet, column, self._assignment)) is not None:
                self._copied.append(at)
                header[-1] = sheet.header[at]
                for row, cell in enumerate(sheet.columns[0]):
                    if text_of(cell) == _POINTS:
                        self._most = _points(sheet, at, row, CANVAS)
        self._header = list(map(cell_of, header))
        self._id, self.column = header[list(map(key_of, header)).index("id")], self._header[-1]

    def opened(self, folder: Path) -> Returned:
        """What earlier runs left in the folder, unless they were for another assignment."""
        keys = [self._id, *(self._header[:1] if self.platform == CANVAS else ())]
        marks = MarkFile(folder / MARKS, keys, self.column, comment=self._comments)
        is_other = marks.is_other or marks.assignment not in ("", self._assignment)
        if self._sheet and self.platform == MOODLE and marks.rows():
            listed = set(self._sheet.texts(0))  # its numbers differ between assignments
            is_other |= not any(cells.get(self._id, "").strip() in listed for cells in marks.rows())
        if is_other:
            marks.start_afresh()
        marks.assignment, marks.header = self._assignment, marks.header or list(self._header)
        feedback = {} if is_other else feedback_files.read_feedback(folder / FEEDBACK)
        return Returned(marks, feedback, is_other)

    def update(
        self, back: Returned, shares: Mapping[tuple[str, str], float], overwrite: bool = False
    ) -> None:
        """``shares`` are the gradebook's earlier marks, for a table that has no record."""
        graded = [(row, row.report) for row in self._rows if row.report]
        most = self._most or max((report.possible for _, report in graded), default=0) or 100
        back.marks.presume = lambda cells: self._presumed(cells, shares, most)
        if self.platform == CANVAS:
            points = {self._header[0]: f"    {_POINTS}", self.column: f"{most:g}"}
            back.marks.update(Entry(points), overwrite=True)
        for row, report in graded:
            doubt = doubts.about_address(row, self.platform, self._sheet is not None)
            if doubt and row.upload:
                back.held[id(row)] = doubt
            if not doubt or (self._sheet and row.student):
                self._update(back, row, report, most, overwrite)

    def _update(self, back: Returned, row: Row, report: Report, most: float, force: bool) -> None:
        """The one place where a mark enters a file for a platform."""
        cells = self._cells(row)
        earlier = back.marks.earlier(cells) or Entry({}, has_work=False)
        grade = _scaled(report.earned, report.possible, most)
        ours = {self.column: grade}
        if self._comments:
            ours[self._comments] = _comment(report, most)
        entered = {
            name: cells[name]
            for name in ours
            if cells[name] and not any(_alike(cells[name], t) for t in [ours[name], *earlier.given])
        }
        is_unseen = row.upload is None or id(row) in back.held
        if is_unseen and earlier.has_work and self.column not in entered:
            return  # the work that was surely theirs was in another export
        is_excused = cells[self.column].upper() == "EX"
        if force and row.upload and not is_excused:
            entered = {}
        if self.column in entered:
            back.kept[id(row)] = entered[self.column]
        elif entered and row.upload is None:
            back.held[id(row)] = f"nothing was handed in, but you left a comment: {doubts.BY_HAND}"
        is_given = not (row.doubt or id(row) in back.held or id(row) in back.kept)
        ours = {name: text for name, text in ours.items() if is_given and name not in entered}
        entry = Entry(cells | ours, row.upload is not None, list(ours.values()))
        if (own := back.marks.update(entry, force and is_given)) is not None:
            back.kept[id(row)] = own
        if id(row) in back.kept:
            return
        before = feedback_files.names_of(row.platform_id, back.feedback)
        for name in before:
            del back.feedback[name]
        if is_given and row.upload:
            back.comments_kept += [row.name] if entered else []
            if most != report.possible:
                note = f"{report.note} In the course's gradebook, that is {grade} of {most:g}."
                report = replace(report, note=note.strip())
            files = feedback_files.feedback_for(row, report, self.platform, row.platform_id, before)
            back.feedback |= files
            back.own_feedback |= files

    def _cells(self, row: Row) -> Cells:
        """As the platform has them. The lecturer's own comment goes back letter for letter."""
        if self._sheet and row.student:
            texts = [text_of(self._sheet.columns[at][row.student.row]) for at in self._copied]
        elif self.platform == MOODLE:
            texts = [f"Participant {row.platform_id}", row.name, "", "-"]
        else:
            texts = [row.name, row.platform_id]
        return dict.fromkeys(self._header, "") | {
            name: text if name == self._comments else cell_of(text)
            for name, text in zip(self._header, texts, strict=False)
        }

    def _presumed(
        self, cells: Cells, shares: Mapping[tuple[str, str], float], most: float
    ) -> Cells:
        """Moodle's comment or the gradebook tells which mark the grader gave."""
        user = re.sub(r"\D", "", cells.get(self._id, ""))
        said = _OUR_COMMENT.fullmatch(cells.get(self._comments, "") if self._comments else "")
        share = shares.get((self._assignment, user))
        grade = "" if share is None else _scaled(share, 1, most)
        if said:
            return cells | {self.column: _scaled(float(said[1]), float(said[2]), most)}
        return cells | {self.column: grade} | ({self._comments: ""} if self._comments else {})


def _alike(one: str, other: str) -> bool:
    """A comment may come back from Moodle without its tags."""
    texts = (html.unescape(re.sub(r"<[^<>]*>", "", text)) for text in (one, other))
    return same(*("".join(text.split()) for text in texts))


def _scaled(earned: float, possible: float, most: float) -> str:
    share = earned / (possible or 1)
    return f"{most if share == 1 else min(round(share * most, 2), most):g}"


def _points(sheet: Sheet, column: int, row: int, platform: str) -> float:
    """Moodle groups no digits, but Canvas's 1,000 may be a thousand."""
    text = text_of(sheet.columns[column][row])
    decimals = r"\d+" if platform == MOODLE else r"(\d{1,2}|\d{4,5})"
    if not re.fullmatch(rf"\d+([.,]{decimals})?", text) or not text.strip("0.,"):
        raise sheet.error(f"the assignment must be worth some points, not {excerpt(text)}", row)
    return float(text.replace(",", "."))


def _canvas_column(sheet: Sheet, column: str | None, assignment: str) -> int | None:
    """None for a new one, which Canvas then offers to create."""
    found = (_CANVAS_ASSIGNMENT.fullmatch(heading) for heading in sheet.header)
    titles = {at: match[1] for at, match in enumerate(found) if match}
    if column is None:
        fitting = [at for at, title in titles.items() if key_of(assignment) in key_of(title)]
    else:
        fitting = [at for at, title in titles.items() if column in (title, sheet.header[at])]
    if titles and len(fitting) != 1:
        choice = ", ".join(excerpt(sheet.header[at]) for at in (fitting or list(titles))[:12])
        raise sheet.error(f"say with --column which assignment the marks are for: {choice}")
    return fitting[0] if fitting else None


def _comment(report: Report, most: float) -> str:
    """Moodle reads it as HTML. All its marks are on the scale of the grade beside it."""

    def points(marks: int) -> str:
        return _scaled(marks, report.possible, most)

    lines = [f"{points(ln.earned)} / {points(ln.possible)} {ln.title}" for ln in report.lines]
    said = [f"{points(report.earned)} of {most:g}", *report.remarks()]
    return "<br>".join(map(html.escape, said + ([] if report.error else lines)))
