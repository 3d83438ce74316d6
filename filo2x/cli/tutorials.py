"""``filo2x tutorials``."""

import argparse
import importlib.util
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from filo2x.cli import common
from filo2x.errors import InputError
from filo2x.system.files import named_errors

_PACKAGE = Path(__file__).resolve().parents[1]
_PLACES = (_PACKAGE / "tutorials", _PACKAGE.parent / "tutorials")
"""Where the notebooks are in an installed wheel, and in a checkout."""


def add_to(commands: Any) -> None:
    summary = "copy the course's notebooks to a folder, unrun, keeping any that are there"
    add = common.add_command(commands, "tutorials", summary, run).add_argument
    add("folder", metavar="DIR", help="is created if need be")
    add("--open", action="store_true", help="then start JupyterLab on the first notebook")
    add("--with-outputs", action="store_true", help="keep the stored outputs, for reading")
    add("--without-answers", action="store_true", help="leave out the exercises' answers")


def run(options: argparse.Namespace) -> int:
    folder, originals = Path(options.folder).expanduser(), notebooks()
    if options.open:
        require_jupyterlab("--open")
    with named_errors(folder, "write"):
        if folder.exists() and not folder.is_dir():
            raise InputError("it is a file, but the notebooks need a folder", folder)
        folder.mkdir(parents=True, exist_ok=True)
    copies = {path.name: _copy(path, options) for path in originals}
    kept = [name for name, copy in copies.items() if not _write_if_absent(folder / name, copy)]
    report = f"{folder}: copied {common.counted(len(originals) - len(kept), 'notebook')}"
    if kept:
        report += f", and kept the {len(kept)} already there (rename one to get a fresh copy)"
    print(common.printable(report), flush=True)
    if options.open:
        return open_lab(folder, originals[0].name)
    print(f"Start with {originals[0].name}. With --open, this command opens it in JupyterLab.")
    return common.DONE


def notebooks() -> list[Path]:
    """The course, in order."""
    for place in _PLACES:
        if found := sorted(place.glob("[0-9][0-9]-*.ipynb")):
            return found
    raise InputError("this installation has no notebooks: install filo2x again", _PLACES[0])


def _copy(original: Path, options: argparse.Namespace) -> bytes:
    from filo2x.course.copies import student_copy  # no other command should wait for the course

    with named_errors(original, "read"):
        stored = original.read_bytes()
    try:
        return student_copy(
            stored, outputs=options.with_outputs, answers=not options.without_answers
        )
    except (ValueError, KeyError, TypeError):
        raise InputError("this notebook is damaged: install filo2x again", original) from None


def _write_if_absent(target: Path, content: bytes) -> bool:
    """Creating the file exclusively leaves no moment in which another could be overwritten."""
    with named_errors(target, "write"):
        try:
            file = target.open("xb")
        except FileExistsError:
            return False
        try:
            with file:
                file.write(content)
        except BaseException:
            target.unlink()  # or the next run would keep half a notebook as the student's work
            raise
    return True


def require_jupyterlab(option: str) -> None:
    if importlib.util.find_spec("jupyterlab") is None:
        raise InputError(f'{option} needs JupyterLab: pip install "jupyterlab>=4.2"')


def open_lab(folder: Path, first: str) -> int:
    """This interpreter's JupyterLab, so that its kernel can import filo2x."""
    # Naming the file would open it only through a redirect page, and not from the printed address.
    start = ["--ServerApp.root_dir=.", f"--LabApp.default_url=/lab/tree/{first}"]
    command = [sys.executable, "-m", "jupyterlab", *start]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        common.say("filo2x: warning: you are root, so the notebooks will run as root too")
        command.append("--allow-root")
    otherwise = common.FAILED
    with subprocess.Popen(command, cwd=folder) as lab:
        while True:
            try:
                return otherwise if lab.wait() else common.DONE
            except KeyboardInterrupt:  # JupyterLab hears it too, and asks before it shuts down
                otherwise = common.INTERRUPTED
