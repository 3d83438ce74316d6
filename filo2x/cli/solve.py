"""``filo2x solve``."""

import argparse
import contextlib
from dataclasses import fields
from typing import Any

import filo2x
from filo2x.cli import common
from filo2x.cli.progress import ProgressDisplay
from filo2x_reference.model.parameters import SEARCHES, Parameters

_OWN_OPTIONS = ("search", "iterations", "seed")


def add_to(commands: Any) -> None:
    parser = common.add_command(commands, "solve", "solve an instance", run)
    add = parser.add_argument
    add("instance", nargs="?", help=f"{common.INSTANCE_FORMS} (default: 1,000 generated customers)")
    common.add_backend_option(parser)
    meaning = "the paper's search, that of filo2x 0.1, or our strongest (default: extended)"
    add("--search", choices=SEARCHES, help=meaning)
    common.add_rules_option(parser)
    add("--solvers", type=int, metavar="X", help="threads (default: the usable cores, at most 10)")
    add(
        "--iterations",
        type=int,
        metavar="N",
        help="how long to search, Δ_CO (default: 100,000, fewer on a small instance, "
        "or unbounded under --time-limit)",
    )
    add("--time-limit", type=float, metavar="SECONDS", help="end after so long, compiling aside")
    add("--seed", type=int, default=0, metavar="S", help="selects the random streams (default: 0)")
    add(
        "--lag",
        type=int,
        metavar="L",
        help="order the changes so that any number of solvers gives the same result; "
        "L = x - 1 imitates x solvers (default: asynchronous)",
    )
    add(
        "--initial",
        metavar="FILE",
        help="go on from this solution, at a cooler start (default: savings)",
    )
    common.add_input_options(parser)
    meaning = "record the run, for filo2x replay and filo2x verify"
    common.add_output_options(parser).add_argument("--record", metavar="FILE", help=meaning)
    group = parser.add_argument_group("parameters of the search (Table 1 of the paper)")
    for parameter in fields(Parameters):
        if parameter.name not in _OWN_OPTIONS:
            whole = "int" in str(parameter.type)
            default = parameter.default
            shown = "" if default is None else f" (default: {default})"
            group.add_argument(
                f"--{parameter.name.replace('_', '-')}",
                type=int if whole else float,
                default=default,
                metavar="N" if whole else "VALUE",
                help=parameter.metadata["meaning"] + shown,
            )


def run(options: argparse.Namespace) -> int:
    keywords = {k: v for k, v in vars(options).items() if k not in ("run", "json", "quiet")}
    if options.instance is None:
        keywords["instance"] = filo2x.generate()
    with contextlib.closing(ProgressDisplay()) as display, common.telling(options.quiet):
        result = filo2x.solve(**keywords, on_progress=None if options.quiet else display)
    common.print_result(result, options.json)
    if result.stopped_by == "interrupt":
        return common.INTERRUPTED
    return common.FAILED if result.faults else common.DONE
