"""Which parts of the solver a student has written, in the submissions under a folder."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from filo2x.course.tracebacks import in_one_line, unwritten_function
from filo2x.errors import InputError
from filo2x.grading.labels import label_of
from filo2x.grading.rubrics.scenes import Scene
from filo2x.grading.submission import FILE, load
from filo2x.system.text import read_text
from filo2x.verification.cases import scattered
from filo2x_reference.model.actions import OPEN_ROUTE, Action, removal
from filo2x_reference.model.changes import Change
from filo2x_reference.model.solution import Solution
from filo2x_reference.support.randomness import Random

Probe = Callable[[Any, Solution], object]
_AWAY = (removal(1), Action(OPEN_ROUTE, 1, 0))


def _try_cache(module: Any, solution: Solution) -> object:
    cache = module.Cache(2)
    return cache.touch([1]), cache.customers(), cache.clear()


def _try_undo(module: Any, solution: Solution) -> object:
    undo = module.UndoList()
    return undo.note(solution, _AWAY[0]), undo.take_back(), undo.commit()


def _try_recreate(module: Any, solution: Solution) -> object:
    solution.remove(1)
    return module.recreate(solution, [1])


def _try_replica(module: Any, solution: Solution) -> object:
    replica = module.Replica(solution.search, solution.routes())
    return replica.process(Change(0, 0, 1, (), (), _AWAY), lambda delta: True)


def _try_move(name: str) -> Probe:
    return lambda module, s: [getattr(module, f"{name}_{f}")(s, 1, 4) for f in ("delta", "fits")]


PARTS: dict[str, tuple[str, Probe]] = {
    "savings": ("savings", lambda module, solution: module.construct(solution.search)),
    **{name: ("moves", _try_move(name)) for name in ("relocate", "swap", "tails")},
    "cache": ("cache-and-undo", _try_cache),
    "undo-list": ("cache-and-undo", _try_undo),
    "ruin": ("ruin-recreate", lambda module, solution: module.ruin(solution, 1, 2, Random(0))),
    "recreate": ("ruin-recreate", _try_recreate),
    "synchronization": ("synchronization", _try_replica),
}
"""Each part's assignment, and a first call that shows whether it is written."""
ASSIGNMENTS = tuple(dict.fromkeys(assignment for assignment, _ in PARTS.values()))


class PartError(ValueError):
    """One of the student's parts raised an error, or gave what the solver cannot go on with."""

    def __init__(self, part: str, cause: str) -> None:
        super().__init__(f"your {part}: {cause}")
        self.part, self.cause = part, cause


@dataclass(frozen=True)
class Written:
    part: str
    path: Path
    module: ModuleType

    def run(self, function: Callable[..., Any] | str, *arguments: object) -> Any:
        """Call a function, or the module's of that name, and put any error down to this part."""
        try:
            return (getattr(self.module, function) if isinstance(function, str) else function)(
                *arguments
            )
        except PartError:
            raise
        except (Exception, SystemExit) as error:
            raise PartError(self.part, in_one_line(error, str(self.path))) from error


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted([*folder.glob("*.py"), *folder.glob(f"*/{FILE}")]):
        if path.is_file() and not path.relative_to(folder).parts[0].startswith("."):
            yield path


def submissions(folder: Path) -> dict[str, Path]:
    """By assignment. Variants are passed over, as their rules are not FILO2's."""
    if not folder.is_dir():
        raise InputError("there is no such folder: start a project there with --new", folder)
    found: dict[str, Path] = {}
    for path in _files(folder):
        name = label_of(source := read_text(path), "ASSIGNMENT")
        if name in ASSIGNMENTS and not label_of(source, "VARIANT"):
            if name in found:
                raise InputError(f"it answers {name}, as {found[name]} does: move one away", path)
            found[name] = path
    return found


def _loaded(path: Path) -> ModuleType:
    """It may import files that lie beside it, and another answer may have others of those names."""
    sys.path.insert(0, folder := str(path.parent.resolve()))
    known = set(sys.modules)
    try:
        return load(path)
    finally:
        sys.path.remove(folder)
        for name in set(sys.modules) - known:
            if Path(getattr(sys.modules[name], "__file__", None) or "").parent == Path(folder):
                del sys.modules[name]


def written_parts(folder: Path) -> tuple[dict[str, Written], dict[str, str]]:
    """The parts that are the student's, and for each of the others why it is not."""
    paths, modules = submissions(folder), dict[str, ModuleType | str]()
    for name, path in paths.items():
        try:
            modules[name] = _loaded(path)
        except (Exception, SystemExit) as error:
            modules[name] = f"BROKEN: its file does not load: {in_one_line(error, str(path))}"
    written, absent = {}, {}
    for part, (name, probe) in PARTS.items():
        module = modules.get(name, f"no answer to {name} is here")
        if isinstance(module, str):
            absent[part] = module
            continue
        work = Written(part, paths[name], module)
        solution = Scene(scattered(0, 4, 100, (1, 2), 9), [[1, 2], [3, 4]]).solution()
        try:
            work.run(probe, module, solution)
        except PartError as error:  # any other error is for the check to report
            if unwritten := unwritten_function(error.__cause__):
                absent[part] = f"{unwritten} is not written yet"
                continue
        written[part] = work
    return written, absent
