"""Earlier paths of modules, which keep importing. This is no part of the algorithm.

The table is here because both packages need it, and every program imports this one.
"""

import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import CodeType, ModuleType

ALIASES = {
    "filo2x.arrays": "filo2x.model.arrays",
    "filo2x.cache_folder": "filo2x.core.machine.cache_folder",
    "filo2x.checking": "filo2x.model.checking",
    "filo2x.compiling": "filo2x.running.compiling",
    "filo2x.conformance.twins": "filo2x.verification.twins",
    "filo2x.core.annealing": "filo2x.core.shaking.annealing",
    "filo2x.core.arcs": "filo2x.core.local_search.arcs",
    "filo2x.core.best": "filo2x.core.model.best",
    "filo2x.core.cache": "filo2x.core.model.cache",
    "filo2x.core.changes": "filo2x.core.model.changes",
    "filo2x.core.costs": "filo2x.core.model.costs",
    "filo2x.core.customer_set": "filo2x.core.support.customer_set",
    "filo2x.core.descent": "filo2x.core.local_search.descent",
    "filo2x.core.descriptors": "filo2x.core.local_search.descriptors",
    "filo2x.core.ejection_chain": "filo2x.core.local_search.ejection_chain",
    "filo2x.core.gamma": "filo2x.core.local_search.gamma",
    "filo2x.core.history": "filo2x.core.support.history",
    "filo2x.core.journal": "filo2x.core.assembly.journal",
    "filo2x.core.kdtree": "filo2x.core.model.kdtree",
    "filo2x.core.layout": "filo2x.core.model.layout",
    "filo2x.core.moves": "filo2x.core.local_search.moves",
    "filo2x.core.neighbors": "filo2x.core.model.neighbors",
    "filo2x.core.net_effect": "filo2x.core.assembly.net_effect",
    "filo2x.core.omega": "filo2x.core.shaking.omega",
    "filo2x.core.operators": "filo2x.core.local_search.operators",
    "filo2x.core.portable_math": "filo2x.core.support.portable_math",
    "filo2x.core.probes": "filo2x.core.backend.probes",
    "filo2x.core.randomness": "filo2x.core.support.randomness",
    "filo2x.core.recreate": "filo2x.core.shaking.recreate",
    "filo2x.core.relocations": "filo2x.core.local_search.relocations",
    "filo2x.core.route_estimate": "filo2x.core.construction.route_estimate",
    "filo2x.core.ruin": "filo2x.core.shaking.ruin",
    "filo2x.core.savings": "filo2x.core.construction.savings",
    "filo2x.core.search": "filo2x.core.assembly.search",
    "filo2x.core.shakes": "filo2x.core.legacy.shakes",
    "filo2x.core.shortcut": "filo2x.core.assembly.shortcut",
    "filo2x.core.snapshot": "filo2x.core.assembly.snapshot",
    "filo2x.core.solution": "filo2x.core.model.solution",
    "filo2x.core.sorting": "filo2x.core.support.sorting",
    "filo2x.core.tours": "filo2x.core.model.tours",
    "filo2x.core.vnd": "filo2x.core.local_search.vnd",
    "filo2x.distances": "filo2x.model.distances",
    "filo2x.distortion": "filo2x.model.distortion",
    "filo2x.formats.blocks": "filo2x.formats.tsplib.blocks",
    "filo2x.formats.cells": "filo2x.formats.spreadsheets.cells",
    "filo2x.formats.files": "filo2x.system.files",
    "filo2x.formats.geojson": "filo2x.formats.solutions.geojson",
    "filo2x.formats.headings": "filo2x.formats.spreadsheets.headings",
    "filo2x.formats.keywords": "filo2x.formats.tsplib.keywords",
    "filo2x.formats.nodes": "filo2x.formats.tsplib.node_sections",
    "filo2x.formats.numerals": "filo2x.formats.spreadsheets.numerals",
    "filo2x.formats.sheets": "filo2x.formats.spreadsheets.sheets",
    "filo2x.formats.sol": "filo2x.formats.solutions.sol",
    "filo2x.formats.stops": "filo2x.formats.solutions.stop_table",
    "filo2x.formats.vrplib": "filo2x.formats.tsplib.writer",
    "filo2x.formats.weights": "filo2x.formats.tsplib.edge_weights",
    "filo2x.generator": "filo2x.model.generator",
    "filo2x.grading.faults": "filo2x.grading.rubrics.faulty_backends",
    "filo2x.grading.feedback": "filo2x.grading.reports.feedback",
    "filo2x.grading.gradebook": "filo2x.grading.classroom.gradebook",
    "filo2x.grading.grader": "filo2x.grading.runner.grader",
    "filo2x.grading.isolation": "filo2x.grading.runner.isolation",
    "filo2x.grading.report": "filo2x.grading.reports.report",
    "filo2x.grading.scenes": "filo2x.grading.rubrics.scenes",
    "filo2x.grading.worker": "filo2x.grading.runner.worker",
    "filo2x.instance": "filo2x.model.instance",
    "filo2x.labels": "filo2x.model.labels",
    "filo2x.loads": "filo2x.model.loads",
    "filo2x.memory": "filo2x.system.memory",
    "filo2x.options": "filo2x.running.options",
    "filo2x.outcome": "filo2x.running.outcome",
    "filo2x.polishing": "filo2x.running.polishing",
    "filo2x.positions": "filo2x.model.positions",
    "filo2x.replaying": "filo2x.running.replaying",
    "filo2x.run": "filo2x.running.run",
    "filo2x.saving": "filo2x.running.saving",
    "filo2x.solving": "filo2x.running.solving",
    "filo2x.sphere": "filo2x.model.sphere",
    "filo2x.supervisor": "filo2x.running.supervisor",
    "filo2x.widgets.explanation": "filo2x.widgets.explorer.explanation",
    "filo2x.widgets.lab_frames": "filo2x.widgets.lab.frames",
    "filo2x.widgets.lab_recording": "filo2x.widgets.lab.recording",
    "filo2x.widgets.lab_scheduler": "filo2x.widgets.lab.scheduler",
    "filo2x.widgets.live_map": "filo2x.widgets.live.packed_routes",
    "filo2x.widgets.move_view": "filo2x.widgets.explorer.move_view",
    "filo2x.widgets.sketch": "filo2x.widgets.pictures",
    "filo2x.widgets.step_frames": "filo2x.widgets.stepping.frames",
    "filo2x_reference.actions": "filo2x_reference.model.actions",
    "filo2x_reference.aliases": "filo2x_reference.support.aliases",
    "filo2x_reference.annealing": "filo2x_reference.shaking.annealing",
    "filo2x_reference.arcs": "filo2x_reference.local_search.arcs",
    "filo2x_reference.best": "filo2x_reference.model.best",
    "filo2x_reference.bookkeeping": "filo2x_reference.assembly.bookkeeping",
    "filo2x_reference.cache": "filo2x_reference.model.cache",
    "filo2x_reference.changes": "filo2x_reference.model.changes",
    "filo2x_reference.control": "filo2x_reference.support.control",
    "filo2x_reference.costs": "filo2x_reference.model.costs",
    "filo2x_reference.descent": "filo2x_reference.local_search.descent",
    "filo2x_reference.descriptors": "filo2x_reference.local_search.descriptors",
    "filo2x_reference.ejection_chain": "filo2x_reference.local_search.ejection_chain",
    "filo2x_reference.engine": "filo2x_reference.backend.engine",
    "filo2x_reference.extended.replacements": "filo2x_reference.extended.recipe",
    "filo2x_reference.extended.swap_star": "filo2x_reference.labs.swap_star",
    "filo2x_reference.extended.trades": "filo2x_reference.extended.moves",
    "filo2x_reference.extended.shakes": "filo2x_reference.legacy.shakes",
    "filo2x_reference.gamma": "filo2x_reference.local_search.gamma",
    "filo2x_reference.history": "filo2x_reference.support.history",
    "filo2x_reference.kdtree": "filo2x_reference.model.kdtree",
    "filo2x_reference.metrics": "filo2x_reference.model.metrics",
    "filo2x_reference.moves": "filo2x_reference.local_search.moves",
    "filo2x_reference.neighbors": "filo2x_reference.model.neighbors",
    "filo2x_reference.net_effect": "filo2x_reference.assembly.net_effect",
    "filo2x_reference.omega": "filo2x_reference.shaking.omega",
    "filo2x_reference.operators": "filo2x_reference.local_search.operators",
    "filo2x_reference.parallel_routemin": "filo2x_reference.labs.parallel_routemin",
    "filo2x_reference.parameters": "filo2x_reference.model.parameters",
    "filo2x_reference.parts": "filo2x_reference.assembly.parts",
    "filo2x_reference.plugins": "filo2x_reference.labs.plugins",
    "filo2x_reference.portable_math": "filo2x_reference.support.portable_math",
    "filo2x_reference.problem": "filo2x_reference.model.problem",
    "filo2x_reference.randomness": "filo2x_reference.support.randomness",
    "filo2x_reference.recreate": "filo2x_reference.shaking.recreate",
    "filo2x_reference.route_estimate": "filo2x_reference.construction.route_estimate",
    "filo2x_reference.ruin": "filo2x_reference.shaking.ruin",
    "filo2x_reference.savings": "filo2x_reference.construction.savings",
    "filo2x_reference.scheduler": "filo2x_reference.labs.scheduler",
    "filo2x_reference.seams": "filo2x_reference.legacy.seams",
    "filo2x_reference.search": "filo2x_reference.model.search",
    "filo2x_reference.shakes": "filo2x_reference.legacy.shakes",
    "filo2x_reference.snapshots": "filo2x_reference.backend.snapshots",
    "filo2x_reference.solution": "filo2x_reference.model.solution",
    "filo2x_reference.trace": "filo2x_reference.model.trace",
    "filo2x_reference.vnd": "filo2x_reference.local_search.vnd",
}
"""Each earlier path that was released or documented, and the module that it names today."""

