"""What ``verify`` covers, and its report."""

import os
import random
import shlex
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, Unpack

import numpy as np

from filo2x import backends
from filo2x.backends import Backend
from filo2x.backends.protocol import MOST_LAG
from filo2x.errors import InputError
from filo2x.formats.reading import Source, loaded
from filo2x.formats.spreadsheets.column_choices import pairs_of
from filo2x.model.fitting import beyond_plain, fitted, require_solvable
from filo2x.model.instance import Instance, distances_of, part_of
from filo2x.model.options import (
    InputKeywords,
    InputOptions,
    takes_input_options,
)
from filo2x.model.ranges import require_whole
from filo2x.recording.reader import Recording
from filo2x.running.outcome import best_of
from filo2x.system.files import FilePath
from filo2x.verification import audit
from filo2x.verification.audit import Auditor, compare_run
from filo2x.verification.cases import PAPER, STRONGEST, Case, hard_cases
from filo2x.verification.components import compare_components
from filo2x.verification.limit_cases import limit_cases
from filo2x.verification.metric_cases import metric_cases
from filo2x.verification.mismatch import MismatchError, require_equal
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.parameters import SEARCHES, Parameters

MOST_CUSTOMERS = 1000
EVENTS = (*(o.name for o in OPERATORS), audit.CHAIN, audit.ROUTEMIN, audit.WIDENING, audit.DISCARD)
EXTENDED_EVENTS = (audit.REPAIR, audit.SWAP_STAR, audit.DISCARD)
_LAGS = (0, 1, 7)
_SHORTER = 8
"""By default, runs of the extended search are so much shorter: each iteration tries many times."""


@dataclass(frozen=True)
class Verification:
    """What ``verify`` found. It is true if nothing differed, and prints as a report."""

    covered: list[str]
    """What was compared and found equal, a line each."""
    mismatch: MismatchError | None = None
    """The first difference, with ``change``, ``component``, ``what``, ``expected`` and ``got``."""
    command: str | None = None
    """A command that shows the mismatch again."""

    @property
    def ok(self) -> bool:
        return self.mismatch is None

    def __bool__(self) -> bool:
        return self.ok

    def verdict(self) -> str:
        if self.mismatch is None:
            return "verified: no difference from the reference"
        return f"MISMATCH at {self.mismatch}\nto reproduce: {self.command}"

    def __str__(self) -> str:
        return "\n".join([*self.covered, self.verdict()])


