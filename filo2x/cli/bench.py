"""``filo2x bench``."""

import argparse
import contextlib
import os
import re
import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from filo2x.cli import bench_settings, common
from filo2x.cli.bench_settings import PEERS, SEARCH_PARAMETERS, flat
from filo2x.errors import InputError
from filo2x.formats.solutions.sol import format_cost
from filo2x.model.options import LIMITS, InputOptions
from filo2x.model.ranges import require_number, require_whole
from filo2x.system.files import check_writable, named_errors
from filo2x_reference.model.parameters import SEARCHES

if TYPE_CHECKING:
    from filo2x.bench.campaign import Campaign
    from filo2x.bench.rows import Row

_REPORT_OPTIONS = ("run", "results", "report", "published", "baseline", "quiet")
_INPUTS = ("rounding", *LIMITS)
_LONGEST_RANGE = 10_000


def add_to(commands: Any) -> None:
    summary = "run instances × seeds × settings, and report gaps, speed-ups and significance"
    parser = common.add_command(commands, "bench", summary, run)
    parser.epilog = (
        "Lists of whole numbers take ranges: --seeds 0-9. The same command resumes a campaign. "
        "With no instances, it only writes the report again. Exit code 1 means that a run failed."
    )
    numbers: dict[str, Any] = {"nargs": "+", "type": _whole_numbers, "action": "extend"}
    add = parser.add_argument_group("instances").add_argument
    meaning = "a .vrp file, a folder of them, a data set (X, B) or one of its instances"
    add("instances", nargs="*", metavar="INSTANCE", help=meaning)
    add("--generate", **numbers, metavar="N", help="also a generated instance of N customers")
    add("--every", type=int, metavar="K", help="take every Kth instance of a folder or data set")
    meaning = "best known costs and gaps (default: published.csv beside or above the instances)"
    add("--published", type=Path, metavar="CSV", help=meaning)

    common.add_input_options(parser, _INPUTS)

    add = parser.add_argument_group("settings: every combination runs").add_argument
    meaning = "files of rules, each run beside the built-in rules and tested against them"
    add("--rules", nargs="+", action="extend", metavar="FILE", help=meaning)
    meaning = "a run for each (default: 0; with --rules, as many as give ten pairs of runs)"
    add("--seeds", **numbers, metavar="S", help=meaning)
    meaning = "threads (default: 1 and the usable cores, at most 10; with --lags or --rules, 1)"
    add("--solvers", **numbers, metavar="X", help=meaning)
    add("--lags", **numbers, metavar="L", help="L imitates L + 1 solvers (default: asynchronous)")
    meaning = "the implementations to run (default: numba)"
    add("--backend", "--backends", nargs="+", metavar="NAME", help=meaning)
    add("--search", nargs="+", choices=SEARCHES, help="the searches to run (default: extended)")
    meaning = "Δ_CO, for FILO2 too (default: 100,000, or unbounded under --time-limit)"
    add("--iterations", **numbers, metavar="N", help=meaning)
    meaning = "for each run but FILO2's (default: 10 with --rules, unless there are --iterations)"
    add("--time-limit", type=float, metavar="SECONDS", help=meaning)
    add("--label", metavar="TEXT", help="keeps these filo2x runs apart, as after a change of code")

    add = parser.add_argument_group("peers").add_argument
    add("--peer-binary", metavar="PATH", help="also run this FILO2 executable")
    add("--peers", nargs="+", choices=tuple(PEERS), help="needs --equal-time or --time-limit")
    meaning = "give filo2x and --peers the time that FILO2 took on the instance and seed"
    add("--equal-time", action="store_true", help=meaning)

    add = parser.add_argument_group("running").add_argument
    add("--cores", type=int, metavar="N", help="for runs side by side (default: the usable cores)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--run-timeout", type=float, metavar="SECONDS", help="fail a run that takes longer")
    add("--retry-failed", action="store_true", help="run again what has failed before")

    add = parser.add_argument_group("output").add_argument
    meaning = "one row a run, appended (default: %(default)s)"
    add("--results", type=Path, default="bench.jsonl", metavar="FILE", help=meaning)
    meaning = "the folder for the tables and figures (default: the results' name and -report)"
    add("--report", type=Path, metavar="DIR", help=meaning)
    meaning = (
        "what to test against: a file of rules, built-in, a search, a label, filo2, or such as "
        "x=1 (default: the built-in rules, and for those FILO2 or the plainest setting)"
    )
    add("--baseline", metavar="NAME", help=meaning)
    add("--solutions", type=Path, metavar="DIR", help="keep each run's solution here")
    add("--quiet", action="store_true", help="show no progress")

    add = parser.add_argument_group("parameters of filo2x, as for solve, but lists").add_argument
    for item in SEARCH_PARAMETERS:
        kind, shown = (int, "N") if "int" in str(item.type) else (float, "VALUE")
        flag = f"--{item.name.replace('_', '-')}"
        add(flag, nargs="+", type=kind, metavar=shown, help=item.metadata["meaning"])


def _whole_numbers(text: str) -> list[int]:
    match = re.fullmatch(r"([0-9]{1,18})(?:-([0-9]{1,18}))?", text)
    values = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not 0 < len(values) <= _LONGEST_RANGE:
        hint = "; instances come before the options" if Path(text).suffix else ""
        raise argparse.ArgumentTypeError(f"{text!r} is not a number or a range such as 0-9{hint}")
    return list(values)


