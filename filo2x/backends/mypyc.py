"""The reference's own source, compiled to C by mypyc.

The compiled copy is a package of another name, so it can run beside the interpreted one. It
imports the vocabulary (changes, parameters and so on) from the interpreted one, so both speak in
the same classes.
"""

import importlib
import importlib.machinery
import importlib.util
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import threading
from pathlib import Path

import filo2x_reference
from filo2x.backends.abilities import TakesRules
from filo2x.backends.protocol import Engine
from filo2x.core.machine.cache_folder import cache_root, source_digest
from filo2x.errors import InputError
from filo2x.system.files import named_errors
from filo2x_reference.model.parameters import SEARCHES, Parameters
from filo2x_reference.model.problem import LIMITS, Problem
from filo2x_reference.support.control import Control
from filo2x_reference.support.lookup import RECIPES

_PACKAGE = "filo2x_reference_mypyc"
_SOURCE = Path(filo2x_reference.__file__).parent
_VOCABULARY = (
    "model.actions",
    "model.changes",
    "model.parameters",
    "model.problem",
    "model.rules",
    "model.trace",
    "support.control",
    "backend.snapshots",
    "extended.events",
    "extended.tuning",
)
_ENGINE = "backend.engine"
_IMPORT = re.compile(r"^( *)from (\.[.\w]+) import", re.MULTILINE)
_LOADING = threading.Lock()

# A fused multiply-add rounds once where the interpreter rounds twice.
_SETUP = """
import sys
from mypyc.build import mypycify
from setuptools import setup

modules = mypycify({files!r}, opt_level="2", debug_level="0", group_name="{package}.native")
for module in modules:
    module.extra_compile_args += ["/fp:strict" if sys.platform == "win32" else "-ffp-contract=off"]
setup(name="{package}", packages=[], ext_modules=modules)
"""
_COMPILERS = {
    "win32": "Microsoft's C++ Build Tools",
    "darwin": "Apple's command line tools (xcode-select --install)",
}


def location() -> Path:
    key = source_digest((sys.version, sysconfig.get_platform(), _SETUP), _SOURCE)
    return cache_root() / f"mypyc-{key}"


def _no_compiler() -> InputError:
    usual = (
        "gcc and Python's headers (on Debian or Ubuntu: apt install build-essential python3-dev)"
    )
    return InputError(
        f"the mypyc backend needs a C compiler: install {_COMPILERS.get(sys.platform, usual)}. "
        "The numba and reference backends work without one"
    )


def _check_tools() -> None:
    if not all(map(importlib.util.find_spec, ("mypyc", "setuptools"))):
        raise InputError('the mypyc backend needs mypy: pip install "mypy>=2.5,<2.6" setuptools')
    if sys.platform != "win32":
        compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")[0]
        if (
            not shutil.which(compiler)
            or not Path(sysconfig.get_path("include"), "Python.h").exists()
        ):
            raise _no_compiler()


def _redirected(module: str) -> tuple[str, set[str]]:
    """A module's text with the vocabulary taken from the original, and its other imports."""
    package, imported = f"{_SOURCE.name}.{module}".rpartition(".")[0], set()

    def redirect(match: re.Match[str]) -> str:
        whole = importlib.util.resolve_name(match[2], package)
        name = whole.partition(".")[2]
        if name in _VOCABULARY:
            return f"{match[1]}from {whole} import"
        imported.add(name)
        return match[0]

    return _IMPORT.sub(redirect, (_SOURCE / _file(module)).read_text("utf-8")), imported


def _file(module: str) -> str:
    return f"{module.replace('.', '/')}.py"


def _copy_sources(folder: Path) -> list[str]:
    """Copy the engine, the recipes and all that they import, and return the files to compile."""
    shutil.copytree(_SOURCE, folder / _SOURCE.name, ignore=shutil.ignore_patterns("__pycache__"))
    modules = [_ENGINE, *RECIPES.values()]
    for module in modules:
        text, imported = _redirected(module)
        modules += sorted(imported - set(modules))
        copy = folder / _PACKAGE / _file(module)
        copy.parent.mkdir(parents=True, exist_ok=True)
        (copy.parent / "__init__.py").touch()
        copy.write_text(text, "utf-8")
    return [f"{_PACKAGE}/{_file(module)}" for module in modules]


def build() -> Path:
    """Compile into the cache folder, and return where. The result appears whole or not at all."""
    _check_tools()
    target = location()
    with named_errors(target.parent, "write"):
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(dir=target.parent, ignore_cleanup_errors=True)
    with scratch as name:
        folder = Path(name)
        files = _copy_sources(folder)
        (folder / "setup.py").write_text(_SETUP.format(files=files, package=_PACKAGE))
        command = [sys.executable, "setup.py", "build_ext", "--inplace"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if "Microsoft Visual C++" in done.stderr:
            raise _no_compiler()
        if done.returncode:
            last = " | ".join((done.stdout + done.stderr).strip().splitlines()[-6:])
            raise InputError(f"the mypyc build failed: {last}")
        for file in files:
            (folder / file).unlink()  # so that Python cannot fall back on them unnoticed
        shutil.rmtree(target, ignore_errors=True)
        with named_errors(target, "write"):
            try:
                (folder / _PACKAGE).rename(target)
            except OSError:
                if not target.exists():  # or else another process has just built the same
                    raise
    return target


class MypycBackend(TakesRules):
    name = "mypyc"
    searches = SEARCHES
    limits = LIMITS

    def needs_compiling(self) -> bool:
        if _PACKAGE in sys.modules or location().exists():
            return False
        _check_tools()
        return True

    def prepare(self) -> None:
        with _LOADING:
            if _PACKAGE in sys.modules:
                return
            folder = build() if self.needs_compiling() else location()
            spec = importlib.machinery.ModuleSpec(_PACKAGE, None, is_package=True)
            spec.submodule_search_locations = [str(folder)]
            sys.modules[_PACKAGE] = importlib.util.module_from_spec(spec)
            try:
                importlib.import_module(f"{_PACKAGE}.{_ENGINE}")
            except ImportError as error:
                del sys.modules[_PACKAGE]
                cause = f"the mypyc build is damaged ({error}): run filo2x build-mypyc"
                raise InputError(cause, folder) from None

    def open(
        self,
        problem: Problem,
        parameters: Parameters,
        threads: int = 1,
        control: Control | None = None,
    ) -> Engine:
        self.prepare()
        module = importlib.import_module(f"{_PACKAGE}.{_ENGINE}")
        engine: Engine = module.ReferenceEngine(problem, parameters, control, rules=self.rules)
        return engine
