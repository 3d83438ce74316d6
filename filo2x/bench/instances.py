"""From what the user names to instance files, each read once before any run starts."""

import hashlib
import os
import re
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from filo2x import datasets, read
from filo2x.bench.published import Published, read_published
from filo2x.bench.rows import Case
from filo2x.errors import InputError, SolverWarning
from filo2x.formats.solutions.sol import read_solution
from filo2x.formats.tsplib.writer import write_instance
from filo2x.model.checking import check, in_brief
from filo2x.model.fitting import require_solvable
from filo2x.model.generator import generate
from filo2x.model.instance import Instance
from filo2x.recording.layout import fingerprint
from filo2x.system.files import FilePath, named_errors


@dataclass(frozen=True)
class Source:
    case: Case
    instance: Path | Instance
    inputs: dict[str, Any] = field(default_factory=dict, hash=False)
    """The options of ``read`` that change the file's problem."""

    def has_digest(self, sha256: str) -> bool:
        """Line ends do not count, since Git may change them in a clone."""
        if sha256 == self.case.sha256 or not isinstance(self.instance, Path):
            return sha256 == self.case.sha256
        with named_errors(self.instance, "read"):
            unix = self.instance.read_bytes().replace(b"\r\n", b"\n")
        forms = (unix, unix.replace(b"\n", b"\r\n"))
        return any(hashlib.sha256(form).hexdigest() == sha256 for form in forms)


def gather(
    names: Sequence[str],
    sizes: Sequence[int],
    every: int,
    table: Path | None,
    scratch: Path,
    **inputs: Any,
) -> list[Source]:
    """Instances from files, folders and data sets, then generated ones, written to ``scratch``."""
    tables = {} if table is None else {table: read_published(table)}
    files = [found for name in names for found in _expand(name, every)]
    for size in sizes:
        instance = generate(size)
        files.append((scratch / f"{instance.name}.vrp", Published("generated", None, None)))
        write_instance(instance, files[-1][0], f"filo2x generate --customers {size}")
    sources: dict[str, Source] = {}
    for path, known in files:
        chosen = table or (None if path.parent == scratch else _table_near(path))
        if chosen is not None:
            if chosen not in tables:
                tables[chosen] = read_published(chosen)
            if listed := tables[chosen].get(path.stem.casefold()):
                best = listed.best_known or known.best_known
                known = Published(listed.set or known.set, best, listed.gap)
        source = Source(_describe(path, known, inputs, table is not None), path.absolute(), inputs)
        first = sources.setdefault(path.stem, source)
        if not source.has_digest(first.case.sha256):
            raise InputError(f"it differs from {first.instance}, so it needs another name", path)
    if table is not None:
        unlisted = [name for name in sources if name.casefold() not in tables[table]]
        if unlisted:
            warnings.warn(
                f"{table} does not list {in_brief(unlisted)}", SolverWarning, stacklevel=2
            )
    return list(sources.values())


def gather_given(given: Iterable[Instance | FilePath]) -> list[Source]:
    """From Python. An instance that is given twice counts once, and equal names get a number."""
    sources: dict[str, Source] = {}
    for item in given:
        if isinstance(item, Instance):
            require_solvable(item)
            case = _case(item, name=item.name, set="instances", sha256=fingerprint(item)["sha256"])
            found = [Source(case, item)]
        else:
            found = gather([os.fspath(item)], [], 1, None, Path(os.devnull))
        for source in found:
            names = {other.case.name for other in sources.values()}
            name, number = source.case.name, 1
            while name in names:
                number += 1
                name = f"{source.case.name} ({number})"
            named = replace(source, case=replace(source.case, name=name))
            sources.setdefault(source.case.sha256, named)
    if not sources:
        raise InputError("give one or more instances")
    return list(sources.values())


def natural_order(name: str) -> list[str | int]:
    """X-n101 comes before X-n1001."""
    parts = re.split(r"([0-9]{1,18})", name)
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]


def sha256_of(path: Path) -> str:
    with named_errors(path, "read"), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _expand(name: str, every: int) -> list[tuple[Path, Published]]:
    path = Path(name)
    with named_errors(path, "read"):
        if path.is_dir():
            files = [file for file in path.iterdir() if file.suffix.lower() == ".vrp"]
            if not files:
                raise InputError("the folder holds no .vrp file", path)
            files.sort(key=lambda file: natural_order(file.name))
            return [(file, Published(path.resolve().name, None, None)) for file in files[::every]]
        if path.exists():
            return [(path, Published(path.absolute().parent.resolve().name, None, None))]
    set_of = {member: group for group in datasets.SETS for member in datasets.names(group)}
    if name not in set_of and name not in datasets.SETS:
        sets = " and ".join(datasets.SETS)
        raise InputError(f"no such file or folder, nor a name from the data sets {sets}", path)
    return [
        (datasets.fetch(member), Published(set_of[member], datasets.best_known(member), None))
        for member in ([name] if name in set_of else datasets.names(name)[::every])
    ]


def _table_near(path: Path) -> Path | None:
    folder = path.absolute().parent.resolve()
    places = (folder / "published.csv", folder.parent / "published.csv")
    return next((place for place in places if place.is_file()), None)


def _describe(path: Path, known: Published, inputs: dict[str, Any], is_told: bool) -> Case:
    """Under other options a file is another instance, with a name and a best cost of its own."""
    instance = read(path, **inputs)
    require_solvable(instance)
    if inputs and not is_told:
        is_same = inputs.keys() <= {"rounding", "vehicles"}  # and so its solution may still serve
        known = Published(known.set, _cost_beside(path, instance) if is_same else None, None)
    marks = [name if value is True else f"{name}={value}" for name, value in inputs.items()]
    return _case(
        instance,
        name="+".join([path.stem, *marks]),
        set=known.set,
        sha256=sha256_of(path),
        best_known=known.best_known or (None if inputs else _cost_beside(path, instance)),
        published_gap=known.gap,
    )


def _case(instance: Instance, **known: Any) -> Case:
    least_routes = float(instance.demands.sum()) / instance.capacity
    return Case(customers=instance.customers, least_routes=least_routes, **known)


def _cost_beside(path: Path, instance: Instance) -> float | None:
    """The routes' own cost, since a stated one may be wrong or under another rounding."""
    beside = path.with_suffix(".sol")
    if not beside.is_file():
        return None
    solution = read_solution(beside)
    if not solution.routes and solution.cost is not None:
        return float(solution.cost)
    if faults := check(instance, solution.routes):
        message = f"{beside} gives no best known cost, as it is infeasible: {in_brief(faults)}"
        warnings.warn(message, SolverWarning, stacklevel=2)
        return None
    return instance.cost(solution.routes)
