"""A folder or an export, divided among those who handed something in."""

import contextlib
import re
import zipfile
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from filo2x.errors import InputError
from filo2x.grading.classroom.handed_in.archives import Item, in_export, in_folder, on_disk
from filo2x.grading.classroom.handed_in.code_to_grade import Files, read_files
from filo2x.grading.classroom.handed_in.senders import Sender, senders_of
from filo2x.grading.classroom.handed_in.submitters import METADATA, read_submitters
from filo2x.grading.classroom.roster import MOODLE, Roster
from filo2x.grading.labels import label_of
from filo2x.grading.runner.student_modules import imports_of, modules_beside
from filo2x.grading.submission import FILE
from filo2x.system.files import named_errors

_NOT_WORK = re.compile(r"(?i).*\.(csv|tsv|json|md|ya?ml|xlsx|key)|index\.html")
"""What an instructor or a learning platform keeps beside the submissions."""
_SUFFIXES = re.compile(r"(?i)(\.py|\.ipynb|\.tar)?\.[^.]+$")
NOBODY = "your id"
"""What a starter states before it is handed out."""
Entries = dict[str, list[Item]]


@dataclass
class Upload:
    """All that one student handed in."""

    name: str
    files: Files
    senders: dict[str, Sender] = field(default_factory=dict)
    """What a platform's name for a file or a folder says, by that name."""
    folder: Path | None = None
    """Where it lies, if it is a student's own folder or file, as they grade it themselves."""
    is_stray: bool = False
    """It lies in an export, but under no name that the platform gave."""

    @property
    def sender(self) -> Sender | None:
        return next(iter(self.senders.values()), None)

    def is_from(self, platform: str) -> bool:
        return self.sender is not None and self.sender.platform == platform


def read_uploads(
    paths: Sequence[Path],
    skipped: Sequence[Path] = (),
    is_one: bool = False,
    roster: Roster | None = None,
) -> tuple[list[Upload], list[str]]:
    """Also gives the files that are nobody's. With ``is_one``, a path is one student's."""
    known = {student.platform_id for student in roster or ()}
    listed = {text.casefold() for s in roster or () for text in (*s.ids, s.name, s.group) if text}
    uploads: list[Upload] = []
    left: list[str] = []
    sent: dict[tuple[str, ...], tuple[dict[str, Sender], list[Item]]] = {}
    with contextlib.ExitStack() as opened:
        for number, path in enumerate(paths):
            items = _items(path, skipped, opened)
            if not items:
                raise InputError("it holds no submissions", path)
            theirs, others = _by_sender(items, known)
            if is_one and len({sender.id for _, sender, _ in theirs}) > 1:
                raise InputError("this is for one submission, but it is a class's export", path)
            for name, sender, item in theirs:
                whose = sender.ids or (sender.id or sender.name,)
                senders, own = sent.setdefault((sender.platform, *whose), ({}, []))
                senders[name] = sender
                own.append(replace(item, attempt=(sender.is_late, number, sender.number)))
            plain, unowned = _by_name(others if path.is_dir() else _unwrapped(others))
            is_file = not path.is_dir() and not _is_zip(path)
            is_class = any(upload.name.casefold() in listed for upload in plain) and len(plain) > 1
            if not theirs and (is_file or is_one or (not is_class and _is_ones(path, plain))):
                folder = path if path.is_dir() else path.parent
                uploads.append(Upload(str(path), read_files(items), folder=folder))
            else:
                uploads += _with_strays_marked(plain, len({sender.id for _, sender, _ in theirs}))
                left += unowned
        named = [
            Upload(next(iter(senders.values())).name, read_files(own), senders)
            for senders, own in sent.values()
        ]
    return sorted(named, key=lambda upload: upload.name.casefold()) + uploads, left


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def _items(path: Path, skipped: Sequence[Path], opened: contextlib.ExitStack) -> list[Item]:
    with named_errors(path, "read"):
        if path.is_dir():
            found = in_folder(path, skipped)
            return [inner for item in found for inner in _opened_if_export(item, path, opened)]
        if _is_zip(path):
            try:
                return in_export(opened.enter_context(zipfile.ZipFile(path)), path)
            except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
                if not senders_of([path.name]):
                    cause = f"the zip file is damaged or cut short ({error}): download it again"
                    raise InputError(cause, path) from None
        items = [on_disk(path, (path.name,))]
        if path.suffix.lower() == ".py" and path.is_file():
            text = "".join(source.text for source in read_files(items).sources)
            for name in modules_beside(path, text).keys() - {path.name}:
                items.append(on_disk(path.parent / name, tuple(name.split("/"))))
        return items


def _opened_if_export(item: Item, folder: Path, opened: contextlib.ExitStack) -> list[Item]:
    """The download may have been put in the folder as it came."""
    path = folder.joinpath(*item.place)
    if len(item.place) == 1 and _is_zip(path) and not senders_of(item.place):
        with contextlib.suppress(OSError, zipfile.BadZipFile, NotImplementedError, ValueError):
            archive = zipfile.ZipFile(path)
            tops = list({name.partition("/")[0] for name in archive.namelist()})
            has_metadata = any(Path(name).name == METADATA for name in archive.namelist())
            if has_metadata or _is_export(senders_of(tops)):
                inner = in_export(opened.enter_context(archive), path)
                return [replace(f, place=item.place + f.place) for f in inner]
            archive.close()
    return [item]


