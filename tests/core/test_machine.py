"""What the core asks of numba, which a new release of it could change."""

import math
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from numba import config

from filo2x.backends.compiled import NumbaBackend
from filo2x.backends.packing import HEADER
from filo2x.conformance.base import TINY
from filo2x.core.machine import cache_folder
from filo2x.core.machine.codegen import compiler
from filo2x.core.machine.compile_cache import KernelCache
from filo2x.core.machine.jit import compile_now, entry, is_ready
from filo2x.core.machine.structs import F32, I16, Buffer, Struct
from filo2x.core.machine.system import System
from filo2x.core.model.changes import Header
from filo2x.core.parallel import read_clock
from filo2x_reference.model.actions import removal
from filo2x_reference.model.changes import Change
from filo2x_reference.model.parameters import Parameters


class Cell(Struct):
    small: I16
    rough: F32
    flag: bool


class Sheet(Struct):
    cells: Buffer[Cell]
    total: int


def fill(sheet: Sheet, at: int) -> int:
    cell = sheet.cells[at]
    cell.small, cell.rough, cell.flag = -3, 0.1, True
    sheet.cells[0] = cell
    sheet.total += sheet.cells[0].small * len(sheet.cells)
    return sheet.total


def allocating(size: int) -> float:
    return np.zeros(size).sum()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FILO2X_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def sheet():
    made = Sheet()
    made.allocate(cells=2)
    made.total = 10
    return made


def test_kernels_and_python_see_the_same_fields(sheet, cache):
    assert entry(fill)(sheet, 1) == sheet.total == 4
    assert sheet.cells.array.tolist() == [(-3, float(np.float32(0.1)), True)] * 2


def test_an_index_outside_raises_when_bounds_are_checked(sheet, cache, monkeypatch):
    monkeypatch.setattr(config, "BOUNDSCHECK", 1)
    checked = entry(fill)
    for at in (-1, 2):
        with pytest.raises(IndexError):
            checked(sheet, at)


def test_kernels_are_compiled_without_reference_counting(cache):
    with pytest.raises(Exception, match=r"NRT|zeros"):
        entry(allocating)(3)


def test_a_damaged_cache_only_costs_a_compilation(sheet, cache):
    compile_now(entry(fill))
    assert is_ready(entry(fill))
    (path,) = cache.glob("*/*")
    path.write_bytes(path.read_bytes()[:-50])
    assert not is_ready(entry(fill))
    assert entry(fill)(sheet, 0) == 4
    assert KernelCache(fill).exists()


def test_an_unwritable_cache_only_costs_a_compilation(sheet, cache):
    cache.write_text("a file, where the folder should be")
    assert entry(fill)(sheet, 0) == 4


def test_a_new_process_runs_cached_kernels_without_numbas_runtime():
    script = """if True:
        import filo2x
        from numba.core.runtime import rtsys
        instance = filo2x.generate(40)
        result = filo2x.solve(instance, iterations=50, neighbors=5)
        print(result.iterations, rtsys._init)
    """
    NumbaBackend().prepare()
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.split() == [b"50", b"False"]


def test_the_cache_key_follows_every_source_file(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep/callee.py").write_text("x = 1")
    before = cache_folder.source_digest("", tmp_path)
    (tmp_path / "deep/callee.py").write_text("x = 2")
    assert cache_folder.source_digest("", tmp_path) != before


def test_no_two_kernels_have_the_same_name():
    """Or else, from the cache, one could run in place of the other."""
    names = Counter(
        (function.__module__, function.__qualname__)
        for _, function, _ in compiler._SOURCES.values()
        if function.__module__.startswith("filo2x.")
    )
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []


def test_the_clock_never_runs_backwards():
    system = System()
    assert 0 < read_clock(system) <= read_clock(system) < math.inf


def test_the_cores_header_is_the_recorded_one():
    assert Header().memory.dtype.fields == HEADER.fields


def test_what_would_corrupt_memory_is_refused():
    engine = NumbaBackend().open(TINY, Parameters())
    with pytest.raises(ValueError, match="1 to 5"):
        engine.solver([[1, 6]])
    with pytest.raises(ValueError, match="repeat"):
        engine.solver([[1, 1]])
    with pytest.raises(ValueError, match="remove 1"):
        engine.solver(engine.savings()).process(Change(0, 0, 1, (), (), (removal(1),) * 2))
