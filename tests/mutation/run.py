"""Plant each fault in a copy of the core, and see that the tests catch it.

    python tests/mutation/run.py [WORD ...]

With words, only the faults whose file or kind contains one are planted. The exit code is 1 if a
fault goes unnoticed, or does not compile.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from faults import FAULTS, IN_THE_PAGE

from filo2x.running.options import usable_cores

ROOT = Path(__file__).parents[2]
TESTS = [
    "tests/backends/test_backends.py",
    "tests/core/test_filters.py",
    "tests/core/test_machine.py",
    "tests/core/test_operating_systems.py",
    "tests/rules/test_compiled_rules.py",
    "tests/running/test_progress.py",
]
ON_THE_CORE = (
    "(TestNumba or without_filters or test_filters or test_machine or reserved_buffers"
    " or test_progress or failure_in_the_core or sorting_with_keys)"
)


OF_THE_SITE = ("docs", "reference", "site_tools", "tutorials")


def environment(folder):
    paths = {"PYTHONPATH": folder, "FILO2X_CACHE": folder / "cache", "FILO2X_SITE": folder / "site"}
    return os.environ | {name: str(path) for name, path in paths.items()}


def run_tests(folder, selection, tests=TESTS):
    """What went wrong first, or None. A crash and a hang count: neither would pass unnoticed."""
    command = [sys.executable, "-m", "pytest", "-xq", *tests, "-m", "", "-k", selection]
    command += ["--timeout=200", "--timeout-method=thread", "-p", "no:cacheprovider"]
    done = subprocess.run(
        command, cwd=folder, env=environment(folder), capture_output=True, text=True
    )
    if done.returncode == 0:
        return None
    if "TypingError" in done.stdout or done.returncode in (2, 3, 4, 5):
        raise RuntimeError(f"the tests did not run:\n{done.stdout[-2000:]}")
    failed = re.search(r"^FAILED \S*::(\w+)", done.stdout, re.MULTILINE)
    return failed[1] if failed else "a hang" if "Timeout" in done.stdout else "a crash"


def run_in_the_page(folder):
    """The site is built first, so that a failure to build it does not pass for a catch."""
    for part in OF_THE_SITE:
        shutil.copytree(ROOT / part, folder / part)
    for file in ("mkdocs.yml", "README.md", "LICENSE", "pyproject.toml"):
        shutil.copy(ROOT / file, folder)
    settings = environment(folder) | {"FILO2X_SITE_PYTHON": "required"}
    build = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", folder / "site"]
    subprocess.run(build, cwd=folder, env=settings, check=True)
    return run_tests(folder, IN_THE_PAGE, ["tests/browser/test_site_core.py"])


def try_fault(fault):
    with tempfile.TemporaryDirectory() as name:
        folder, ignore = Path(name), shutil.ignore_patterns("__pycache__")
        for part in ("filo2x", "tests"):
            shutil.copytree(ROOT / part, folder / part, ignore=ignore)
        if fault is None:
            return run_tests(folder, ON_THE_CORE)
        source = folder / "filo2x/core" / fault.file
        source.write_text(source.read_text("utf-8").replace(fault.old, fault.new), "utf-8")
        if fault.first == IN_THE_PAGE:
            caught = run_in_the_page(folder)
        else:
            caught = run_tests(folder, f"{ON_THE_CORE} and {fault.first}")
            caught = caught or run_tests(folder, f"{ON_THE_CORE} and not {fault.first}")
    print(f"{fault.file}: {fault.kind}: {caught or 'NOT CAUGHT'}", flush=True)
    return caught


def main(words):
    faults = [f for f in FAULTS if not words or any(w in f"{f.file} {f.kind}" for w in words)]
    with ThreadPoolExecutor(usable_cores()) as pool:
        control = None if words else pool.submit(try_fault, None)
        caught = sum(map(bool, pool.map(try_fault, faults)))
    if control and control.result():
        print(f"The tests fail with no fault planted: {control.result()}")
        return 1
    print(f"{caught} of {len(faults)} faults were caught.")
    return int(caught < len(faults))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
