"""``filo2x check``."""

import argparse
import warnings
from typing import Any

import filo2x
from filo2x.cli import common
from filo2x.formats.solutions.forms import read_plan
from filo2x.formats.solutions.sol import SolutionFile, format_cost
from filo2x.model.checking import check, fleet_excess, used_stand_ins
from filo2x.model.distances import PARTS
from filo2x.model.distortion import warn_of_distortion


def add_to(commands: Any) -> None:
    summary = "check a solution's feasibility and recompute its cost"
    parser = common.add_command(commands, "check", summary, run)
    parser.add_argument("instance", help=common.INSTANCE_FORMS)
    parser.add_argument("solution", help="a .sol file, or another that solve --output writes")
    common.add_input_options(parser)


def run(options: argparse.Namespace) -> int:
    inputs = {k: v for k, v in vars(options).items() if k not in ("run", "instance", "solution")}
    instance = filo2x.read(options.instance, **inputs)
    solution = read_plan(options.solution, instance, options.encoding)
    warn_of_distortion(instance)
    gone = [
        f"route {route + 1} visits {own}, but the instance has no such id"
        for own, route in solution.gone.items()
    ]
    if faults := gone + check(instance, solution.routes, solution.is_by_id):
        common.print_faults(faults)
        _suggest_rounding(instance, solution)
        return common.FAILED
    doubts = [fleet_excess(instance, solution.routes), *used_stand_ins(instance, solution.routes)]
    for doubt in filter(None, doubts):
        warnings.warn(doubt, filo2x.SolverWarning, 1)
    cost, routes = instance.cost(solution.routes), sum(map(bool, solution.routes))
    if solution.agrees_with(cost):
        fleet = common.routes_and_fleet(routes, instance.vehicles)
        if instance.max_length is not None and routes:
            longest = max(map(instance.length, solution.routes))
            fleet += f", the longest {format_cost(longest)} of at most {instance.max_length}"
        if instance.max_stops is not None and routes:
            fullest = common.counted(max(map(len, solution.routes)), "stop")
            fleet += f", the fullest with {fullest} of at most {instance.max_stops}"
        if instance.windows is not None and routes:
            fleet += ", all on time"
        print(f"feasible: cost {format_cost(cost)}, {fleet}")
        return common.DONE
    print(f"wrong cost: the file states {solution.cost}, but the routes cost {format_cost(cost)}")
    _suggest_rounding(instance, solution)
    other = instance.replace(open_routes=True)
    if not instance.open_routes and solution.agrees_with(other.cost(solution.routes)):
        print("  the stated cost is right with --open-routes")
    return common.FAILED


def _suggest_rounding(instance: filo2x.Instance, solution: SolutionFile) -> None:
    if solution.cost is None:
        return
    has_dimacs = instance.metric in ("euclidean", "matrix")
    for rounding in PARTS:
        if rounding == instance.rounding or (rounding == "dimacs" and not has_dimacs):
            continue
        other = instance.replace(rounding=rounding)
        is_feasible = not filo2x.check(other, solution.routes)
        if is_feasible and solution.agrees_with(other.cost(solution.routes)):
            print(f"  the stated cost is right with --rounding {rounding}")
            return
