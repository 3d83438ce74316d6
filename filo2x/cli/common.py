"""What the subcommands share: exit codes, options and the way a result is printed."""

import argparse
import contextlib
import json
import logging
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from filo2x.formats.solutions.route_workbook import direction_of
from filo2x.formats.solutions.sol import format_cost
from filo2x.formats.solutions.stop_table import has_roads
from filo2x.formats.unused import UNUSED
from filo2x.model.clock import clock_of
from filo2x.model.instance import timetables_of
from filo2x.model.options import OPTIONS, flag_of
from filo2x.result import Result
from filo2x.rules.files import gallery_names
from filo2x_reference.model.rules import ARGUMENTS

DONE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_MOST_LISTED = 20
INSTANCE_FORMS = "a .vrp file, or a table of places (CSV, TSV, xlsx, JSON)"


def add_command(
    commands: Any, name: str, summary: str, run: Callable[[argparse.Namespace], int]
) -> argparse.ArgumentParser:
    """Abbreviated options are off, because a new option could make an old script ambiguous."""
    parser: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary[0].upper() + summary[1:] + ".", allow_abbrev=False
    )
    parser.set_defaults(run=run)
    return parser


def add_input_options(parser: argparse.ArgumentParser, names: Iterable[str] = OPTIONS) -> None:
    inputs, limits = map(parser.add_argument_group, ("input", "fleet and routes"))
    for name in names:
        option = OPTIONS[name]
        meaning = re.sub(r"``(\w+)``", lambda other: flag_of(other[1]), option.meaning)
        meaning = meaning[0].lower() + meaning[1:].removesuffix(".")
        group = limits if option.is_limit else inputs
        group.add_argument(flag_of(name), help=meaning, **option.flag)
    # Before Python 3.14, argparse would take -33.9,18.4 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


@contextlib.contextmanager
def telling(quiet: bool) -> Iterator[None]:
    """Print what was understood of a table. Even a quiet run says what it left unused."""

    class Teller(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if not quiet or record.msg.startswith(UNUSED):
                say(record.msg)

    logger, teller = logging.getLogger("filo2x"), Teller()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(teller)
    try:
        yield
    finally:
        logger.removeHandler(teller)
        logger.setLevel(level)


def add_backend_option(parser: argparse.ArgumentParser) -> None:
    meaning = "numba (default), reference, mypyc, a .py file, or one that a package registers"
    parser.add_argument("--backend", default="numba", metavar="NAME", help=meaning)


def add_rules_option(parser: argparse.ArgumentParser) -> None:
    meaning = (
        "a Python file whose functions ruin, order and tolerance replace the built-in ones, "
        f"or one from the gallery: {', '.join(gallery_names())}"
    )
    parser.add_argument("--rules", metavar="FILE", help=meaning)


def add_output_options(parser: argparse.ArgumentParser) -> Any:
    group = parser.add_argument_group("output")
    meaning = "write the solution: .sol, a table of stops (.csv, .tsv, .xlsx) or a map (.geojson)"
    group.add_argument("--output", metavar="FILE", help=meaning)
    meaning = "draw the routes, and with windows their timeline (.png, .svg, .pdf)"
    group.add_argument("--plot", metavar="FILE", help=meaning)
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
    if (rules := result.rules) is not None:
        roles = ", ".join(role for role in ARGUMENTS if rules[role])
        print(printable(f"with the rules {rules['name']}: {roles}"))
    if has_roads(result.instance) and len(result.routes) <= _MOST_LISTED:
        for number, (route, length) in enumerate(
            zip(result.routes, result.lengths, strict=True), 1
        ):
            way = direction_of(result.instance, route).replace("→", ">")
            way = way if len(way) <= 70 else f"{way[:40]} ... {way[-25:]}"
            extent = f"length {format_cost(length)}"
            if result.instance.windows is not None:
                (table,), clock = timetables_of(result.instance, [route]), clock_of(result.instance)
                extent = f"{clock.text(table.leaves)} to {clock.text(table.ends)}"
            print(printable(f"route {number}: {extent}, {way}"))
    if faults := result.faults:
        print_faults(faults)


def print_faults(faults: list[str]) -> None:
    print(f"infeasible: {counted(len(faults), 'fault')}", *map(printable, faults), sep="\n  ")
