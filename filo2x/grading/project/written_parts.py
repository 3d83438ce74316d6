"""Which parts of the solver a student has written, in the submissions under a folder."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from filo2x.course.tracebacks import in_one_line, unwritten_function
from filo2x.errors import InputError
from filo2x.grading.labels import label_of
from filo2x.grading.project import own_rules
from filo2x.grading.project.written import PartError, Written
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


def _try_joins(module: Any, solution: Solution) -> object:
    search = solution.search
    table = [[1] * search.size for _ in range(search.size)]
    return (
        module.saving(search, 1, 2),
        module.pairs(search, table),
        module.join(search, [1], [2], 1, 2),
    )


def _try_own_move(name: str) -> Probe:
    """On two routes so long that every move exists."""

    def probe(module: Any, solution: Solution) -> object:
        routes = [list(range(1, 17)), list(range(17, 25))]
        solution = Scene(scattered(0, 24, 100, (1, 2), 40), routes).solution()
        if name == "shuffle":
            return module.shuffle_delta(solution, 4, 13)
        return [getattr(module, f"{name}_{f}")(solution, 4, 20) for f in ("delta", "fits")]

    return probe


def _try_discard(module: Any, solution: Solution) -> object:
    return module.discard(solution.search, solution.routes(), solution.routes(), 0)


OWN_PARTS: dict[str, tuple[str, Probe]] = {
    "joins": ("savings", _try_joins),
    **{name: ("moves", _try_own_move(name)) for name in own_rules.MOVES},
    "walk": ("ruin-recreate", lambda module, solution: module.walk(solution, 1, 2, Random(0))),
    "order": ("ruin-recreate", lambda module, solution: module.order(solution.search, [1, 2])),
    "discard": ("synchronization", _try_discard),
}
"""The same for the variants, which stand in the place of the open assignments."""


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted([*folder.glob("*.py"), *folder.glob(f"*/{FILE}")]):
        if path.is_file() and not path.relative_to(folder).parts[0].startswith("."):
            yield path


def _answers(folder: Path, variants: bool) -> dict[str, list[Path]]:
    if not folder.is_dir():
        raise InputError("there is no such folder: start a project there with --new", folder)
    found: dict[str, list[Path]] = {}
    for path in _files(folder):
        name = label_of(source := read_text(path), "ASSIGNMENT")
        if name in ASSIGNMENTS and bool(label_of(source, "VARIANT")) == variants:
            found.setdefault(name, []).append(path)
    return found


def _open_answers(folder: Path) -> dict[str, list[Path]]:
    for name, paths in (found := _answers(folder, variants=False)).items():
        if len(paths) > 1:
            raise InputError(f"it answers {name}, as {paths[0]} does: move one away", paths[1])
    return found


def answered(folder: Path) -> set[str]:
    """The assignments that have a file there, open or a variant."""
    return {*_open_answers(folder), *_answers(folder, variants=True)}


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


def _module(paths: list[Path]) -> ModuleType | str:
    if len(paths) > 1:
        return f"{paths[0]} and {paths[1]} are both variants of it: move one away"
    try:
        return _loaded(paths[0])
    except (Exception, SystemExit) as error:
        return f"BROKEN: its file does not load: {in_one_line(error, str(paths[0]))}"


def _probed(work: Written, probe: Probe) -> Written | str:
    solution = Scene(scattered(0, 4, 100, (1, 2), 9), [[1, 2], [3, 4]]).solution()
    try:
        work.run(probe, work.module, solution)
    except PartError as error:  # any other error is for the check to report
        if unwritten := unwritten_function(error.__cause__):
            return f"{unwritten} is not written yet"
    return work


def _parts_in(
    name: str, paths: list[Path], probes: dict[str, tuple[str, Probe]]
) -> dict[str, Written | str]:
    module = _module(paths) if paths else f"no answer to {name} is here"
    return {
        part: module if isinstance(module, str) else _probed(Written(part, paths[0], module), probe)
        for part, (assignment, probe) in probes.items()
        if assignment == name
    }


def written_parts(folder: Path) -> dict[str, Written | str]:
    """Each part as the student wrote it, or else why it is the reference's.

    A variant stands for its assignment, until the student begins on the open one.
    """
    answers, variants = _open_answers(folder), _answers(folder, variants=True)
    parts: dict[str, Written | str] = {}
    for name in ASSIGNMENTS:
        found = _parts_in(name, answers.get(name, []), PARTS)
        if name in variants and not any(map(_is_begun, found.values())):
            found = _parts_in(name, variants[name], OWN_PARTS) or found
        parts |= found
    return parts


def _is_begun(part: Written | str) -> bool:
    return isinstance(part, Written) or part.startswith("BROKEN")
