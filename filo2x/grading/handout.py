"""Giving an assignment to a student."""

import secrets
from collections.abc import Mapping
from pathlib import Path

from filo2x.course.copies import without_links_upwards
from filo2x.errors import InputError
from filo2x.grading.catalog import assignment_named
from filo2x.grading.labels import label_of, with_label
from filo2x.grading.project.written_parts import ASSIGNMENTS, answered
from filo2x.grading.submission import FILE
from filo2x.system.files import named_errors, read_bytes, write_bytes

FILES = ("README.md", FILE, "notebook.ipynb")
_PROJECT_FILES = ("PROJECT.md", "project.ipynb")
_PACKAGE = Path(__file__).resolve().parents[1]


def originals(name: str) -> Path:
    """In an installed wheel, or in a checkout."""
    for root in (_PACKAGE, _PACKAGE.parent):
        if (folder := root / "tutorials/assignments" / assignment_named(name).name).is_dir():
            return folder
    raise InputError("this installation has no assignments: install filo2x again", _PACKAGE)


def write_new(files: Mapping[Path, bytes]) -> None:
    """Nothing is written if any file exists with other contents. So a handout can be repeated."""
    missing = []
    for path, content in files.items():
        with named_errors(path, "write"):
            if not (path.exists() or path.is_symlink()):
                missing.append(path)
            elif not path.is_file() or read_bytes(path) != content:
                raise InputError("it exists, and is never overwritten: choose another folder", path)
    for path in missing:
        with named_errors(path.parent, "write"):
            path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, files[path])


def write_variants(handouts: Mapping[Path, Mapping[str, bytes]]) -> None:
    """A folder that holds its variant already keeps its files: they may be an earlier release's."""
    files = {}
    for folder, handout in handouts.items():
        is_repeated = _holds_variant(folder, label_of(handout[FILE].decode(), "VARIANT"))
        for name, content in handout.items():
            if not (is_repeated and (folder / name).is_file()):
                files[folder / name] = content
    write_new(files)


def _holds_variant(folder: Path, tag: str) -> bool:
    with named_errors(folder, "read"):
        if not (folder / FILE).is_file():
            return False
    return label_of(read_bytes(folder / FILE).decode(errors="replace"), "VARIANT") == tag


def hand_out(name: str, folder: Path, student: str | None = None) -> None:
    """Without an id the student gets a random one, so that no two start out alike."""
    source = originals(name)
    with named_errors(folder, "write"):
        for file in FILES:
            if (folder / file).exists() or (folder / file).is_symlink():
                raise InputError(
                    "it exists, and is never overwritten: choose another folder", folder / file
                )
        folder.mkdir(parents=True, exist_ok=True)
    for file in FILES:
        content = (source / file).read_text("utf-8")
        if file == FILE:
            content = with_label(content, "STUDENT", student or _random_id())
        elif file == "README.md":
            content = without_links_upwards(content)
        write_bytes(folder / file, content.encode("utf-8"))


def add_project_files(folder: Path) -> None:
    """The project's brief and notebook, unless the student has them already."""
    sources = [originals("savings").with_name("project") / file for file in _PROJECT_FILES]
    write_new({folder / s.name: read_bytes(s) for s in sources if not (folder / s.name).exists()})


def start_project(folder: Path, student: str | None = None) -> None:
    """Hand out each of the project's assignments that has no answer in the folder yet."""
    add_project_files(folder)
    student, present = student or _random_id(), answered(folder)
    for name in ASSIGNMENTS:
        if name not in present:
            hand_out(name, folder / name, student)


def _random_id() -> str:
    return f"student-{secrets.token_hex(3)}"
