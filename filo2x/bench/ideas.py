"""``compare``: a campaign of rules against their baseline, from Python."""

import math
import os
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, overload

from tqdm import tqdm

from filo2x import InputError, Instance, PluginError, Rules
from filo2x.bench import baselines, searches
from filo2x.bench.campaign import Campaign, Plan
from filo2x.bench.comparison import Comparison, comparisons
from filo2x.bench.instances import gather_given
from filo2x.bench.pools import prepared_pool
from filo2x.bench.rows import Row, Setting, locked
from filo2x.bench.study import Study
from filo2x.model.ranges import require_number, require_whole
from filo2x.rules.rules import RulesSource
from filo2x.running.options import checked_team
from filo2x.system.files import FilePath

DEFAULT_SECONDS = 10
_DEFAULT_PAIRS = 10

Instances = Instance | FilePath | Iterable[Instance | FilePath]


def default_seeds(instances: int) -> list[int]:
    """Enough of them for a test of significance."""
    return list(range(math.ceil(_DEFAULT_PAIRS / instances)))


@overload
def compare(rules: RulesSource, instances: Instances, **options: Any) -> Comparison: ...
@overload
def compare(
    rules: list[Any] | tuple[RulesSource, ...], instances: Instances, **options: Any
) -> list[Comparison]: ...
def compare(
    rules: RulesSource | list[Any] | tuple[RulesSource, ...],
    instances: Instances,
    *,
    baseline: RulesSource | None = None,
    seeds: Iterable[int] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    search: str | None = None,
    solvers: int = 1,
    lag: int | None = None,
    backend: str = "numba",
    cores: int | None = None,
    scheduler: str | None = None,
    results: FilePath | None = None,
    quiet: bool = False,
    **parameters: float,
) -> Comparison | list[Comparison]:
    """Run rules and their baseline on the same instances and seeds, and test the difference.

    Args:
        rules: A ``filo2x.Rules``, or what ``Rules.load`` takes. A list of them gives a list of
            comparisons, which are corrected for their number.
        instances: ``Instance`` objects, ``.vrp`` files, folders of them, or names from the data
            sets. Six or more let the result speak of other instances like them.
        baseline: The rules to test against. By default the built-in ones.
        seeds: Such as ``range(5)``. By default as many as give ten pairs of runs.
        time_limit: Seconds for each run, compiling aside. By default 10, unless there are
            ``iterations``.
        iterations: For each run. Equal iterations do not charge a slow rule for its time.
        search: As for ``solve``.
        solvers: The threads of each run.
        lag: As for ``solve``.
        backend: The name of a backend.
        cores: For runs side by side. By default the usable cores.
        scheduler: The address of a Dask cluster to run on.
        results: A file that keeps the rows. Runs that it holds are not done again.
        quiet: Show no progress.
        **parameters: Parameters of the search, as for ``solve``.

    Raises:
        InputError: For a bad instance or option, or if a run with the built-in rules fails.
        PluginError: If a run with rules fails. Leaving it out would flatter them.
    """
    is_one = not isinstance(rules, list | tuple)
    ideas = [Rules.load(idea) for idea in (rules if isinstance(rules, list | tuple) else [rules])]
    rival = None if baseline is None else Rules.load(baseline)
    if time_limit is None and iterations is None:
        time_limit = DEFAULT_SECONDS
    solvers, lag = checked_team(solvers, lag)
    parameters = {k: v.item() if hasattr(v, "item") else v for k, v in parameters.items()}
    plain = Setting(
        program="filo2x",
        backend=backend,
        solvers=solvers,
        lag=lag,
        iterations=iterations and require_whole("iterations", iterations, 0, 2**31 - 1),
        time_limit=None
        if time_limit is None
        else require_number("time_limit", time_limit, 1e-3, 1e9),
        parameters=parameters,
        search=searches.chosen(search, parameters, backend, has_rules=True),
    )
    base = plain if rival is None else replace(plain, rules=rival.as_dict())
    settings = [replace(plain, rules=idea.as_dict()) for idea in ideas]
    if not settings or len({base, *settings}) <= len(settings):
        raise InputError("give one or more rules, which differ from each other and the baseline")
    if cores is not None:
        require_whole("cores", cores, 1, 10**6)
    sources = gather_given(
        [instances] if isinstance(instances, Instance | str | os.PathLike) else instances
    )
    plan = Plan(
        sources=sources,
        seeds=default_seeds(len(sources)) if seeds is None else _checked_seeds(seeds),
        settings=[base, *settings],
        rules=ideas if rival is None else [*ideas, rival],
    )
    with tempfile.TemporaryDirectory(prefix="filo2x-") as scratch:
        path = Path(results or Path(scratch, "rows.jsonl"))
        with locked(path):
            campaign = Campaign(plan, path, retry_failed=True)
            _finish(campaign, cores, scheduler, quiet)
    # In the plan's order, so that the comparisons come in the order of the rules.
    study = Study(campaign.rows(), None if rival is None else baselines.version_of(base.rules))
    found = comparisons(study)
    if not found:
        raise InputError("every solution costs 0, so there is no difference in per cent")
    return found[0] if is_one else found


def _checked_seeds(seeds: Iterable[int]) -> list[int]:
    listed = list(seeds) if isinstance(seeds, Iterable) else []
    if not listed:
        raise InputError(f"seeds must list some seeds, as range(5) does, not {seeds!r}")
    return list(dict.fromkeys(require_whole("a seed", seed, 0, 2**31 - 1) for seed in listed))


def _finish(campaign: Campaign, cores: int | None, scheduler: str | None, quiet: bool) -> None:
    if not campaign.missing:
        return
    with (
        tqdm(total=len(campaign.missing), unit="run", leave=False, disable=quiet) as bar,
        prepared_pool(campaign, cores, scheduler, tell=lambda message: None) as pool,
    ):
        for row in campaign.run(pool):
            if row.error is not None:
                raise _failure(row)
            bar.update()


def _failure(row: Row) -> Exception:
    place = f"on {row.instance.name} with seed {row.seed}: {row.error}"
    if row.setting.rules:
        return PluginError(f"the rules {row.setting.rules['name']} failed {place}")
    return InputError(f"the built-in rules failed {place}")
