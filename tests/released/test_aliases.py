"""The table of earlier paths, and the folders that took a module's path."""

import importlib
import json
import re
import runpy
import sys
from pathlib import Path

import filo2x
import filo2x_reference
from filo2x_reference.support.aliases import ALIASES, FOLDERS
from released.surface import module_names

ROOT = Path(__file__).parents[2]
SAMPLES = sorted(ROOT.glob("tests/samples/released-[0-9]*.json"))
RELEASED = [json.loads(path.read_text("utf-8"))["modules"] for path in SAMPLES]
PATHS = {path for modules in RELEASED for path in modules}
TODAY = {*module_names(filo2x), *module_names(filo2x_reference)}
MODULES_HAD = {
    "filo2x.formats.solutions": ["check_form", "write_routes", "read_routes"],
    "filo2x.formats.tables": ["read_table"],
    "filo2x.formats.tsplib": ["is_tsplib", "read_tsplib"],
    "filo2x.grading.classroom": ["Row", "Classroom", "gather"],
    "filo2x.widgets.explorer": ["move_explorer", "MoveExplorer"],
    "filo2x.widgets.lab": ["parallel_lab", "ParallelLab"],
    "filo2x.widgets.live": ["live_run", "LiveRun"],
    "filo2x.widgets.stepping": ["stepper", "StepperWidget"],
}
"""The functions and classes of each module of 0.2 that is now a folder."""


def test_an_alias_leads_from_a_released_path_to_a_file_and_hides_none():
    assert {*ALIASES, *FOLDERS} - PATHS == set()
    assert {*ALIASES.values(), *FOLDERS.values()} - TODAY == set()
    assert ALIASES.keys() & TODAY == set()


def test_an_earlier_path_is_the_same_module_as_todays():
    for old, new in ALIASES.items():
        assert importlib.import_module(old) is importlib.import_module(new), old


def test_an_earlier_path_runs_as_a_program(monkeypatch):
    monkeypatch.delitem(sys.modules, "filo2x.grading.worker", raising=False)
    assert "main" in runpy.run_module("filo2x.grading.worker")


def test_a_folder_gives_the_names_that_its_module_had():
    assert FOLDERS.keys() <= MODULES_HAD.keys()
    for path, names in MODULES_HAD.items():
        folder = importlib.import_module(path)
        assert [name for name in names if not callable(getattr(folder, name, None))] == [], path


def test_no_module_hides_a_released_function_or_class():
    """Importing ``widgets.stepper``, were it a module, would put it in the function's place."""
    called = {f"{path}.{name}" for path, names in MODULES_HAD.items() for name in names}
    for modules in RELEASED:
        called |= {f"{path}.{n}" for path, names in modules.items() for n in names if names[n]}
    assert "filo2x.widgets.stepper" in called
    assert called & {*TODAY, *ALIASES} == set()


def test_what_students_are_given_shows_todays_paths():
    """An editor cannot follow an alias to its file. The variants' starters are in their rules."""
    folders = ("docs", "tutorials", "instructors", "filo2x/grading/variants/rules")
    files = [path for folder in folders for path in (ROOT / folder).rglob("*.*")]
    shown = []
    for path in (path for path in files if path.suffix in (".md", ".py", ".ipynb")):
        imported = re.findall(r"\b(?:from|import) (filo2x[\w.]+)", path.read_text("utf-8"))
        shown += [f"{path.relative_to(ROOT)}: {name}" for name in imported if name in ALIASES]
    assert shown == []