def run(options: argparse.Namespace) -> int:
    from filo2x.bench import read_rows, write_report
    from filo2x.bench.published import read_published, restated
    from filo2x.bench.report import SUFFIXES

    results: Path = options.results
    report: Path = options.report or results.parent / f"{results.stem}-report"
    if results.resolve().parent == report.resolve() and results.suffix in SUFFIXES:
        raise InputError("the report could overwrite it; end its name in .jsonl", results)
    unsuccessful, chosen = 0, bench_settings.Choices(options)
    if options.instances or options.generate:
        unsuccessful = _run_campaign(options, chosen, report)
    elif not results.exists() or any(
        value not in (None, []) and value is not False
        for name, value in vars(options).items()
        if name not in _REPORT_OPTIONS
    ):
        raise InputError(
            "name some instances, as in `filo2x bench --generate 1000`, "
            "or give only the --results of a campaign to report on"
        )
    rows = read_rows(results)
    if not rows:
        raise InputError("it holds no rows", results)
    if options.published is not None:
        rows = restated(rows, read_published(options.published))
    summary = write_report(rows, report, baseline=chosen.baseline)
    print(common.printable(f"The rows are in {results}, and the report is {report / 'report.md'}"))
    print(f"\n{summary}", flush=True)
    if unsuccessful:
        runs = common.counted(unsuccessful, "run")
        common.say(f"filo2x: {runs} failed or could not start: see the report, and --retry-failed")
    return common.FAILED if unsuccessful else common.DONE


def _run_campaign(options: argparse.Namespace, chosen: bench_settings.Choices, report: Path) -> int:
    from filo2x.bench.campaign import Campaign, Plan
    from filo2x.bench.ideas import default_seeds
    from filo2x.bench.instances import gather
    from filo2x.bench.report import check_report
    from filo2x.bench.rows import locked

    settings, binary = chosen.settings(), _peer_binary(options.peer_binary)
    seeds = flat("--seeds", options.seeds, 0, 2**31 - 1)
    sizes = flat("--generate", options.generate, 1, 10**8)
    every = require_whole("--every", 1 if options.every is None else options.every, 1, 10**9)
    if options.run_timeout is not None:
        require_number("--run-timeout", options.run_timeout, 1e-3, 1e9)
    if options.cores is not None:
        require_whole("--cores", options.cores, 1, 10**6)
        if options.scheduler is not None:
            raise InputError("--cores is for this machine; a Dask worker's threads are its cores")
    inputs = InputOptions.of({name: getattr(options, name) for name in _INPUTS}).given()
    if inputs and binary:
        raise InputError("FILO2 takes each file as it is, so give no --rounding or limit with it")
    if options.peers and inputs.keys() - {"rounding"}:
        raise InputError("peers take the limits of each file as they are, so give none with them")
    with tempfile.TemporaryDirectory(prefix="filo2x-") as scratch, contextlib.ExitStack() as stack:
        sources = gather(
            options.instances, sizes, every, options.published, Path(scratch), **inputs
        )
        plan = Plan(
            sources=sources,
            seeds=seeds or (default_seeds(len(sources)) if chosen.rules else [0]),
            settings=settings,
            rules=chosen.rules,
            peer_binary=binary,
            timeout=options.run_timeout,
            solutions=options.solutions,
        )
        _make_folder(options.results.parent)
        stack.enter_context(locked(options.results))
        campaign = Campaign(plan, options.results, options.retry_failed)
        campaign.warn_of_edited_rules()
        for folder in filter(None, (report, options.solutions)):
            _make_folder(folder)
            check_writable(folder / "report.md")
        check_report(report)
        try:
            _work(campaign, options)
        except KeyboardInterrupt:
            common.say(f"The finished runs are in {options.results}. The same command resumes.")
            raise
    return campaign.unsuccessful()


def _make_folder(folder: Path) -> None:
    with named_errors(folder, "create"):
        folder.mkdir(parents=True, exist_ok=True)


def _peer_binary(name: str | None) -> Path | None:
    if name is None:
        return None
    found = name if Path(name).is_file() else shutil.which(name)
    if found is None or not os.access(found, os.X_OK):
        raise InputError("--peer-binary must be an executable file", name)
    return Path(found).absolute()


def _work(campaign: "Campaign", options: argparse.Namespace) -> None:
    from filo2x.bench.pools import prepared_pool
    from filo2x.bench.study import Study

    def tell(message: str) -> None:
        if not options.quiet:
            common.say(message)

    todo, planned = len(campaign.missing), common.counted(len(campaign.jobs), "run")
    tell(f"{planned}: {len(campaign.jobs) - todo:,} in {options.results}, {todo:,} to go.")
    if not todo:
        return
    naming = Study([job.row(error="") for job in campaign.jobs])
    with prepared_pool(campaign, options.cores, options.scheduler, tell) as pool:
        for count, row in enumerate(campaign.run(pool), 1):
            what = f"{row.instance.name}, seed {row.seed}, {naming.name(row.setting)}"
            tell(f"[{count}/{todo}] {what}: {_outcome(row)}")


def _outcome(row: "Row") -> str:
    if row.cost is None:
        return f"failed: {row.error}"
    gap = "" if row.gap is None else f" (gap {row.gap:.3f}%)"
    return f"cost {format_cost(row.cost)}{gap} in {row.wall_seconds:.2f} s"
