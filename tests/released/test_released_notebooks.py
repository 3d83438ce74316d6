"""Students have copied the notebooks of each release. The samples hold their code cells."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from filo2x.course.slicing import needed_for_cell, statements_of

SAMPLES = Path(__file__).parents[1] / "samples"
NOTEBOOKS = {
    release: json.loads((SAMPLES / f"released-notebooks-{release}.json").read_text("utf-8"))
    for release in ("0.1", "0.2")
}
CHANGED = [
    ("0.2", name) for name, cells in NOTEBOOKS["0.2"].items() if cells != NOTEBOOKS["0.1"].get(name)
]
RUNNER = """
import json, sys
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
shell.display_formatter.active_types = shell.display_formatter.format_types
for cell in json.load(sys.stdin):
    shell.run_cell(cell).raise_error()
"""


def without_repeats(cells, tested):
    """The cells that are not among the tested ones, and the earlier cells that those rest on."""
    statements = [statements_of(cell) for cell in cells]
    kept = {number for number, cell in enumerate(cells) if cell not in tested}
    for number in reversed(range(len(cells))):
        if number in kept:
            earlier = {each: at for at in range(number) for each in statements[at]}
            kept |= {earlier[each] for each in needed_for_cell(list(earlier), statements[number])}
    return [cells[number] for number in sorted(kept)]


def test_a_cell_that_another_release_has_runs_only_for_a_new_one():
    cells = ["a = 1", "b = 2", "c = a", "print(b)", "print(c)"]
    assert without_repeats(cells, cells[:-1]) == ["a = 1", "c = a", "print(c)"]


@pytest.mark.slow
@pytest.mark.parametrize(("release", "name"), [*(("0.1", n) for n in NOTEBOOKS["0.1"]), *CHANGED])
def test_a_released_notebook_runs_to_its_end(release, name, tmp_path, monkeypatch):
    cells = NOTEBOOKS[release][name]
    if release == "0.2":
        cells = without_repeats(cells, NOTEBOOKS["0.1"].get(name, []))
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", RUNNER],
        input=json.dumps(cells),
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
