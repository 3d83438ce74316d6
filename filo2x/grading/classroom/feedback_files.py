"""The zip files from which Moodle and Canvas give each student their own files."""

import json
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from filo2x.errors import InputError
from filo2x.grading.classroom.handed_in.archives import zipped
from filo2x.grading.classroom.handed_in.senders import sender_of
from filo2x.grading.classroom.roster import MOODLE, Student
from filo2x.grading.classroom.students import Row
from filo2x.grading.reports.feedback import as_page
from filo2x.grading.reports.report import Report
from filo2x.system.files import named_errors

_PAGE = "feedback.html"


def moodle_files(files: Mapping[Student, Mapping[str, bytes]]) -> bytes:
    return zipped(
        {
            f"{_moodle_folder(student.name, student.platform_id)}/{name}": content
            for student, own in files.items()
            for name, content in own.items()
        }
    )


def _moodle_folder(name: str, participant: str) -> str:
    """Moodle takes the id from between the first two underscores."""
    name = " ".join(re.sub(r"[\W_]", " ", name).split()) or "Participant"
    return f"{name}_{participant}_assignsubmission_file_"


def read_feedback(path: Path) -> dict[str, bytes]:
    """An earlier run's, if there was one."""
    if not path.is_file():
        return {}
    try:
        with named_errors(path, "read"), zipfile.ZipFile(path) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    except zipfile.BadZipFile:
        raise InputError("it is damaged: delete it, and grade the class again", path) from None


def names_of(user: str, files: Mapping[str, bytes]) -> list[str]:
    """Of the grader's own files for this id. The lecturer may have put others beside them."""
    senders = {name: sender_of(name.partition("/")[0], {user}) for name in files}
    return [
        name
        for name, sender in senders.items()
        if sender and sender.id == user
        if sender.platform != MOODLE or name.endswith(f"/{_PAGE}")
    ]


def feedback_for(
    row: Row, report: Report, platform: str, user: str, earlier: list[str]
) -> dict[str, bytes]:
    """``earlier`` are the names under which the student's feedback went back before."""
    assert row.upload is not None
    if platform == MOODLE:
        return {f"{_moodle_folder(row.name, user)}/{_PAGE}": as_page(report._repr_html_())}
    attached = [name for name, s in row.upload.senders.items() if s.number and s.id == user]
    origin = row.work.source.origin if row.work else ()
    names = [name for name in attached if name in origin] or attached[-1:] or earlier
    return {name: _in_the_form_of(name, report) for name in names}


def _in_the_form_of(name: str, report: Report) -> bytes:
    """Canvas shows a file that comes back under the name of the one that was handed in."""
    suffix, text = name.lower().rpartition(".")[2], str(report)
    if suffix == "zip":
        return zipped({_PAGE: as_page(report._repr_html_())})
    if suffix in ("html", "htm"):
        return as_page(report._repr_html_())
    if suffix == "ipynb":
        cells = [{"cell_type": "raw", "metadata": {}, "source": text}]
        text = json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4})
    elif suffix == "py":
        text = "".join(f"# {line}\n" for line in text.splitlines())
    return text.encode("utf-8", "backslashreplace")
