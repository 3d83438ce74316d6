"""What the writer and the reader of a recording agree on."""

import hashlib
import struct
import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from filo2x.model.instance import Instance, limits_of
from filo2x.rules.rules import RulesNote
from filo2x_reference import SEARCH_REVISION, STRONGEST_REVISION
from filo2x_reference.legacy.names import search_named

MAGIC = b"\x89filo2x\r\n\x1a\n"
"""As in PNG, a transfer in text mode spoils it."""
VERSION = 2
"""Version 2 adds ``release`` and ``rules`` to the setup, and the name ``shakes``. All open."""
SETUP, START, CHANGES, END = b"H", b"S", b"C", b"E"

INSTANCE = b"I"
"""Any number of these follow the start. Version 1 has none."""
FRAME = struct.Struct("<cIII")
"""A frame's kind, its number, and the length and checksum of its deflated content."""
WORD = struct.Struct("<I")
_FIRST_LIMITS = ("vehicles", "max_length", "service_time", "open_routes")
"""Each has its own place in a fingerprint. Any other enters it by name, and only if it is set."""


@dataclass(frozen=True, kw_only=True)
class Setup:
    """All that a replay must know beforehand, apart from the starting solution."""

    search_revision: int = SEARCH_REVISION
    parameters: dict[str, Any]
    backend: str
    solvers: int
    lag: int | None
    budget: float | None
    """The seconds that core optimisation had under a time limit."""
    instance: dict[str, Any]
    plugins: list[str] = field(default_factory=list)
    rules: RulesNote | None = None
    from_initial: bool = False
    """The start is the user's own solution, so it is the result unless a better one is found."""
    release: str | None = None
    """The release of filo2x that made the recording. 0.1 and 0.2 did not say."""

    @property
    def search(self) -> str:
        return search_named(self.keywords(), unsaid="shakes").search

    def keywords(self) -> dict[str, Any]:
        """For ``Parameters``. The earliest recordings had one shake, and did not say so."""
        return {"shakes": 1} | self.parameters

    def obstacle(self) -> str | None:
        """Why this release's search cannot make the run's decisions again, if it cannot."""
        if self.search_revision != (revision := revision_of(self.search)):
            return f"it has search revision {self.search_revision}, and this release {revision}"
        if self.plugins:
            return f"it was made with plug-ins ({', '.join(self.plugins)})"
        return None


def revision_of(search: str) -> int:
    return STRONGEST_REVISION if search == "extended" else SEARCH_REVISION


def fingerprint(instance: Instance) -> dict[str, Any]:
    """The digest leaves out what does not change the problem: ids, names, and points to draw."""
    opening = f"{instance.rounding} {instance.capacity} "
    is_whole = instance.demands.dtype.kind == "i"
    opening += "" if instance.metric == "euclidean" else f"{instance.metric} "
    opening += "" if is_whole else "fractional "
    opening += "directed " if instance.directed else ""
    opening += "open " if instance.open_routes else ""
    opening += "" if instance.max_length is None else f"within {instance.max_length} "
    further = limits_of(instance)
    for name, value in further.items():
        if name not in _FIRST_LIMITS and value:
            opening += f"{name} {value} "
    digest = hashlib.sha256(opening.encode())
    numbers = instance.coordinates if instance.distances is None else instance.distances
    assert numbers is not None
    for band in np.array_split(numbers, 1 + numbers.size // 2**20):
        digest.update((band + 0.0).astype("<f8").tobytes())  # -0.0 becomes 0.0
    digest.update((instance.demands + 0).astype("<i8" if is_whole else "<f8").tobytes())
    if (times := instance.service_times) is not None:
        digest.update((times + 0.0).astype("<f8").tobytes())
        further["service_time"] = (times[1:] == times[1]).all() and float(times[1])
    if instance.windows is not None:
        digest.update(b"windows" + (instance.windows + 0.0).astype("<f8").tobytes())
    further |= instance._options or {}
    return {
        "name": instance.name,
        "customers": instance.customers,
        "capacity": instance.capacity,
        "rounding": instance.rounding,
        "depot": str(instance.ids[0]),
        "symmetrize": instance.symmetrize,
        "sha256": digest.hexdigest(),
        **{name: value for name, value in further.items() if value},
    }


def word_type(customers: int) -> np.dtype[Any]:
    """The largest word is four times a customer plus three."""
    return np.dtype("<u2" if customers < 2**14 else "<u4")


def frame(kind: bytes, number: int, content: bytes) -> bytes:
    """The head has a checksum of its own, which tells a damaged length from a file cut short."""
    packed = zlib.compress(content, 1)
    head = FRAME.pack(kind, number, len(packed), zlib.crc32(packed))
    return head + WORD.pack(zlib.crc32(head)) + packed
