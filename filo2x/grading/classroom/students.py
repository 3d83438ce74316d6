"""A class: a row for each student, whatever they handed in."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.classroom.handed_in.code_to_grade import Files, Work, work_in
from filo2x.grading.classroom.handed_in.exports import NOBODY, Upload
from filo2x.grading.classroom.matching import Match, RosterIndex, id_key, matches
from filo2x.grading.classroom.roster import Roster, Student
from filo2x.grading.labels import label_of
from filo2x.grading.reports.report import Report

NOTHING = "nothing was handed in"
ELSEWHERE = "Moodle has a submission that is not in this export"
_DRAFTS, _SUBMITTED = ("Draft", "Entwurf"), ("Submitted", "Zur Bewertung abgegeben")
_LATE_ENDINGS = (" late", " später", " zu spät", " verspätet")
"""In the status on Moodle's worksheet, as in ``Submitted for grading - 2 hours late``."""


@dataclass
class Row:
    name: str
    assignment: str
    upload: Upload | None = None
    student: Student | None = None
    work: Work | None = None
    error: str = ""
    """Why there is nothing to grade."""
    notes: list[str] = field(default_factory=list)
    """For the instructor."""
    report: Report | None = None
    similar: str = ""
    is_foreign: bool = False
    """The file was handed out to another student, or under another key."""
    doubt: str = ""
    """Why the row gets no mark, and what to do about it."""
    team: str = ""
    """The same for all who handed in this work together."""
    team_ids: tuple[str, ...] = ()
    """The ids of them all, for any of which the variant may have been made."""
    number: int = 0
    """Its place in the class, from 1."""

    @property
    def is_submitted(self) -> bool:
        """Whether Moodle's worksheet says so."""
        return self.student is not None and self.student.status.startswith(_SUBMITTED)

    @property
    def platform_id(self) -> str:
        sender = self.upload and self.upload.sender
        own = self.student.platform_id if self.student else ""
        # A group's files have the id of the group, or of one member.
        return own or (sender.id if sender and (not self.team or sender.team) else "")

    @property
    def late(self) -> str:
        """Canvas says only that work is late, and Moodle's worksheet by how much."""
        pieces = self.student.status.split(" - ") if self.student else []
        if said := next((piece for piece in pieces if piece.endswith(_LATE_ENDINGS)), ""):
            return said
        senders = self.upload.senders if self.upload else {}
        graded = [senders[p] for p in self.work.source.origin if p in senders] if self.work else []
        return "late" if any(sender.is_late for sender in graded or senders.values()) else ""

    @property
    def variant_id(self) -> str | None:
        """The roster's, or another of the same student's if the handout was made with that."""
        if self.student is None:
            return None
        stated = label_of(self.work.source.text, "STUDENT") if self.work else ""
        own = {id_key(text) for text in (*self.student.ids, *self.team_ids)}
        return stated if id_key(stated) in own else self.student.id

    @property
    def path(self) -> Path:
        """Of the graded file. It is a real one only where a student grades their own folder."""
        assert self.upload is not None
        assert self.work is not None
        return (self.upload.folder or Path(self.name)).joinpath(*self.work.source.origin)


@dataclass
class Classroom:
    rows: list[Row]
    strays: list[Upload]
    """Files in an export that are no student's."""
    unowned: list[str]
    """Other files that were there."""

    def used(self) -> int:
        return sum(len(used) for _, used in self._use())

    def unused(self) -> list[str]:
        others = [name for stray in self.strays for name in stray.files.names] + self.unowned
        return others + [n for files, used in self._use() for n in files.names if n not in used]

    def _use(self) -> list[tuple[Files, set[str]]]:
        found: dict[int, tuple[Files, set[str]]] = {}
        for row in self.rows:
            if row.upload is not None:
                _, used = found.setdefault(id(row.upload), (row.upload.files, set()))
                used |= row.work.used if row.work else set()
        return list(found.values())


