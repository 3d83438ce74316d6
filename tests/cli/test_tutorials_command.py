"""``filo2x tutorials``."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from filo2x.cli import tutorials

ORIGINALS = sorted((Path(__file__).parents[2] / "tutorials").glob("*.ipynb"))
FIRST = "01-the-problem.ipynb"
START = f"--ServerApp.root_dir=. --LabApp.default_url=/lab/tree/{FIRST}"


def contents(paths):
    return {path.name: path.read_bytes() for path in paths}


def unlinked(path):
    """A copy names the source files, and has no links to them, which would be dead."""
    return re.sub(rb"\[(`[\w/.]+`)\]\(\.\./[\w/.]+\)", rb"\1", path.read_bytes())


def test_the_notebooks_are_copied_to_a_new_folder(cli, tmp_path):
    folder = tmp_path / "my course" / "notebooks"
    output = cli("tutorials", folder, "--with-outputs")
    assert output.code == 0
    assert f"copied {len(ORIGINALS)} notebooks" in output.out
    assert FIRST in output.out
    assert contents(folder.iterdir()) == {path.name: unlinked(path) for path in ORIGINALS}


def cells(paths):
    return [cell for path in sorted(paths) for cell in json.loads(unlinked(path))["cells"]]


def tagged(cell, tag):
    return tag in cell["metadata"].get("tags", [])


def test_a_copy_gives_no_prediction_away_and_loses_no_word(cli, tmp_path):
    cli("tutorials", tmp_path)
    folded = 0
    for copy, original in zip(cells(tmp_path.iterdir()), cells(ORIGINALS), strict=True):
        text = "".join(copy["source"])
        assert not copy.get("outputs")
        assert copy.get("execution_count") is None
        if copy["cell_type"] == "markdown" and tagged(copy, "reveal"):
            assert text.startswith("<details>")
            assert "".join(original["source"]) in text
            folded += 1
        else:
            assert copy["source"] == original["source"]
    assert folded > 50


def test_the_answers_can_be_left_out_and_the_hints_stay(cli, tmp_path):
    cli("tutorials", tmp_path, "--without-answers", "--with-outputs")
    for copy, original in zip(cells(tmp_path.iterdir()), cells(ORIGINALS), strict=True):
        if tagged(original, "answer"):
            text = "".join(copy["source"])
            assert text.count("<summary>Hint") == text.count("</details>") >= 2
            assert "```" not in text
        else:
            assert copy == original
    assert b"One answer" not in b"".join(contents(tmp_path.iterdir()).values())


@pytest.mark.parametrize("damage", [b"", b"\xff{", b"[]", b"{}", b'{"cells": [{}]}'])
def test_a_damaged_original_is_named_and_nothing_is_written(cli, tmp_path, monkeypatch, damage):
    (tmp_path / FIRST).write_bytes(damage)
    monkeypatch.setattr(tutorials, "_PLACES", (tmp_path,))
    output = cli("tutorials", tmp_path / "course")
    assert output.code == 2
    assert f"{FIRST}: this notebook is damaged" in output.err
    assert list((tmp_path / "course").iterdir()) == []


def test_a_students_work_is_kept_and_a_deleted_notebook_comes_back(cli, tmp_path):
    cli("tutorials", tmp_path)
    fresh = contents(tmp_path.iterdir())
    (tmp_path / FIRST).write_bytes(b"my answers")
    (tmp_path / "notes.txt").write_bytes(b"my notes")
    (tmp_path / ORIGINALS[4].name).unlink()
    output = cli("tutorials", tmp_path)
    assert f"copied 1 notebook, and kept the {len(ORIGINALS) - 1}" in output.out
    mine = {FIRST: b"my answers", "notes.txt": b"my notes"}
    assert contents(tmp_path.iterdir()) == fresh | mine


@pytest.mark.parametrize("below", ["", "inner"])
def test_a_file_in_place_of_the_folder_is_refused_and_kept(cli, tmp_path, below):
    (tmp_path / "taken").write_text("mine")
    output = cli("tutorials", tmp_path / "taken" / below)
    assert output.code == 2
    assert "taken" in output.err
    assert (tmp_path / "taken").read_text() == "mine"


def test_a_copy_that_fails_leaves_no_half_notebook(cli, tmp_path, monkeypatch):
    real_open = Path.open

    def open_on_a_full_disk(path, mode="r", *arguments, **keywords):
        file = real_open(path, mode, *arguments, **keywords)
        if mode == "xb":

            def write(content):
                raise OSError(28, "No space left on device")

            file.write = write
        return file

    monkeypatch.setattr(Path, "open", open_on_a_full_disk)
    output = cli("tutorials", tmp_path)
    assert output.code == 2
    assert "no space left" in output.err
    assert list(tmp_path.iterdir()) == []


def test_an_installed_package_gives_the_notebooks_inside_it(tmp_path):
    site = tmp_path / "site"
    package = Path(tutorials.__file__).parents[1]
    shutil.copytree(package, site / "filo2x", ignore=shutil.ignore_patterns("tutorials"))
    (site / "filo2x" / "tutorials").mkdir()
    (site / "filo2x" / "tutorials" / FIRST).write_text('{"cells": [], "from": "the wheel"}')
    command = [sys.executable, "-m", "filo2x", "tutorials", tmp_path / "course"]
    subprocess.run(command, cwd=site, check=True, capture_output=True)
    (copy,) = (tmp_path / "course").iterdir()
    assert (copy.name, json.loads(copy.read_text())["from"]) == (FIRST, "the wheel")


@pytest.mark.parametrize(
    ("user", "lab_code", "code", "arguments"),
    [(1000, 0, 0, START), (1000, 3, 1, START), (0, 0, 0, f"{START} --allow-root")],
)
def test_open_starts_jupyterlab_on_the_first_notebook(
    cli, tmp_path, monkeypatch, user, lab_code, code, arguments
):
    monkeypatch.setattr("os.geteuid", lambda: user, raising=False)
    (tmp_path / "jupyterlab.py").write_text(
        "import pathlib, sys\n"
        "pathlib.Path('opened').write_text(' '.join(sys.argv[1:]))\n"
        f"sys.exit({lab_code})\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    output = cli("tutorials", tmp_path / "course", "--open")
    assert (output.code, "you are root" in output.err) == (code, user == 0)
    assert (tmp_path / "course" / "opened").read_text() == arguments


def test_open_without_jupyterlab_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "jupyterlab", None)
    output = cli("tutorials", tmp_path, "--open")
    assert output.code == 2
    assert "pip install" in output.err
