"""Of all the files that a student handed in, the code to grade."""

import ast
import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from filo2x.errors import InputError
from filo2x.grading.catalog import ASSIGNMENTS
from filo2x.grading.classroom.handed_in.archives import Allowance, Item, UnreadableError, members
from filo2x.grading.classroom.handed_in.notebook_code import read_notebook
from filo2x.grading.handout import originals
from filo2x.grading.labels import label_of
from filo2x.grading.runner.student_modules import imports_of, modules_imported_by, parsed
from filo2x.grading.submission import FILE
from filo2x.grading.variants.exams import NAMES, rubric_of
from filo2x.system.text import as_text

MOST_CHARACTERS = 10**6
"""Of one file's code."""
_NAME = re.compile(
    r"(?P<stem>.*?)(-[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})?"
    r"(-(?P<copy>\d{1,3})| ?\((?P<again>\d{1,3})\))?(\.py|\.ipynb)*(\.txt)?"
)
"""Canvas numbers a name that it has seen before, and after several times gives it a UUID."""
_CODE = (".py", ".ipynb", ".txt")


class Recency(NamedTuple):
    """Of two files that are meant for the assignment, the greater is graded."""

    attempt: tuple[int, ...]
    is_named_right: bool
    height: int
    """Less for each folder, so that ``old/submission.py`` loses."""
    copy: int
    """Canvas and browsers number a file whose name they have seen before."""
    minute: float
    name: list[str]


@dataclass(frozen=True, eq=False)
class Source:
    file: str
    parts: tuple[str, ...]
    """Where an import would look for it."""
    text: str
    recency: Recency
    is_notebook: bool = False
    remarks: Sequence[str] = ()
    origin: tuple[str, ...] = ()
    """The item's ``place``."""

    @functools.cached_property
    def assignment(self) -> str:
        return label_of(self.text, "ASSIGNMENT")

    @property
    def is_named_right(self) -> bool:
        return self.parts[-1].lower() == FILE


@dataclass(frozen=True)
class Work:
    source: Source
    helpers: dict[str, str]
    used: set[str]
    """The files that it comes from."""
    remarks: list[str]
    """For the student too."""


@dataclass
class Files:
    """What one student handed in, with their archives opened."""

    names: list[str] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    faults: dict[str, str] = field(default_factory=dict)
    """Why a file could not be read."""

    def why_nothing(self) -> str:
        if self.faults:
            return "; ".join(f"{file}: {cause}" for file, cause in list(self.faults.items())[:3])
        found = ", ".join([*self.names[:3], "…"] if len(self.names) > 3 else self.names)
        kinds = "no Python file or notebook, and no .zip or .tar.gz archive with one"
        if self.sources:
            return f"{FILE} is lacking: there is no answer in {found}"
        return f"{FILE} is lacking: there is {kinds}" + (f", only {found}" if found else "")


def read_files(items: Sequence[Item]) -> Files:
    files, allowance = Files(), Allowance()
    waiting = [(item, 0) for item in items if item.parts[-1]]
    # Loose files go first, so that an oversized archive cannot crowd out the work beside it.
    waiting.sort(key=lambda pair: _order(pair[0]))
    for item, depth in waiting:
        try:
            if item.is_archive and (inner := members(item, allowance, depth)):
                waiting += [(member, depth + 1) for member in sorted(inner, key=_order)]
                continue
            if item.parts[-1].lower().endswith(_CODE):
                files.sources += _sources(item, allowance.read(item.open))
        except (UnreadableError, InputError) as error:
            files.faults[str(item)] = getattr(error, "cause", str(error))
        files.names.append(str(item))
    return files


def _order(item: Item) -> tuple[bool, bool, int]:
    return item.is_archive, not item.parts[-1].lower().endswith(".py"), len(item.parts)


def _sources(item: Item, content: bytes) -> Iterator[Source]:
    name = item.parts[-1]
    found = _NAME.fullmatch(re.sub(r"(\.\w+)+$", lambda end: end[0].lower(), name))
    stem, copy = (found["stem"], int(found["copy"] or found["again"] or 0)) if found else (name, 0)
    is_text = name.lower().endswith(".txt") and not re.search(r"(?i)\.(py|ipynb)\b", name)
    if content.startswith(b"\x1f\x8b"):
        raise UnreadableError("it is not a text file")
    text = as_text(content, str(item)) if content.strip() or stem != "__init__" else ""
    order = [piece.zfill(9) for piece in re.split(r"(\d+)", str(item))]
    is_named_right, minute = stem.lower() == "submission", item.modified // 60
    recency = Recency(item.attempt, is_named_right, -len(item.parts), copy, minute, order)
    parts = (*item.parts[:-1], f"{stem}.py")
    source = Source(str(item), parts, text, recency, origin=item.place)
    if ".ipynb" in name.lower() and not name.lower().endswith(".py"):
        notebook = read_notebook(text)
        for written, code in notebook.files.items():
            yield replace(source, parts=(*parts[:-1], written), text=code, is_notebook=True)
        source = replace(source, text=notebook.code, is_notebook=True, remarks=notebook.faults)
    if len(source.text) > MOST_CHARACTERS:
        raise UnreadableError(f"it goes over the limit of {MOST_CHARACTERS:,} characters of code")
    if not is_text or source.assignment or source.is_named_right:
        yield source


def work_in(files: Files, assignment: str) -> Work | None:
    """The latest file that is meant for the assignment, with the modules that it imports."""
    scripts = [source for source in files.sources if not source.is_notebook]
    imported = {module[-1] + ".py" for s in files.sources for module in imports_of(s.text)}
    fits = {source: _fit(source, assignment, imported) for source in files.sources}
    best = [source for source, fit in fits.items() if fit == max(fits.values())]
    if not best:
        return None
    # A file that is late came after every file that is not, and a later export after an earlier.
    round_ = max(source.recency.attempt[:2] for source in best)
    latest = [source for source in best if source.recency.attempt[:2] == round_]
    chosen = max(latest, key=lambda source: (source in scripts, source.recency))
    if _is_untouched(chosen.text, assignment):
        asked = _functions(chosen.text).keys()
        notebooks = [s for s in fits if s.is_notebook and asked & _functions(s.text).keys()]
        written = [s for s in notebooks if not _is_untouched(s.text, assignment)]
        chosen = max(written, key=lambda source: source.recency, default=chosen)
    used = {chosen.file}

    def find(path: tuple[str, ...]) -> str | None:
        found = [s for s in files.sources if s.parts[-len(path) :] == path and s is not chosen]
        if not found:
            return None
        beside = (*chosen.parts[:-1], *path)
        helper = max(found, key=lambda s: (s in scripts, s.parts == beside, s.recency))
        used.add(helper.file)
        return helper.text

    helpers = modules_imported_by(chosen.text, find)
    if not (helpers or _may_answer(chosen, assignment)):
        return None
    rivals = [s.file for s in best if s.file not in used and s.text != chosen.text]
    remarks = [f"graded {chosen.file}, and not {', '.join(rivals[:3])}"] if rivals else []
    if assignment and chosen.assignment not in ("", assignment):
        remarks.append(f"the file says that it is for {chosen.assignment}")
    faults = [f"{file}: {cause}" for file, cause in list(files.faults.items())[:3]]
    return Work(chosen, helpers, used, [*remarks, *chosen.remarks, *faults])


def _may_answer(source: Source, assignment: str) -> bool:
    """A handout's notebook only calls the grader, on the file beside it."""
    if source.assignment or not source.is_notebook:
        return True
    asked = set(_functions(_starter(assignment)))
    if assignment in NAMES:
        asked |= {line.title for line in rubric_of(assignment).lines}
    defined = _functions(source.text).keys()
    return bool(defined & asked if asked else defined)


def _fit(source: Source, assignment: str, imported: set[str]) -> int:
    """How surely this is the file to grade, from 0 to 3."""
    if source.assignment:
        return 3 if assignment in ("", source.assignment) else 1
    if source.parts[-1] in imported and not source.is_named_right:
        return 0
    if _functions(source.text).keys() & _functions(_starter(assignment)).keys():
        return 2
    return 2 if source.is_named_right and not source.is_notebook else 1 - source.is_notebook


def _is_untouched(text: str, assignment: str) -> bool:
    functions, starters = _functions(text), _functions(_starter(assignment))
    return bool(functions) and all(
        body == starters.get(name) or "NotImplementedError" in body
        for name, body in functions.items()
    )


@functools.lru_cache(maxsize=64)
def _functions(text: str) -> dict[str, str]:
    definitions = (ast.FunctionDef, ast.ClassDef)
    lines = text.split("\n")
    return {
        node.name: "\n".join(lines[node.lineno - 1 : node.end_lineno])
        for node in parsed(text).body
        if isinstance(node, definitions)
    }


@functools.cache
def _starter(assignment: str) -> str:
    return (originals(assignment) / FILE).read_text("utf-8") if assignment in ASSIGNMENTS else ""
