"""The results file: one JSON object a line, one line a run.

Every later release must open these files. So a field is only ever added, with a default, and
``FORMAT`` rises only if an older release would misread the new rows.
"""

import contextlib
import json
import math
import os
import types
import typing
from collections.abc import Iterator
from dataclasses import MISSING, asdict, dataclass, field, fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from filo2x.errors import InputError, excerpt, warn
from filo2x.system.files import FilePath, check_writable, named_errors
from filo2x_reference.legacy.names import search_named

FORMAT = 3
"""The highest. A row gets the lowest format under which no release would misread it."""
_OPENING = b'{"format": '


@dataclass(frozen=True, kw_only=True)
class Case:
    """An instance, and what is known of it."""

    name: str
    set: str
    sha256: str
    customers: int
    least_routes: float
    """The total demand over the capacity: the paper's Routes†."""
    best_known: float | None = None
    published_gap: float | None = None
    """In per cent."""


@dataclass(frozen=True, kw_only=True)
class Setting:
    """Everything that decides a run, but for the instance and the seed."""

    program: str
    """``filo2x``, ``filo2``, ``pyvrp`` or ``ailsii``."""
    backend: str | None = None
    solvers: int = 1
    lag: int | None = None
    iterations: int | None = None
    time_limit: float | None = None
    equal_time: bool = False
    """The run has the time that FILO2 took for ``iterations``, and no other limit."""
    parameters: dict[str, float] = field(default_factory=dict, hash=False)
    label: str = ""
    search: str | None = None
    """``paper``, ``shakes`` or ``extended``, and None for a peer."""
    rules: dict[str, str | None] = field(default_factory=dict, hash=False)
    """The names of the user's rules and the digest of their source. Empty for the built-in ones."""

    def __post_init__(self) -> None:
        if self.program == "filo2x":  # rows of format 1 name no search
            keywords = {**self.parameters, "search": self.search}
            object.__setattr__(self, "search", search_named(keywords, unsaid="shakes").search)

    def search_options(self) -> dict[str, Any]:
        """The keywords of ``solve`` that choose this search."""
        return {"search": self.search}

    def without_rules(self) -> "Setting":
        """The same setting with the built-in rules."""
        return replace(self, rules={})

    @property
    def does_fixed_work(self) -> bool:
        """Only then does a shorter time mean a faster program."""
        return self.time_limit is None and not self.equal_time


Key = tuple[str, Setting, int]


@dataclass(frozen=True, kw_only=True)
class Row:
    """One run. A failed one has an ``error`` and no measurements."""

    instance: Case
    setting: Setting
    seed: int
    error: str | None = None
    cost: float | None = None
    routes: int | None = None
    wall_seconds: float | None = None
    peak_bytes: int | None = None
    granted_seconds: float | None = None
    seconds: dict[str, float] = field(default_factory=dict)
    iterations: int | None = None
    discarded: int | None = None
    sync_share: float | None = None
    history: list[list[float]] = field(default_factory=list)
    solution: str | None = None
    started: str = ""
    versions: dict[str, str] = field(default_factory=dict)
    hardware: dict[str, str | int] = field(default_factory=dict)

    @property
    def key(self) -> Key:
        return self.instance.name, self.setting, self.seed

    @property
    def gap(self) -> float | None:
        """Per cent above the best known cost."""
        best = self.instance.best_known
        return None if self.cost is None or not best else 100 * (self.cost - best) / best

    @property
    def discard_rate(self) -> float | None:
        """The share of the candidate changes that were discarded, from 0 to 1."""
        if not self.iterations or self.discarded is None:
            return None
        return self.discarded / (self.discarded + self.iterations)


