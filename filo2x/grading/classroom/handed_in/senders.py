"""Whose file it is, by the name that a learning platform gave it.

- Moodle: ``Full Name_40214_assignsubmission_file/submission.py``. The folder ends in ``_`` before
  version 4.1, and an export without folders has ``_`` in place of the slash.
- Canvas: ``lastfirst_LATE_311_90210_submission.py``, with the user's id and then the file's. Text
  typed into the page is ``lastfirst_311_text.html``, and a hidden user is ``anon_x7Kq2``.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from filo2x.grading.classroom.roster import CANVAS, MOODLE

_MOODLE = re.compile(r"(?P<name>.*?)(_(?P<id>\d+))?_assignsubmission_[a-z0-9]+(_(?P<own>.*))?")
_CANVAS = re.compile(
    r"(?P<name>[^.]*?)(?P<late>(^|_)(LATE|late))?(_(?P<id>\d+)|(^|_)(?P<hidden>anon_[^\W_]{5}))"
    r"_((?P<file>\d+)_(?P<own>.+)|(?P<typed>text|link)\.html)"
)


class Sender(NamedTuple):
    platform: str
    name: str
    id: str
    own: str
    """The student's own name for the file. It is empty for Moodle's folder."""
    is_late: bool = False
    number: int = 0
    """Canvas numbers files in the order in which they come."""


def sender_of(name: str) -> Sender | None:
    if found := _MOODLE.fullmatch(name):
        return Sender(MOODLE, found["name"].strip(), found["id"] or "", found["own"] or "")
    if found := _CANVAS.fullmatch(name):
        user, own = found["id"] or found["hidden"], found["own"] or f"{found['typed']}.html"
        number = int(found["file"] or 0)
        return Sender(CANVAS, found["name"] or user, user, own, bool(found["late"]), number)
    return None


def senders_of(names: Sequence[str]) -> dict[str, Sender]:
    """For the entries of one folder. ``week_1_2_ann.py`` beside ``week_1_2_bob.py`` only looks like
    Canvas's, which never gives two files one number.
    """
    senders = {name: sender for name in names if (sender := sender_of(name))}
    stems = defaultdict(set)
    for sender in senders.values():
        if sender.number:  # an archive may have been unpacked beside itself
            stems[sender.id, sender.number].add(re.split(r"[. ]", sender.own)[0])
    shared = sum(len(found) > 1 for found in stems.values())
    if 2 * shared > len(stems):
        return {name: sender for name, sender in senders.items() if sender.platform != CANVAS}
    return senders
