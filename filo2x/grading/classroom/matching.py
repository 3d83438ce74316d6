"""Which student on the roster handed in which files."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

from filo2x.errors import InputError
from filo2x.grading.classroom.handed_in.exports import Upload
from filo2x.grading.classroom.roster import MOODLE, Roster, Student
from filo2x.grading.labels import label_of

Match = tuple[Student | None, str]
"""With a remark, if the instructor should check it."""


def id_key(text: str) -> str:
    """A spreadsheet drops the zeros in front of a number."""
    text = text.strip().casefold()
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))


def _spellings(name: str) -> set[str]:
    """Canvas writes Ann Lee as ``leeann``."""
    words = _words(name)
    return {"".join(words[at:] + words[:at]) for at in range(len(words))}


class RosterIndex:
    """The roster, by all that names one student and no other."""

    def __init__(self, roster: Roster) -> None:
        self._platform = roster.platform
        self._own = {s.platform_id: s for s in roster if s.platform_id}
        self._first = {s.id.casefold(): s for s in roster} | {s.label.casefold(): s for s in roster}
        self._ids: dict[str, set[Student]] = defaultdict(set)
        self._names: dict[str, set[Student]] = defaultdict(set)
        for student in roster:
            for text in student.ids:
                self._ids[id_key(text)].add(student)
            for spelling in _spellings(student.name):
                self._names[spelling].add(student)

    def with_id(self, text: str) -> Student | None:
        return self._first.get(text.strip().casefold()) or _only(self._ids.get(id_key(text)))

    def with_name(self, name: str) -> Student | None:
        return _only(self._names.get("".join(_words(name))))

    def is_native(self, upload: Upload) -> bool:
        """Whether the roster is from the upload's platform, so that its id alone decides."""
        return upload.sender is not None and upload.sender.platform == self._platform

    def by_id(self, upload: Upload) -> Student | None:
        if upload.sender is None:
            return self.with_id(upload.name if upload.folder is None else _own_name(upload.name))
        if self.is_native(upload) or (self._own and not self._platform):
            return self._own.get(upload.sender.id)
        # The platform's number for one student may happen to be the university's for another.
        student, namesake = self.with_id(upload.sender.id), self.with_name(upload.name)
        is_other = student and namesake and student != namesake
        return None if is_other else student


def _own_name(path: str) -> str:
    return Path(path).resolve().name if Path(path).is_dir() else Path(path).stem


def _only(students: set[Student] | None) -> Student | None:
    return next(iter(students)) if students and len(students) == 1 else None


def _checked(upload: Upload, student: Student | None) -> Match:
    """The number in a group's folder on Moodle is the group's, and may be a student's too."""
    sent = "".join(_words(upload.name)) if upload.sender else ""
    words = _words(student.name) if student else []
    is_other = sent and words and not any(word in sent for word in words)
    return student, f"the export has this id under the name {upload.name}" if is_other else ""


def matches(uploads: Sequence[Upload], roster: Roster) -> list[Match]:
    """By id, then by name, then by the id that the file states. A guess never has two takers."""
    index = RosterIndex(roster)
    found: list[Match] = [_checked(upload, index.by_id(upload)) for upload in uploads]
    native = [
        match for upload, match in zip(uploads, found, strict=True) if index.is_native(upload)
    ]
    if native and not any(student for student, _ in native):
        why = (
            "is it another assignment's worksheet?"
            if roster.platform == MOODLE
            else "is it another course's?"
        )
        raise InputError(
            f"it has none of the ids in the export: {why}",
            roster.sheet.path if roster.sheet else None,
        )

    def stated(upload: Upload) -> Student | None:
        labels = {label_of(source.text, "STUDENT") for source in upload.files.sources} - {""}
        return index.with_id(labels.pop()) if len(labels) == 1 else None

    for guess, remark in (
        (lambda upload: index.with_name(upload.name), ""),
        (stated, "matched to the roster only by the id that the file states"),
    ):
        taken = {student for student, _ in found}
        guesses = {
            at: guess(upload)
            for at, upload in enumerate(uploads)
            if found[at][0] is None and not index.is_native(upload)
            if not (remark and upload.is_stray)
        }
        takers = Counter(guesses.values())
        for at, student in guesses.items():
            if student and student not in taken and takers[student] == 1:
                found[at] = (student, remark)
    return found
