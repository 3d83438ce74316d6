"""Outputs that cannot be written. On Windows the locks are real, and elsewhere imitated."""

import contextlib
import errno
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import filo2x
from filo2x.cli import main
from filo2x.running import solving
from filo2x.system import files
from filo2x.system.rescuing import rescuing

QUICK = ("--backend", "reference", "--iterations", 1, "--routemin-iterations", 0, "--solvers", 1)


@pytest.fixture
def hold(monkeypatch):
    """Opens a file as Excel does."""
    monkeypatch.setattr(files, "_PAUSES", (0,))
    held = set()

    def guarded(function, position):
        def call(*arguments, **options):
            if Path(arguments[position]) in held:
                raise PermissionError(errno.EACCES, "Permission denied")
            return function(*arguments, **options)

        return call

    if sys.platform != "win32":
        monkeypatch.setattr(os, "open", guarded(os.open, 0))
        monkeypatch.setattr(os, "replace", guarded(os.replace, 1))
    with contextlib.ExitStack() as stack:

        def open_it(path):
            path.write_text("old")
            held.add(path.resolve())
            stack.enter_context(path.open())

        yield open_it


@pytest.mark.parametrize("option", ["--output=r.csv", "--plot=r.png", "--record=r.rec"])
def test_a_held_output_is_refused_before_the_run(option, hold, cli, small_file, monkeypatch):
    monkeypatch.chdir(small_file.parent)
    hold(path := Path(option.partition("=")[2]))
    done = cli("solve", small_file, *QUICK, option)
    assert (done.code, done.out, path.read_text()) == (2, "", "old")
    assert f"{path}: cannot write it: it seems to be open in another program" in done.err


def test_a_held_report_is_refused_before_the_benchmark(hold, cli, tmp_path):
    hold(tmp_path / "runs.csv")
    rows = tmp_path / "rows.jsonl"
    done = cli("bench", "--generate", 10, "--results", rows, "--report", tmp_path)
    assert (done.code, "runs.csv: cannot write it" in done.err, rows.exists()) == (2, True, False)


def test_files_opened_during_the_run_cost_nothing(hold, cli, small_file, monkeypatch):
    monkeypatch.chdir(small_file.parent)
    Path("r-2.sol").write_text("mine")
    paths = [Path("r.sol"), Path("r.svg")]
    monkeypatch.setattr(solving, "warn_of_distortion", lambda _: list(map(hold, paths)))
    done = cli("solve", small_file, *QUICK, "--json", "--output", paths[0], "--plot", paths[1])
    assert done.code == 2
    assert re.findall(r"the result is in (\S+) instead", done.err) == ["r-3.sol", "r-2.svg"]
    assert Path("r-3.sol").read_text().endswith(f"Cost {done.json()['cost']}\n")
    assert "</svg>" in Path("r-2.svg").read_text("utf-8")
    assert [path.read_text() for path in (*paths, Path("r-2.sol"))] == ["old", "old", "mine"]
    assert not list(Path().glob(".filo2x-*"))


def test_one_held_file_does_not_stop_the_others(hold, tmp_path):
    hold(grades := tmp_path / "grades.csv")
    grades.chmod(0o600)

    def write_both():
        with rescuing() as write:
            write(grades, b"new")
            write(tmp_path / "page.html", b"page")

    with pytest.raises(filo2x.InputError, match=r"grades\.csv: cannot write.*grades-2\.csv"):
        write_both()
    spare = tmp_path / "grades-2.csv"
    assert (spare.read_text(), (tmp_path / "page.html").read_text()) == ("new", "page")
    assert spare.stat().st_mode == grades.stat().st_mode


def test_a_file_that_is_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    (path := tmp_path / "a.sol").write_text("old")
    replace = os.replace

    def fail_once(*paths):
        monkeypatch.setattr(os, "replace", replace)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "replace", fail_once)
    files.write_bytes(path, b"new")
    assert path.read_text() == "new"


class Failing(io.StringIO):
    def __init__(self, number):
        self.error = OSError(number, os.strerror(number))

    def write(self, text):
        raise self.error


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL, None])
def test_without_a_reader_a_command_keeps_its_exit_code(number, small_file, monkeypatch, capsys):
    (solution := small_file.with_name("a.sol")).write_text("Route #1: 1\n")
    monkeypatch.setattr(sys, "stdout", number and Failing(number))
    assert main(["check", str(small_file), str(solution)]) == 1
    assert capsys.readouterr().err == ""


def test_output_lost_to_a_full_disk_is_an_error(small_file, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdout", Failing(errno.ENOSPC))
    assert main(["solve", str(small_file), *map(str, QUICK)]) == 2
    assert "standard output: cannot write it: no space left" in capsys.readouterr().err


def test_a_real_pipe_that_is_closed_gives_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "filo2x", "solve", "--help"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
