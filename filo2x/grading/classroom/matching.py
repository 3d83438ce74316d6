"""Which student on the roster handed in which files."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from filo2x.errors import InputError
from filo2x.grading.classroom.handed_in.exports import Upload
from filo2x.grading.classroom.handed_in.senders import Sender
from filo2x.grading.classroom.roster import CANVAS, GRADESCOPE, MOODLE, Roster, Student
from filo2x.grading.labels import label_of

BY_STATED_ID = "matched to the roster only by the id that the file states"


class Match(NamedTuple):
    students: tuple[Student, ...] = ()
    remark: str = ""
    doubt: str = ""
    team: str = ""
    """The group whose members they are."""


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


def is_named_as(sender: Sender, student: Student) -> bool:
    """False only if both have a name, and it is not the same one."""
    sent, own = _words(sender.name), _words(student.name)
    if not (sent and own) or sent[0] == "participant" or sent[0].startswith("teilnehmer"):
        return True
    if "".join(sent) in _spellings(student.name):
        return True
    # One of them may lack a middle name, unless both come from Canvas.
    fewer, more = sorted((set(sent), set(own)), key=len)
    return sender.platform != CANVAS and fewer <= more


def with_groups(roster: Roster, groups: Roster) -> Roster:
    """``groups`` has a column of groups, as Canvas's export of a group set does."""
    assert groups.sheet is not None
    if not any(member.group for member in groups):
        raise groups.sheet.error("it needs a column headed group or group_name")
    index, found = RosterIndex(roster), {}
    for member in groups:
        if student := index.with_platform_id(member.platform_id) or index.with_any(member.ids):
            found[student] = member.group
    if not found:
        raise groups.sheet.error("it has none of the ids on the roster: is it another course's?")
    students = tuple(replace(student, group=found.get(student, "")) for student in roster)
    return replace(roster, students=students, has_teams=True)


class RosterIndex:
    """The roster, by all that names one student and no other."""

    def __init__(self, roster: Roster) -> None:
        self._platform = roster.platform
        self._own = {s.platform_id: s for s in roster if s.platform_id}
        self._first = {s.id.casefold(): s for s in roster} | {s.label.casefold(): s for s in roster}
        self._ids: dict[str, set[Student]] = defaultdict(set)
        self._names: dict[str, set[Student]] = defaultdict(set)
        self._groups: dict[str, list[Student]] = defaultdict(list)
        self._has_teams = roster.has_teams
        for student in roster:
            if student.group:
                self._groups[student.group].append(student)
            for text in student.ids:
                self._ids[id_key(text)].add(student)
            for spelling in _spellings(student.name):
                self._names[spelling].add(student)

    def with_id(self, text: str) -> Student | None:
        return self._first.get(text.strip().casefold()) or _only(self._ids.get(id_key(text)))

    def with_any(self, ids: Sequence[str]) -> Student | None:
        """Nobody, if they are the ids of two students."""
        return _only(set(filter(None, map(self.with_id, ids))))

    def with_platform_id(self, text: str) -> Student | None:
        return self._own.get(text)

    def team_of(self, student: Student) -> tuple[Student, ...]:
        """Those who hand in together with them, and they themselves."""
        has_team = self._has_teams and student.group
        return tuple(self._groups[student.group]) if has_team else (student,)

    def with_group(self, name: str) -> tuple[Student, ...]:
        """Platforms drop some characters from a name."""
        alike = [group for group in self._groups if "".join(_words(group)) == "".join(_words(name))]
        exact = [name] if name in alike else alike
        return tuple(self._groups[exact[0]]) if len(exact) == 1 else ()

    def with_name(self, name: str) -> Student | None:
        return _only(self._names.get("".join(_words(name))))

    def is_native(self, upload: Upload) -> bool:
        """Whether the roster is from the upload's platform, so that its id alone decides."""
        return upload.sender is not None and upload.sender.platform == self._platform

    def by_id(self, upload: Upload) -> Student | None:
        if upload.sender is None:
            return self.with_id(upload.name if upload.folder is None else _own_name(upload.name))
        if upload.sender.platform == GRADESCOPE:
            return self.with_any(upload.sender.ids)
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


def _by_id_or_group(upload: Upload, index: RosterIndex) -> Match:
    """The number in a group's folder on Moodle is the group's, and may be a student's too."""
    student, sender = index.by_id(upload), upload.sender
    members = index.with_group(upload.name)
    if members and (not student or student in members or upload.is_from(MOODLE)):
        return Match(members, team=members[0].group)
    if student is None:
        return Match()
    if sender is None or sender.platform == GRADESCOPE or is_named_as(sender, student):
        team = index.team_of(student)
        # A platform that names a student, and not their group, has a submission for each.
        return Match(team, team=student.group) if team[1:] and not sender else Match((student,))
    remark = f"the export has this id under the name {upload.name}"
    if sender.platform == CANVAS and index.is_native(upload) and not sender.is_ambiguous:
        return Match((student,), remark)  # a group's file has the id of one of its members
    if sender.platform == CANVAS and set(_words(student.name)) & _parts(sender.name):
        return Match((student,), remark)
    advice = "give the platform's own list as --roster, with its groups, or enter the mark by hand"
    return Match((student,), remark, f"{remark}: {advice}")


def _parts(name: str) -> set[str]:
    """How it begins and ends, since Canvas runs the words of a name together."""
    joined = "".join(_words(name))
    return {part for at in range(2, len(joined) + 1) for part in (joined[:at], joined[-at:])}


def _require_a_common_id(uploads: Sequence[Upload], found: Sequence[Match], roster: Roster) -> None:
    native = [
        (upload.sender, match)
        for upload, match in zip(uploads, found, strict=True)
        if upload.sender and upload.is_from(roster.platform)
    ]
    if not native or any(match.students for _, match in native):
        return
    if all(sender.is_anonymous for sender, _ in native):
        raise InputError(
            "the export is anonymous, so no file can be matched to the roster. Turn off anonymous "
            "grading and download it again, or leave out --roster and enter the marks by hand"
        )
    why = "is it another course's?"
    if roster.platform == MOODLE:
        why = "is it another assignment's worksheet?"
    path = roster.sheet.path if roster.sheet else None
    raise InputError(f"it has none of the ids in the export: {why}", path)


def matches(uploads: Sequence[Upload], roster: Roster) -> list[Match]:
    """By group or id, by name, then by the id that the file states. No guess has two takers."""
    index = RosterIndex(roster)
    found = [_by_id_or_group(upload, index) for upload in uploads]
    _require_a_common_id(uploads, found, roster)

    def stated(upload: Upload) -> Student | None:
        labels = {label_of(source.text, "STUDENT") for source in upload.files.sources} - {""}
        return index.with_id(labels.pop()) if len(labels) == 1 else None

    for guess, remark in (
        (lambda upload: index.with_name(upload.name), ""),
        (stated, BY_STATED_ID),
    ):
        taken = {student for match in found for student in match.students}
        guesses = {
            at: guess(upload)
            for at, upload in enumerate(uploads)
            if not found[at].students and not index.is_native(upload)
            if not (remark and upload.is_stray)
        }
        takers = Counter(guesses.values())
        for at, student in guesses.items():
            if student and student not in taken and takers[student] == 1:
                found[at] = Match((student,), remark)
    return found
