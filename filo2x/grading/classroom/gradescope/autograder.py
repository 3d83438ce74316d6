"""Gradescope's autograder: a zip file with this installation's own code, and two scripts."""

import csv
import io
import json
import shlex
import string
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

import filo2x
import filo2x_reference
from filo2x.errors import InputError, excerpt
from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.classroom.batch import without_marks
from filo2x.grading.classroom.gradebook import VISIBLE, for_gradescope
from filo2x.grading.classroom.handed_in.archives import zipped
from filo2x.grading.classroom.matching import RosterIndex
from filo2x.grading.classroom.roster import Roster, Student
from filo2x.grading.handout import originals
from filo2x.grading.runner.settings import Settings
from filo2x.grading.submission import FILE
from filo2x.system.files import FilePath
from filo2x.system.text import read_text

_HERE = Path(__file__).resolve().parent
_LAST_RESORT_SECONDS = 30
"""After the total time, by when a grader that is stuck is ended."""


class _Script(string.Template):
    delimiter = "@@"


def autograder_zip(
    assignment: str, settings: Settings, roster: Roster | None, visibility: str = VISIBLE
) -> bytes:
    assert settings.total_time is not None
    options = ["--assignment", assignment, "--seed", str(settings.seed), "--visibility", visibility]
    options += ["--memory-limit", f"{settings.memory_limit:g}"]
    options += ["--total-time", f"{settings.total_time:g}"]
    options += ["--time-limit", f"{settings.time_limit:g}"] if settings.time_limit else []
    cause = "the grader failed before it began, which is not your fault: tell your instructor"
    files = dict(_code()) | {
        "requirements.txt": _requirements(),
        "fallback.json": for_gradescope(without_marks("submission", assignment, settings, cause)),
    }
    if settings.key is not None:
        assert roster is not None
        files |= {"key.txt": settings.key.encode(), "roster.csv": _ids(roster)}
        options += ["--key", "@source/key.txt", "--roster", "source/roster.csv"]
        options += ["--metadata", "submission_metadata.json"]
    blanks = {
        "options": shlex.join(options),
        "seconds": round(settings.total_time + _LAST_RESORT_SECONDS),
        "needs_core": str(ASSIGNMENTS[assignment].needs_core).lower(),
    }
    scripts = {
        name: _Script(read_text(_HERE / name)).substitute(blanks).encode()
        for name in ("setup.sh", "run_autograder")
    }
    return zipped(scripts | files, scripts)


def _code() -> Iterator[tuple[str, bytes]]:
    """The very code that the instructor has tried, so that no wheel or checkout is needed."""
    for package in (Path(filo2x.__file__).parent, Path(filo2x_reference.__file__).parent):
        for path in sorted(package.rglob("*")):
            parts = path.relative_to(package).parts
            is_left = {"__pycache__", "tutorials"} & set(parts) or path.suffix in (".so", ".pyd")
            if path.is_file() and not is_left:
                yield "/".join(("code", package.name, *parts)), path.read_bytes()
    for name in ASSIGNMENTS:
        starter = (originals(name) / FILE).read_bytes()
        yield f"code/filo2x/tutorials/assignments/{name}/{FILE}", starter


def _requirements() -> bytes:
    try:
        needed = metadata.requires("filo2x") or []
    except metadata.PackageNotFoundError:
        raise InputError("filo2x must be installed, so that it knows what it requires") from None
    return "".join(f"{line}\n" for line in needed if "extra ==" not in line).encode()


def _ids(roster: Roster) -> bytes:
    """Without names or marks, which Gradescope does not need."""
    text, width = io.StringIO(), max(len(student.ids) for student in roster)
    csv.writer(text).writerows([["id"] * width, *(student.ids for student in roster)])
    return text.getvalue().encode()


def submitters(path: FilePath, roster: Roster) -> list[Student]:
    """By Gradescope's ``submission_metadata.json``. Of a group, all who are on the roster."""
    try:
        users: Sequence[dict[str, object]] = json.loads(read_text(path))["users"]
        ids = [str(user[kind]) for user in users for kind in ("sid", "email") if user.get(kind)]
    except (json.JSONDecodeError, LookupError, TypeError, AttributeError):
        raise InputError("it is not Gradescope's submission_metadata.json", path) from None
    index = RosterIndex(roster)
    each = ([str(user[kind]) for kind in ("sid", "email") if user.get(kind)] for user in users)
    found = (next(filter(None, map(index.with_id, own)), None) for own in each)
    if students := list(filter(None, found)):
        return students
    who = " or ".join(excerpt(text, 80) for text in ids) or "this account"
    raise InputError(f"the autograder's roster has no {who}: tell your instructor", path)
