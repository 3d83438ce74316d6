"""``filo2x check``."""

import argparse
from typing import Any

import filo2x
from filo2x.cli import common
from filo2x.formats.sol import format_cost, read_solution


def add_to(commands: Any) -> None:
    summary = "check a solution's feasibility and recompute its cost"
    parser = common.add_command(commands, "check", summary, run)
    parser.add_argument("instance", help="a .vrp file")
    parser.add_argument("solution", help="a .sol file")
    common.add_input_options(parser)


def run(options: argparse.Namespace) -> int:
    instance = filo2x.read(options.instance, rounding=options.rounding, capacity=options.capacity)
    solution = read_solution(options.solution)
    if faults := filo2x.check(instance, solution.routes):
        print(f"infeasible: {common.counted(len(faults), 'fault')}", *faults, sep="\n  ")
        return common.FAILED
    cost, routes = instance.cost(solution.routes), sum(map(bool, solution.routes))
    if solution.agrees_with(cost):
        print(f"feasible: cost {format_cost(cost)}, {common.counted(routes, 'route')}")
        return common.DONE
    print(f"wrong cost: the file states {solution.cost}, but the routes cost {format_cost(cost)}")
    other = "exact" if instance.rounding == "round" else "round"
    if solution.agrees_with(instance.replace(rounding=other).cost(solution.routes)):
        print(f"  the stated cost is right with --rounding {other}")
    return common.FAILED
