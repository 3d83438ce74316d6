"""Runs the quick tests on other platforms, from one Linux x86-64 machine.

    python tests/platforms/run.py [--on NAME,NAME] [--folder DIR] [pytest's arguments]

It needs micromamba, and for Windows also wine. The environments stay in the folder, and later runs
only bring them up to date. wine shows file locks, code pages and pipes, but neither Windows' timer
tick nor its limit on committed memory.

Each platform first makes one repeatable run, and all must find the same routes. Colab then runs
every notebook too, after the tests.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
SOLVE = "solve --lag 3 --seed 1 --iterations 500 --quiet --output"
FLOOR = re.compile(r"([\w-]+)>=([\d.]+)")
DESCRIBE = """
import platform
from importlib.metadata import version
packages = [f"{name} {version(name)}" for name in ("numba", "numpy", "ipywidgets")]
print(platform.system(), f"Python {platform.python_version()}", *packages, sep=", ")
"""


@dataclass(frozen=True)
class Platform:
    python: str
    pins: tuple[str, ...] = ()
    is_windows: bool = False
    runs_notebooks: bool = False


PLATFORMS = {
    "newest": Platform("3.15"),
    "oldest": Platform(
        PROJECT["requires-python"].removeprefix(">="),
        tuple("==".join(m.groups()) for m in map(FLOOR.match, PROJECT["dependencies"]) if m),
    ),
    "windows": Platform("3.12", is_windows=True),
    "colab": Platform(
        "3.13",
        (
            *("numba==0.61.2", "numpy==2.1.3", "ipywidgets==7.7.1", "anywidget==0.9.21"),
            *("ipykernel==6.17.1", "ipython==7.34.0"),
        ),
        runs_notebooks=True,
    ),
}
USUAL = "newest,oldest,windows"


def call(*command, **options):
    subprocess.run([str(word) for word in command], check=True, **options)


def conda_environment(prefix, *arguments):
    """Made once. One that was cut short has no stamp, and is made again."""
    stamp, wanted = prefix / "made-from.txt", " ".join(arguments)
    if not stamp.exists() or stamp.read_text() != wanted:
        shutil.rmtree(prefix, ignore_errors=True)
        call("micromamba", "create", "-qy", "-p", prefix, "-c", "conda-forge", *arguments)
        stamp.write_text(wanted)
    return prefix


def install(platform, home, uv, wheel):
    """Give the platform its Python and its packages, and return that Python."""
    (home / "pins.txt").write_text("\n".join(platform.pins))
    system = ["--platform", "win-64"] if platform.is_windows else []
    prefix = conda_environment(home / "python", *system, f"python={platform.python}")
    if platform.is_windows:
        shutil.rmtree(prefix / "lib", ignore_errors=True)  # it would hide Lib
        (prefix / "DLLs/_wmi.pyd").unlink(missing_ok=True)  # wine 8 cannot serve it
        no_copy = 'import _winapi; vars(_winapi).pop("CopyFile2", None)\n'  # nor this
        (prefix / "Lib/site-packages/wine.pth").write_text(no_copy)
        python = prefix / "python.exe"
        where = ["--target", prefix / "Lib/site-packages", "--python", sys.executable]
        where += ["--python-platform", "windows", "--python-version", platform.python]
    else:
        python = prefix / "bin/python"
        where = ["--python", python]
    choice = ["--constraints", home / "pins.txt", "--upgrade", "--only-binary", ":all:"]
    call(uv, "pip", "install", "-q", *where, *choice, "--reinstall-package=filo2x", f"{wheel}[dev]")
    return python


def windows_path(path):
    return "Z:" + str(path).replace("/", "\\")


def wine_variables(home, prefix):
    """Make a Windows of its own in the folder, unless it is there."""
    variables = {k: v for k, v in os.environ.items() if not k.startswith("OPENBLAS_")} | {
        "WINEPREFIX": str(home / "wine"),
        "WINEARCH": "win64",
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",  # or it would download Mono and Gecko
        "WINEPATH": f"{windows_path(prefix)};{windows_path(prefix / 'Library/bin')}",
    }
    if not (stamp := home / "wine/made.txt").exists():
        call("wine", "wineboot", "-i", env=variables)
        call("wine", "winecfg", "-v", "win10", env=variables)
        stamp.touch()
    # numpy needs Microsoft's C runtime, which the environment ships.
    variables["WINEDLLOVERRIDES"] += ";winedbg.exe=d;ucrtbase=n,b"
    return variables


def run_on(platform, home, uv, wheel, arguments):
    home.mkdir(exist_ok=True)
    (home / "routes.sol").unlink(missing_ok=True)
    python = install(platform, home, uv, wheel)
    if platform.is_windows:
        command, variables = ["wine", python], wine_variables(home, python.parent)
        spelt, separator = windows_path, ";"
    else:
        command, variables, spelt, separator = [python], dict(os.environ), str, ":"
    variables["PYTHONPATH"] = separator.join(map(spelt, (ROOT, ROOT / "reference")))
    variables["FILO2X_CACHE"] = spelt(home / "cache")
    variables["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"  # nbval's does not load under wine 8

    def run(*words):
        # Through pipes, since Python under wine cannot start on a stream that is a Linux file.
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        with subprocess.Popen([*command, *words], cwd=ROOT, env=variables, **streams) as process:
            process.stdin.close()
            while chunk := process.stdout.read1():
                sys.stdout.buffer.write(chunk)
                sys.stdout.flush()
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, "python")

    run("-c", DESCRIBE)
    run("-m", "filo2x", *SOLVE.split(), spelt(home / "routes.sol"))
    plugins = ("-pno:cacheprovider", "-ptimeout", "-pxdist")
    run("-m", "pytest", *plugins, "-ra", "--ignore=tests/browser", *arguments)
    if platform.runs_notebooks:
        run("tests/platforms/notebooks.py")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("--on", default=USUAL, help=f"of {', '.join(PLATFORMS)} (default: {USUAL})")
    parser.add_argument("--folder", type=Path, default=ROOT / "build/platforms")
    options, arguments = parser.parse_known_args()
    names, folder = options.on.split(","), options.folder.resolve()
    for name in set(names) - PLATFORMS.keys():
        parser.error(f"there is no platform {name!r}: choose from {', '.join(PLATFORMS)}")
    for program in ["micromamba"] + ["wine"] * ("windows" in names):
        if not shutil.which(program):
            parser.error(f"{program} is not installed")
    uv = conda_environment(folder / "tools", "uv") / "bin/uv"
    outcomes = {}
    with tempfile.TemporaryDirectory() as scratch:
        call(uv, "build", "-q", "--wheel", "--python", sys.executable, "-o", scratch, ROOT)
        (wheel,) = Path(scratch).glob("*.whl")
        for name in names:
            print(f"\n== {name}", flush=True)
            began, outcome = time.monotonic(), "passed"
            try:
                run_on(PLATFORMS[name], folder / name, uv, wheel, arguments)
            except subprocess.CalledProcessError as error:
                print(error)
                outcome = "FAILED"
            outcomes[name] = outcome, time.monotonic() - began
    for name, (outcome, seconds) in outcomes.items():
        print(f"{name}: {outcome} in {seconds:.0f} s")
    solutions = [folder / name / "routes.sol" for name in names]
    differ = len({path.read_bytes() for path in solutions if path.exists()}) > 1
    if differ:
        print("FAILED: the routes differ between", *solutions)
    return int(differ or any(outcome != "passed" for outcome, _ in outcomes.values()))


if __name__ == "__main__":
    sys.exit(main())
