"""The limits that Linux sets on a container or a batch job, in version 1 or 2 of its cgroups."""

import contextlib
import math
from collections.abc import Iterator
from pathlib import Path

_ROOT, _OWN = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def _folders(controller: str) -> Iterator[tuple[Path, int]]:
    """This process's group and all around it, with their version. Each one's limit holds.

    Some do not exist, as a container may see its own group at the root under the host's name.
    """
    lines = []
    with contextlib.suppress(OSError):
        lines = _OWN.read_text("utf-8", "surrogateescape").splitlines()
    for _, controllers, group in (line.split(":", 2) for line in lines):
        if not controllers or controller in controllers.split(","):
            inner = Path(group.lstrip("/"))
            for mount in {controllers, controller} if controllers else {""}:
                for part in (inner, *inner.parents):
                    yield _ROOT / mount / part, 1 if controllers else 2


def cpu_quota() -> float:
    """How many cores' worth of time this process may use."""
    cores = math.inf
    for folder, version in _folders("cpu"):
        names = ["cpu.max"] if version == 2 else ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
        with contextlib.suppress(OSError, ValueError):  # no such file, or "max"
            quota, period = (int(w) for name in names for w in (folder / name).read_text().split())
            if quota > 0 and period > 0:
                cores = min(cores, quota / period)
    return cores


def memory_room() -> float:
    """The bytes left under the limit. What the system can reclaim does not count as used."""
    room = math.inf
    for folder, version in _folders("memory"):
        name, used = (
            ("memory.max", "anon") if version == 2 else ("memory.limit_in_bytes", "total_rss")
        )
        with contextlib.suppress(OSError, ValueError):
            limit = int((folder / name).read_text())
            words = (folder / "memory.stat").read_text().split()
            room = min(room, limit - int(words[words.index(used) + 1]))
    return room