FOLDERS = {
    "filo2x.formats.solutions": "filo2x.formats.solutions.forms",
    "filo2x.formats.tables": "filo2x.formats.tables.reader",
    "filo2x.formats.tsplib": "filo2x.formats.tsplib.reader",
    "filo2x.grading.classroom": "filo2x.grading.classroom.students",
    "filo2x.widgets.explorer": "filo2x.widgets.explorer.widget",
    "filo2x.widgets.lab": "filo2x.widgets.lab.opening",
    "filo2x.widgets.live": "filo2x.widgets.live.widget",
    "filo2x.widgets.stepping": "filo2x.widgets.stepping.widget",
}
"""Each folder that took a module's path, and where the names of that module are today."""


class _Aliases:
    """Finds an earlier path, and loads it as the very module that it names today."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in ALIASES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(ALIASES[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """For ``python -m`` with an earlier path."""
        module = importlib.import_module(ALIASES[name])
        code: CodeType = module.__loader__.get_code(module.__name__)  # type: ignore[union-attr]
        return code


def install() -> None:
    """First in line, so that a file left over from an earlier installation is never found."""
    sys.meta_path.insert(0, _Aliases())


def attributes(package: str) -> Callable[[str], object]:
    """A package's ``__getattr__``: ``import filo2x`` is enough to reach ``filo2x.instance``."""

    def attribute(name: str) -> object:
        path = f"{package}.{name}"
        if path in ALIASES:
            return importlib.import_module(path)
        if package in FOLDERS and not name.startswith("_") and not find_spec(path):
            module = importlib.import_module(FOLDERS[package])
            if hasattr(module, name):
                return getattr(module, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute
