"""What the subcommands share: exit codes, options and the way a result is printed."""

import argparse
import contextlib
import json
import sys
from collections.abc import Callable
from typing import Any

from filo2x.formats.sol import format_cost
from filo2x.result import Result

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
INSTANCE_FORMS = "a .vrp file, or a table of places (CSV, TSV, xlsx)"


def add_command(
    commands: Any, name: str, summary: str, run: Callable[[argparse.Namespace], int]
) -> argparse.ArgumentParser:
    """Abbreviated options are off, because a new option could make an old script ambiguous."""
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary[0].upper() + summary[1:] + ".", allow_abbrev=False
    )
    parser.set_defaults(run=run)
    return parser


def add_input_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("input").add_argument
    add(
        "--rounding",
        choices=("round", "exact"),
        help="whole distances or true ones (default: round for EUC_2D, exact for EXACT_2D, "
        "tables and matrices)",
    )
    add("--capacity", type=float, metavar="Q", help="for a file that states none")
    add("--depot", metavar="ID", help="the depot's id or name, for a file that does not mark it")
    add(
        "--symmetrize",
        action="store_true",
        help="accept an asymmetric matrix: search on the mean, and report the true cost",
    )


def add_backend_option(parser: argparse.ArgumentParser) -> None:
    meaning = "numba (default), reference, mypyc, or one that another package registers"
    parser.add_argument("--backend", default="numba", metavar="NAME", help=meaning)


def add_output_options(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("output")
    meaning = "write the solution: .sol, a table of stops (.csv, .tsv, .xlsx) or a map (.geojson)"
    group.add_argument("--output", metavar="FILE", help=meaning)
    group.add_argument("--plot", metavar="FILE", help="draw the routes (.png, .svg, .pdf)")
    group.add_argument("--json", action="store_true", help="print the result as one JSON object")
    group.add_argument("--quiet", action="store_true", help="show no progress")
    return group


def printable(text: str) -> str:
    """Text from a file must not be able to steer the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(message: str) -> None:
    with contextlib.suppress(OSError):  # a closed log must not end a run
        print(printable(message), file=sys.stderr, flush=True)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def routes_and_fleet(routes: int, vehicles: int | None) -> str:
    if vehicles is None or routes <= vehicles:
        return counted(routes, "route")
    return f"{counted(routes, 'route')}, more than the {counted(vehicles, 'vehicle')}"


def print_result(result: Result, as_json: bool) -> None:
    if as_json:
        print(json.dumps(result.to_dict()))
        return
    ending = {"time": ", stopped by the time limit", "interrupt": ", interrupted"}
    print(
        f"{printable(result.instance.name)}: cost {format_cost(result.cost)}, "
        f"{routes_and_fleet(len(result.routes), result.vehicles)}\n"
        f"{counted(result.iterations, 'iteration')} on {counted(result.solvers, 'solver')} "
        f"({counted(result.discarded, 'change')} discarded) "
        f"in {result.seconds['total']:.1f} s{ending.get(result.stopped_by, '')}"
    )
