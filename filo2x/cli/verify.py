"""``filo2x verify``."""

import argparse
from typing import Any

import filo2x
from filo2x.cli import common
from filo2x.cli.progress import ProgressDisplay
from filo2x.running.solving import prepared
from filo2x_reference.model.parameters import SEARCHES


def add_to(commands: Any) -> None:
    summary = "hold a backend, or a recorded run, against the reference"
    parser = common.add_command(commands, "verify", summary, run)
    add = parser.add_argument
    add("instance", nargs="?", help=f"{common.INSTANCE_FORMS} (default: generated instances)")
    common.add_backend_option(parser)
    meaning = "check only this part, such as neighbors, savings, descend or 2-opt"
    add("--component", metavar="NAME", help=meaning)
    add("--search", choices=SEARCHES, help="check only this search")
    meaning = "iterations of each run (default: 150, or 60 on the generated instances)"
    add("--iterations", type=int, metavar="N", help=meaning)
    common.add_rules_option(parser)
    add("--seed", type=int, default=0, metavar="S", help="fixes the random choices (default: 0)")
    meaning = "check one run, which imitates L + 1 solvers (default: three runs, at 0, 1 and 7)"
    add("--lag", type=int, metavar="L", help=meaning)
    add("--recording", metavar="FILE", help="audit this recorded run instead of a backend")
    meaning = "how many of the recording's changes to regenerate (default: 200)"
    add("--sample", type=sample, default=200, metavar="N|all", help=meaning)
    common.add_input_options(parser)


def sample(text: str) -> int | str:
    return text if text == "all" else int(text)


def run(options: argparse.Namespace) -> int:
    keywords = {name: value for name, value in vars(options).items() if name != "run"}
    if options.recording is None:
        prepared(options.backend, ProgressDisplay())
    report = filo2x.verify(**keywords, on_covered=_print)
    for line in report.verdict().split("\n"):
        _print(line)
    return common.DONE if report else common.FAILED


def _print(line: str) -> None:
    print(common.printable(line), flush=True)
