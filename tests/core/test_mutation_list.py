"""The mutation run is slow, so the quick tests keep its list in step with the core."""

from pathlib import Path

from mutation.faults import FAULTS

CORE = Path(__file__).parents[2] / "filo2x/core"
ONLY_DECLARE = {
    "stages.py",
    *(f"machine/{name}.py" for name in ("atomics", "formulas", "scalars", "vectors")),
}
"""The code of those in ``machine`` is in ``machine/codegen``, and gets the faults."""


def test_each_fault_has_exactly_one_place():
    assert [f for f in FAULTS if (CORE / f.file).read_text("utf-8").count(f.old) != 1] == []


def test_every_file_of_the_core_gets_a_fault():
    files = {path.relative_to(CORE).as_posix() for path in CORE.rglob("[a-z]*.py")}
    assert {fault.file for fault in FAULTS} == files - ONLY_DECLARE