def gather(
    uploads: Sequence[Upload], unowned: list[str], assignment: str | None, roster: Roster | None
) -> Classroom:
    """Rows come in the roster's order, and then those who are not on it."""
    found = matches(uploads, roster) if roster else [Match()] * len(uploads)
    usual = _usual(uploads)
    enrolled: dict[Student, tuple[Upload, Match]] = {}
    others: list[Upload] = []
    strays: list[Upload] = []
    for upload, match in zip(uploads, found, strict=True):
        if not match.students:
            (strays if upload.is_stray else others).append(upload)
        for student in match.students:
            earlier = enrolled.get(student)
            enrolled[student] = _joined(*earlier, upload, match) if earlier else (upload, match)
    rows = []
    for student in roster or ():
        own, match = enrolled.get(student, (None, Match()))
        name = student.name or (own.name if own and own.sender and not match.team else student.id)
        notes = ([match.remark] if match.remark else []) + _status_notes(student, own)
        if own is None:
            rows.append(Row(name, assignment or usual, None, student, None, NOTHING, notes))
        else:
            row = Row(name, usual, own, student, notes=notes, doubt=match.doubt, team=match.team)
            rows += _rows(row, assignment, True)
    for upload in others:
        row = Row(upload.name, usual, upload, notes=["not on the roster"] if roster else [])
        rows += _rows(row, assignment, bool(roster or upload.sender))
    for number, row in enumerate(rows, 1):
        row.number = number
    _note_teams(rows)
    _note_borrowed_ids(rows, roster)
    return Classroom(rows, strays, unowned)


def _note_teams(rows: Sequence[Row]) -> None:
    teams = defaultdict(list)
    for row in rows:
        row.team = row.team or (row.upload.sender.team if row.upload and row.upload.sender else "")
        if row.team:
            teams[row.team].append(row)
    for team, members in teams.items():
        ids = tuple(text for row in members if row.student for text in row.student.ids)
        for row in members:
            row.team_ids = ids
            row.notes.append(f"the work of the group {team}")


def _note_borrowed_ids(rows: Sequence[Row], roster: Roster | None) -> None:
    index = RosterIndex(roster) if roster else None
    stated = [label_of(row.work.source.text, "STUDENT") if row.work else "" for row in rows]
    names = defaultdict(set)
    for row, text in zip(rows, stated, strict=True):
        names[id_key(text)].add(row.team or row.name)
    for row, text in zip(rows, stated, strict=True):
        if index and (owner := index.with_id(text)) and owner != row.student:
            if owner.id in row.team_ids:
                continue
            row.notes.append(f"the file states the id of {owner.name or owner.id}")
        elif not index and text not in ("", NOBODY) and len(names[id_key(text)]) > 1:
            other = min(names[id_key(text)] - {row.team or row.name})
            row.notes.append(f"the file states the same id as that of {other}")


def _stated(upload: Upload) -> list[str]:
    return list(dict.fromkeys(s.assignment for s in upload.files.sources if s.assignment))


def _usual(uploads: Sequence[Upload]) -> str:
    """The assignment that most of the class states."""
    counts = Counter(name for upload in uploads for name in _stated(upload) if name in ASSIGNMENTS)
    return max(counts, key=counts.__getitem__, default="")


def _joined(one: Upload, first: Match, other: Upload, second: Match) -> tuple[Upload, Match]:
    """As when a student has also sent a file by mail."""
    a, b = one.files, other.files
    files = Files(a.names + b.names, a.sources + b.sources, a.faults | b.faults)
    doubt = first.doubt or second.doubt
    if one.sender and other.sender and one.sender.platform == other.sender.platform:
        both = " and ".join(next(iter(upload.senders)) for upload in (one, other))
        doubt = f"both {both} seem to be theirs: name the right one, with --student"
    joined = replace(one, files=files, senders=one.senders | other.senders)
    return joined, second._replace(doubt=doubt, team=first.team or second.team)


def _status_notes(student: Student, upload: Upload | None) -> list[str]:
    if student.status.startswith(_SUBMITTED) and upload is None:
        return [ELSEWHERE]
    if student.status.startswith(_DRAFTS) and upload:
        return ["a draft, never submitted"]
    return []


def _rows(row: Row, assignment: str | None, is_for_one: bool) -> Iterator[Row]:
    """A plain folder may hold several assignments of one student. An export is for one."""
    assert row.upload is not None
    files, names = row.upload.files, [assignment] if assignment else _stated(row.upload)
    if row.upload.folder and not assignment:
        names = [s.assignment for s in files.sources if s.is_named_right and s.assignment][
            :1
        ] or names
    if is_for_one and not assignment:
        names = [row.assignment] if row.assignment in names or not names else names[:1]
    for name in names or [""]:
        work = work_in(files, name)
        if work is None:
            yield replace(
                row,
                assignment=name or row.assignment,
                notes=[*row.notes],
                error=files.why_nothing(),
            )
        else:
            yield replace(row, assignment=name, work=work, notes=[*row.notes])
