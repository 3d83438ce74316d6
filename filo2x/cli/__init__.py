"""The ``filo2x`` command. Each subcommand's module has an ``add_to(commands)``."""

import argparse
import gc
import os
import threading
import warnings
from collections.abc import Sequence
from typing import Any

import filo2x
from filo2x.cli import (
    assignment,
    bench,
    build_mypyc,
    check,
    generate,
    replay,
    solve,
    template,
    tutorials,
    verify,
)
from filo2x.cli.common import BAD_INPUT, INTERRUPTED, print_result, say
from filo2x.cli.streams import patient_streams
from filo2x.errors import InputError
from filo2x.running.saving import UnsavedError
from filo2x.running.supervisor import termination_as_interrupt
from filo2x.system.memory import shortage
from filo2x_reference.model.rules import PluginError

_COMMANDS = (
    *(solve, check, template, generate, verify, replay),
    *(build_mypyc, bench, tutorials, assignment),
)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="filo2x",
        description="FILO2^x, a parallel heuristic for the capacitated vehicle routing problem.",
        epilog="Exit codes: 0 done, 1 a check failed, 2 bad input or usage, 130 interrupted.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"filo2x {filo2x.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.add_to(commands)
    return parser


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    say(f"filo2x: warning: {message}")


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with patient_streams():
            code = _run(build_parser().parse_args(arguments))
    except InputError as error:
        say(f"filo2x: error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        say("filo2x: interrupted")
        return _ending(INTERRUPTED)
    except PluginError as error:
        _say_error(str(error), error)
        return _ending(BAD_INPUT)
    if arguments is None:
        gc.freeze()  # the process is about to end, and need not sweep up numba's objects first
    return code


def _say_error(message: str, error: BaseException) -> None:
    """Its notes say where a failed run's best solution is."""
    for line in [*f"filo2x: error: {message}".split("\n"), *getattr(error, "__notes__", [])]:
        say(line)


def _ending(code: int) -> int:
    """A compiler or a rule that is still at work would crash a normal exit, or hold it up."""
    if any(thread.name == "filo2x" for thread in threading.enumerate()):
        os._exit(code)
    return code


def _run(options: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings(), termination_as_interrupt():
            warnings.showwarning = _show_warning
            return int(options.run(options))
    except InputError as error:
        if isinstance(error, UnsavedError):
            print_result(error.result, getattr(options, "json", False))
        say(f"filo2x: error: {error}")
        return BAD_INPUT
    except (MemoryError, RuntimeError) as error:
        if (message := shortage(error)) is None:
            raise
        _say_error(message, error)
        return BAD_INPUT