def read_rows(path: FilePath) -> list[Row]:
    """The last row of each run in a results file. A half-written last line is left out."""
    with named_errors(path, "read"):
        content = Path(path).read_bytes()
    rows: dict[Key, Row] = {}
    for number, line in enumerate(content[: _intact_length(content)].split(b"\n"), 1):
        if line.strip():
            try:
                row = _parse(line)
            except ValueError as error:
                raise InputError(str(error), path, number) from None
            rows.pop(row.key, None)  # keeps the rows in the order of their writing
            rows[row.key] = row
    digests: dict[str, set[str]] = {}
    for row in rows.values():
        digests.setdefault(row.instance.name, set()).add(row.instance.sha256)
    if mixed := [excerpt(name) for name, found in digests.items() if len(found) > 1]:
        warn(f"{path}: different instances have the name {', '.join(mixed)}, and count as one")
    return list(rows.values())


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """One campaign at a time. The system frees the lock when its process ends, even by a kill."""
    import filelock

    check_writable(path)
    target = path.resolve()
    lock = filelock.FileLock(target.with_name(f".{target.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        cause = "another campaign is writing to it: wait for its end, or choose other --results"
        raise InputError(cause, path) from None
    except (OSError, NotImplementedError):  # as on some network drives
        warn(f"{path} cannot be locked, so take care to run only one campaign on it at a time")
    try:
        yield
    finally:
        lock.release()


def mend_end(path: Path) -> None:
    """Make a file that ``read_rows`` has accepted end with a whole line."""
    with named_errors(path, "write"), path.open("r+b") as file:
        content = file.read()
        length = _intact_length(content)
        if length < len(content):
            file.truncate(length)
        if length and not content.endswith(b"\n", 0, length):
            file.seek(length)
            file.write(b"\n")


def as_line(row: Row) -> bytes:
    # Release 0.2 would take rules for the built-in ones, and 0.1 any search for its own.
    version = 3 if row.setting.rules else 1 if row.setting.search is None else 2
    return json.dumps({"format": version} | asdict(row), allow_nan=False).encode() + b"\n"


def append_row(path: Path, row: Row) -> None:
    with named_errors(path, "write"), path.open("ab") as file:
        file.write(as_line(row))
        file.flush()
        os.fsync(file.fileno())


def _intact_length(content: bytes) -> int:
    """Only the beginning of a row counts as half-written: other text may be somebody's data."""
    start = content.rfind(b"\n") + 1
    tail = content[start:].rstrip(b"\0")  # a power cut can leave zeros
    try:
        json.loads(tail)
    except (ValueError, RecursionError):
        if _OPENING.startswith(tail[: len(_OPENING)]) and (tail or start):
            return start
        return len(content)
    return start + len(tail)


def _parse(line: bytes) -> Row:
    try:
        values = json.loads(line)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict) or type(values.get("format")) is not int:
        raise ValueError(f"{excerpt(line.decode(errors='replace'))} is not a row of filo2x bench")
    if values["format"] > FORMAT:
        raise ValueError(f"the row has format {values['format']}, which needs a newer filo2x")
    row: Row = _build(Row, values)
    if row.error is None and (row.cost is None or not row.wall_seconds):
        raise ValueError("the row has no error, so it needs a cost and wall_seconds")
    return row


@cache
def _hints(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _build(kind: Any, values: dict[str, Any]) -> Any:
    """Unknown fields are skipped, since a later release may have added them."""
    found = {}
    for item in fields(kind):
        hint, value = _hints(kind)[item.name], values.get(item.name)
        if item.name not in values:
            if item.default is MISSING and item.default_factory is MISSING:
                raise ValueError(f"the field {item.name!r} is missing")
        elif is_dataclass(hint) and isinstance(value, dict):
            found[item.name] = _build(hint, value)
        elif _conforms(value, hint):
            found[item.name] = value
        else:
            raise ValueError(f"the field {item.name!r} cannot be {excerpt(json.dumps(value))}")
    return kind(**found)


def _conforms(value: Any, hint: Any) -> bool:
    if hint is float:
        return type(value) is int or (type(value) is float and math.isfinite(value))
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        return any(_conforms(value, part) for part in parts)
    if origin is None:
        return type(value) is hint
    if type(value) is not origin:
        return False
    return all(_conforms(v, parts[-1]) for v in (value.values() if origin is dict else value))
