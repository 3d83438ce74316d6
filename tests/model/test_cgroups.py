"""The default number of solvers in a container or a batch job."""

import os

import pytest

from filo2x.running.options import usable_cores
from filo2x.system import cgroups

PERIOD = {"cpu,cpuacct/cpu.cfs_period_us": "100000", "cpu,cpuacct/job/cpu.cfs_period_us": "50000"}


@pytest.mark.parametrize(
    ("own", "files", "cores"),
    [
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        ("0::/job/step", {"job/step/cpu.max": "max 100000", "job/cpu.max": "400000 100000"}, 4),
        ("0::/job/step", {"job/step/cpu.max": "800 100", "job/cpu.max": "10 100"}, 1),
        ("0::/job", {"other/cpu.max": "100000 100000"}, 64),
        ("3:cpu,cpuacct:/job\n0::/", {"cpu,cpuacct/job/cpu.cfs_quota_us": "100000", **PERIOD}, 2),
        ("3:cpu,cpuacct:/docker/1f", {"cpu,cpuacct/cpu.cfs_quota_us": "500000", **PERIOD}, 5),
        ("3:cpu,cpuacct:/job", {"cpu,cpuacct/job/cpu.cfs_quota_us": "-1", **PERIOD}, 64),
        ("3:cpuacct,cpu:/", {"cpu/cpu.cfs_quota_us": "600", "cpu/cpu.cfs_period_us": "100"}, 6),
        (None, {}, 64),
    ],
)
def test_the_tightest_quota_around_the_process_counts(own, files, cores, tmp_path, monkeypatch):
    for name, text in (files | ({"own": own} if own else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(cgroups, "_ROOT", tmp_path)
    monkeypatch.setattr(cgroups, "_OWN", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert usable_cores() == cores
