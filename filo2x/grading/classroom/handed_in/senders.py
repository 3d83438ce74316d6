"""Whose file it is, by the name that a learning platform gave it.

- Moodle: ``Full Name_40214_assignsubmission_file/submission.py``. The folder ends in ``_`` before
  version 4.1, and an export without folders has ``_`` in place of the slash.
- Canvas: ``lastfirst_LATE_311_90210_submission.py``, with the user's id and then the file's. Text
  typed into the page is ``lastfirst_311_text.html``, and a hidden user is ``anon_x7Kq2``. A group's
  files have its name, which may end in ``_1``, and the id of one member.
"""

import re
from collections import defaultdict
from collections.abc import Container, Sequence
from typing import NamedTuple

from filo2x.grading.classroom.roster import CANVAS, MOODLE

_MOODLE = re.compile(r"(?P<name>.*?)(_(?P<id>\d+))?_assignsubmission_[a-z0-9]+(_(?P<own>.*))?")
_AFTER_THE_NAME = (
    r"(?P<late>(^|_)(LATE|late))?(_(?P<id>\d+)|(^|_)(?P<hidden>anon_[^\W_]{5}))"
    r"_((?P<file>\d+)_(?P<own>.+)|(?P<typed>text|link)\.html)"
)
_CANVAS = re.compile(r"(?P<name>[^.]*?)" + _AFTER_THE_NAME)
_CANVAS_GROUP = re.compile(r"(?P<name>[^.]*?_\d+)" + _AFTER_THE_NAME)
_MOST_GROUPS = 99


class Sender(NamedTuple):
    platform: str
    name: str
    id: str
    own: str
    """The student's own name for the file. It is empty for Moodle's folder."""
    is_late: bool = False
    number: int = 0
    """Canvas numbers files in the order in which they come."""
    is_ambiguous: bool = False
    """Another number in the name may be the id."""
    ids: tuple[str, ...] = ()
    """Gradescope's student id and email address."""
    team: str = ""
    """The submission that Gradescope has under several students."""

    @property
    def is_anonymous(self) -> bool:
        return self.platform == CANVAS and self.id.startswith("anon_")


def sender_of(name: str, known: Container[str] = ()) -> Sender | None:
    """``known`` are the platform's ids on the roster."""
    if found := _MOODLE.fullmatch(name):
        return Sender(MOODLE, found["name"].strip(), found["id"] or "", found["own"] or "")
    readings = (pattern.fullmatch(name) for pattern in (_CANVAS, _CANVAS_GROUP))
    senders = list(dict.fromkeys(_on_canvas(found) for found in readings if found))
    if len(listed := [sender for sender in senders if sender.id in known]) == 1:
        return listed[0]
    return _likelier(*senders) if len(senders) == 2 else next(iter(senders), None)


def _on_canvas(found: re.Match[str]) -> Sender:
    user, own = found["id"] or found["hidden"], found["own"] or f"{found['typed']}.html"
    number = int(found["file"] or 0)
    return Sender(CANVAS, found["name"] or user, user, own, bool(found["late"]), number)


def _likelier(person: Sender, group: Sender) -> Sender:
    """``red_1_311_9001_a.py`` is from red_1, who is 311, or ``9001_a.py`` from red, who is 1."""
    if person.is_anonymous or person.is_late:
        return person
    if int(person.id) > _MOST_GROUPS:
        return person._replace(is_ambiguous=True)
    return group._replace(is_ambiguous=not group.own.lower().startswith("submission"))


def senders_of(names: Sequence[str], known: Container[str] = ()) -> dict[str, Sender]:
    """For the entries of one folder. ``week_1_2_ann.py`` beside ``week_1_2_bob.py`` only looks like
    Canvas's, which never gives two files one number.
    """
    senders = {name: sender for name in names if (sender := sender_of(name, known))}
    stems = defaultdict(set)
    for sender in senders.values():
        if sender.number:  # an archive may have been unpacked beside itself
            stems[sender.id, sender.number].add(re.split(r"[. ]", sender.own)[0])
    shared = sum(len(found) > 1 for found in stems.values())
    if 2 * shared > len(stems):
        return {name: sender for name, sender in senders.items() if sender.platform != CANVAS}
    return senders