@takes_input_options
def verify(
    instance: Instance | Source | None = None,
    *,
    backend: str | Backend = "numba",
    search: str | None = None,
    iterations: int | None = None,
    seed: int = 0,
    lag: int | None = None,
    recording: FilePath | None = None,
    sample: int | Literal["all"] = 200,
    on_covered: Callable[[str], None] | None = None,
    **options: Unpack[InputKeywords],
) -> Verification:
    """Compare a backend with the reference, component by component and change by change.

    Args:
        instance: Above 1,000 customers, a part of it is used. By default, generated ones.
        backend: The backend to check.
        search: ``"paper"`` or ``"extended"``. By default both. A recording names its own.
        iterations: The length of each run. By default 150, or 60 on the generated instances,
            and an eighth of that under the extended search.
        seed: Selects the random streams, the generated instances, the part and the sample.
        lag: The lag of the run. By default there are three runs, at lags 0, 1 and 7.
        recording: Audit this recorded run on the whole instance, instead of a backend.
        sample: How many of the recording's changes to regenerate, or ``"all"``.
        on_covered: Called with each line of ``covered`` as soon as it is known.
        **options: The options of an input.
    """
    require_whole("seed", seed, 0, 2**62)
    inputs = InputOptions.of(options)
    asked: dict[str, Any] = {"seed": seed, **inputs.given()}
    asked["columns"] = ",".join(pairs_of(inputs.columns)) or None
    if recording is not None:
        if instance is None:
            raise InputError("to audit a recording, give its instance too")
        if search is not None:
            raise InputError("a recording names its own search, so leave out search")
        asked |= {"recording": os.fspath(recording), "sample": sample}
        lines = _audit_recording(Recording(recording), instance, inputs, sample, seed)
    else:
        chosen = backends.load(backend)
        asked |= {"backend": chosen.name, "iterations": iterations, "lag": lag}
        usual = 60 if instance is None else 150
        lengths = (usual, usual // _SHORTER)
        if iterations is not None:
            lengths = (require_whole("iterations", iterations, 1, 10**7), iterations)
        lags = _LAGS if lag is None else (require_whole("lag", lag, 0, MOST_LAG),)
        if instance is None:
            if inputs.given().keys() - {"rounding", "capacity", "depot", "symmetrize"}:
                raise InputError("these options describe an instance, so give one")
            cases = [*hard_cases(seed), *metric_cases(seed)]
            cases = [each for case in cases for each in _under_searches(case, search)]
            if search != "paper" and backends.fitted(Parameters(**STRONGEST), chosen).is_strongest:
                cases += limit_cases(seed)
        else:
            cases = _own_cases(loaded(instance, inputs), seed, search, chosen)
        lines = _compare_backend(chosen, cases, lengths, seed, lags, asked)
    covered = []
    try:
        for line in lines:
            covered.append(line)
            if on_covered is not None:
                on_covered(line)
    except MismatchError as mismatch:
        return Verification(covered, mismatch, _command(instance, asked))
    return Verification(covered)


def _own_cases(whole: Instance, seed: int, search: str | None, backend: Backend) -> list[Case]:
    """Unless it is asked for, the paper's search is left out where it cannot solve the instance."""
    require_solvable(whole)
    (name, instance), cases = _part(whole, seed), []
    search = search or ("extended" if beyond_plain(instance) else None)
    for case in _under_searches(Case(name, instance.problem()), search):
        chosen = backends.fitted(case.parameters(), backend)
        problem = fitted(instance, chosen.search, chosen.is_strongest).problem()
        cases.append(replace(case, problem=problem))
    return cases


def _part(instance: Instance, seed: int) -> tuple[str, Instance]:
    """The instance, or the depot and the customers nearest to a random one."""
    name = instance.name or "the instance"
    if instance.customers > MOST_CUSTOMERS:
        centre = 1 + int(random.Random(seed).random() * instance.customers)
        others = np.arange(1, instance.customers + 1)
        distances = distances_of(instance).between(np.full_like(others, centre), others)
        rows = np.append(0, np.sort(np.argsort(distances, kind="stable")[:MOST_CUSTOMERS]) + 1)
        name += (
            f", only the {MOST_CUSTOMERS:,} of {instance.customers:,} customers nearest to {centre}"
        )
        instance = part_of(instance, rows)
    return name, instance


def _under_searches(case: Case, search: str | None) -> list[Case]:
    """A case whose own settings choose the search of filo2x 0.1 is run under that too."""
    if search not in (None, *SEARCHES):
        raise InputError(f"search must be {' or '.join(SEARCHES)}, not {search!r}")
    cases = [case.under(PAPER), case.under(STRONGEST)]
    cases += [case] if case.parameters().search == "extended" else []
    return [each for each in cases if search in (None, each.parameters().search)]


def _search_name(parameters: Parameters) -> str:
    if parameters.search == "paper":
        return "the paper's search"
    return "the extended search" + ("" if parameters.is_strongest else " of 0.1")


def _compare_backend(
    backend: Backend,
    cases: list[Case],
    lengths: tuple[int, int],
    seed: int,
    lags: tuple[int, ...],
    options: dict[str, Any],
) -> Iterator[str]:
    """``options`` is narrowed to the run under way, for the command that repeats a mismatch."""
    occurred: Counter[str] = Counter()
    expected: dict[str, None] = {}
    backend.prepare()
    for case in cases:
        parameters = backends.fitted(case.parameters(seed=seed), backend)
        iterations = options["iterations"] = lengths[parameters.is_strongest]
        parameters = replace(parameters, iterations=iterations)
        expected |= dict.fromkeys(EXTENDED_EVENTS if parameters.is_strongest else EVENTS)
        name, options["search"] = f"{case.name}, {_search_name(parameters)}", str(parameters.search)
        auditor, changes = Auditor(case.problem, parameters), 0
        try:
            engine = backend.open(case.problem, parameters, 2)
            start = compare_components(auditor.engine, engine, case.problem, seed)
            for lag in lags:
                options["lag"] = lag
                changes += compare_run(auditor, engine, start, 2, lag)
        except MismatchError as mismatch:
            mismatch.what += f" ({name})"
            raise
        occurred += auditor.occurred
        runs = f"{iterations} iterations on 2 solvers at lag {', '.join(map(str, lags))}"
        yield f"{name}: every component, and all {changes:,} changes of {runs}"
    operators = {operator.name for operator in OPERATORS}
    named = [f"all {len(operators)} operators"] if operators <= expected.keys() else []
    named += [event for event in expected if event not in operators]
    missing = [event for event in expected if not occurred[event]]
    yield (
        f"did not occur, so not covered: {'; '.join(missing)}"
        if missing
        else f"occurred: {', '.join(named)}"
    )


def _audit_recording(
    recording: Recording,
    source: Instance | Source,
    inputs: InputOptions,
    sample: int | str,
    seed: int,
) -> Iterator[str]:
    if sample != "all":
        require_whole("sample", sample, 0, 2**62)
    instance = recording.instance_from(source, inputs)
    if obstacle := recording.setup.obstacle():
        raise InputError(f"it can be replayed but not audited, as {obstacle}", recording.path)
    count = sum(1 for _ in recording)
    wanted = count if isinstance(sample, str) else min(sample, count)
    chosen = (
        range(count) if wanted == count else set(random.Random(seed).sample(range(count), wanted))
    )
    yield f"{recording.path}: {count:,} changes, with the right instance and a feasible start"
    yield f"it was made by {_search_name(recording.parameters())}"
    if not recording.is_whole:
        yield "the recording is cut short; those are its whole changes"
    auditor = Auditor(instance.problem(), recording.parameters())
    solver = auditor.audit(recording.start, recording, chosen.__contains__, recording.budget)
    if recording.is_whole:
        require_equal("synchronisation", "finished", solver.summary().finished, True)
    initial = recording.start if recording.setup.from_initial else None
    routes = best_of(instance, solver.best_routes(), initial)
    yield (
        f"the reference redid all {count:,} synchronisations and regenerated {wanted:,} changes; "
        f"best cost {instance.cost(routes)}"
    )


def _command(instance: Instance | Source | None, options: dict[str, Any]) -> str:
    given = {name: v for name, v in options.items() if v is not None and v is not False}
    if instance is not None and not isinstance(instance, str | os.PathLike):
        return f"filo2x.verify(instance, {', '.join(f'{k}={v!r}' for k, v in given.items())})"
    words = ["filo2x", "verify"]
    flags = {f"--{name.replace('_', '-')}": value for name, value in given.items()}
    words += [flag if value is True else f"{flag}={value}" for flag, value in flags.items()]
    if instance is not None:
        path = os.fspath(instance)
        words += ["--", path] if path.startswith("-") else [path]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