def _is_export(senders: dict[str, Sender]) -> bool:
    """Below the top, one file with a name like Canvas's may well be a student's own."""
    users = {sender.id for sender in senders.values()}
    return len(users) > 1 or any(sender.platform == MOODLE for sender in senders.values())


def _entries(items: Sequence[Item]) -> Entries:
    entries = defaultdict(list)
    for item in items:
        entries[item.parts[0]].append(item)
    return entries


def _inside(items: Sequence[Item]) -> list[Item]:
    return [replace(item, parts=item.parts[1:]) for item in items if len(item.parts) > 1]


def _by_sender(
    items: Sequence[Item], known: Container[str], depth: int = 0
) -> tuple[list[tuple[str, Sender, Item]], list[Item]]:
    """Those that a platform named, and the others. An export may have been wrapped in folders."""
    entries = _entries(items)
    if METADATA in entries and len(entries) > 1:
        return _by_submitter(entries)
    senders = senders_of(list(entries), known)
    if depth and not _is_export(senders):
        senders = {}
    theirs: list[tuple[str, Sender, Item]] = []
    others: list[Item] = []
    for name, own in entries.items():
        if sender := senders.get(name):
            for item in own:
                parts = ((sender.own,) if sender.own else ()) + item.parts[1:]
                theirs.append((name, sender, replace(item, parts=parts or ("",))))
        elif depth < 3 and (inner := _by_sender(_inside(own), known, depth + 1))[0]:
            theirs, others = theirs + inner[0], others + inner[1]
        else:
            others += own
    return theirs, others


def _by_submitter(entries: Entries) -> tuple[list[tuple[str, Sender, Item]], list[Item]]:
    """In Gradescope's export. Each member of a group gets all of its files."""
    metadata = entries[METADATA][0]
    submitters = {name: found for name, found in read_submitters(metadata).items() if found}
    missing = [replace(metadata, parts=("",))]
    theirs = [
        (name, sender, item)
        for name, senders in submitters.items()
        for sender in senders
        for item in _inside(entries.get(name, [])) or missing
    ]
    return theirs, [item for name, own in entries.items() if name not in submitters for item in own]


def _unwrapped(items: list[Item]) -> list[Item]:
    """A zip file of a folder holds that folder."""
    is_wrapped = len(_entries(items)) == 1 and all(len(item.parts) > 1 for item in items)
    return _inside(items) if is_wrapped else items


def _by_name(items: Sequence[Item]) -> tuple[list[Upload], list[str]]:
    """A student's folder or file gives the name. ``ann.py`` and ``ann.html`` are both Ann's."""
    students, unowned = defaultdict(list), []
    for item in items:
        if len(item.parts) > 1:
            students[item.parts[0]].append(replace(item, parts=item.parts[1:]))
        elif _NOT_WORK.fullmatch(item.parts[0]):
            unowned.append(str(item))
        elif item.parts[0]:
            students[_SUFFIXES.sub("", item.parts[0])].append(item)
    return [Upload(name, read_files(own)) for name, own in sorted(students.items())], unowned


def _is_handout(upload: Upload) -> bool:
    """``submission.py`` and its copies name no student."""
    return upload.name.lower().startswith(FILE.removesuffix(".py")) and any(
        len(source.origin) == 1 for source in upload.files.sources
    )


def _stated(upload: Upload) -> set[str]:
    return {label_of(s.text, "STUDENT") for s in upload.files.sources if s.assignment}


def _is_ones(path: Path, entries: Sequence[Upload]) -> bool:
    """Whether a folder is one student's own. A class may have a ``submission.py`` left in it."""
    if not entries:
        return True
    others = [entry for entry in entries if _stated(entry) and not _is_handout(entry)]
    own = [entry for entry in entries if entry.name.lower() == "submission" and _is_handout(entry)]
    if len(others) > 1:
        return False
    if own:
        return all(_stated(other) <= _stated(own[0]) - {NOBODY} for other in others)
    if _is_zip(path):
        return all(len(_stated(other)) < 2 for other in others)
    # Their file has another name, and beside it are only the notebook and what it imports.
    sources = [s for other in others for s in other.files.sources if len(s.origin) == 1]
    beside = {module[0] for source in sources for module in imports_of(source.text)} | {"notebook"}
    rest = {entry.name for entry in entries} - {other.name for other in others}
    return bool(sources and rest) and rest <= beside


def _with_strays_marked(plain: list[Upload], senders: int) -> list[Upload]:
    """In an export, a few other files are strays. Where they are the most, they are the class."""
    working = sum(bool(_stated(upload)) and not _is_handout(upload) for upload in plain)
    for upload in plain:
        upload.is_stray = 0 < senders >= working or (bool(senders) and _is_handout(upload))
    return plain
