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

from filo2x.backends import Backend
from filo2x.backends.abilities import (
    lacks_extended,
    lacks_limits,
    open_engine,
    require_limits,
    with_rules,
)
from filo2x.backends.protocol import MOST_LAG
from filo2x.errors import InputError, excerpt
from filo2x.formats.reading import Source, loaded
from filo2x.formats.spreadsheets.column_choices import pairs_of
from filo2x.model.fitting import SEARCH_TITLES, beyond_plain, fitted, require_solvable
from filo2x.model.instance import Instance, distances_of, part_of
from filo2x.model.options import (
    InputKeywords,
    InputOptions,
    takes_input_options,
)
from filo2x.model.ranges import require_whole
from filo2x.recording.reader import Recording
from filo2x.rules.rules import Rules, RulesSource
from filo2x.running.options import chosen_search, make_parameters
from filo2x.running.outcome import best_of
from filo2x.system.files import FilePath
from filo2x.verification import audit
from filo2x.verification.audit import Auditor, compare_run
from filo2x.verification.cases import Case, hard_cases
from filo2x.verification.components import compare_components
from filo2x.verification.limit_cases import limit_cases
from filo2x.verification.metric_cases import metric_cases
from filo2x.verification.mismatch import MismatchError, require_equal
from filo2x_reference.local_search.operators import OPERATORS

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
    rules: RulesSource | None = None,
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
        search: ``"paper"``, ``"shakes"`` or ``"extended"``. By default the first and the last,
            and ``shakes`` on some of the generated instances. A recording names its own.
        rules: Your own rules, as for ``solve``. A recording that was made with rules needs them.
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
    asked["rules"] = os.fspath(rules) if isinstance(rules, os.PathLike) else rules
    rules = None if rules is None else Rules.load(rules)
    if recording is not None:
        if instance is None:
            raise InputError("to audit a recording, give its instance too")
        if search is not None:
            raise InputError("a recording names its own search, so leave out search")
        asked |= {"recording": os.fspath(recording), "sample": sample}
        lines = _audit_recording(Recording(recording), instance, inputs, sample, seed, rules)
    else:
        chosen = with_rules(backend, rules)
        asked |= {"backend": chosen.name, "iterations": iterations, "lag": lag}
        usual = 60 if instance is None else 150
        lengths = (usual, usual // _SHORTER)
        if iterations is not None:
            lengths = (require_whole("iterations", iterations, 1, 10**7), iterations)
        lags = _LAGS if lag is None else (require_whole("lag", lag, 0, MOST_LAG),)
        if search is not None:
            search = make_parameters({"search": search}).search
            search = chosen_search({"search": search}, lacks_extended(chosen), rules is not None)
        if instance is None:
            if inputs.given().keys() - {"rounding", "capacity", "depot", "symmetrize"}:
                raise InputError("these options describe an instance, so give one")
            cases = [*hard_cases(seed), *metric_cases(seed)]
            cases = [each for case in cases for each in _under_searches(case, search, chosen)]
            if search in (None, "extended"):
                cases += [c for c in limit_cases(seed) if not lacks_limits(chosen, c.problem)]
        else:
            cases = _own_cases(loaded(instance, inputs), seed, search, chosen)
        if rules is not None:
            cases = [case for case in cases if case.parameters().search != "shakes"]
        lines = _compare_backend(chosen, cases, lengths, seed, lags, asked, rules)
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
    if search is None and beyond_plain(instance):
        require_limits(backend, fitted(instance, "extended").problem())
        search = "extended"
    for case in _under_searches(Case(name, instance.problem()), search, backend):
        problem = fitted(instance, case.parameters().search).problem()
        require_limits(backend, problem)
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


def _under_searches(case: Case, search: str | None, backend: Backend) -> list[Case]:
    """By default ``shakes`` runs if the case is made for it, or if the backend has no other."""
    if search is not None:
        searches = [search]
    elif lacks_extended(backend):
        searches = ["paper", "shakes"]
    elif case.parameters().search == "shakes":
        searches = ["paper", "extended", "shakes"]
    else:
        searches = ["paper", "extended"]
    return [case.under({"search": name}) for name in searches]


def _compare_backend(
    backend: Backend,
    cases: list[Case],
    lengths: tuple[int, int],
    seed: int,
    lags: tuple[int, ...],
    options: dict[str, Any],
    rules: Rules | None,
) -> Iterator[str]:
    """``options`` is narrowed to the run under way, for the command that repeats a mismatch."""
    occurred: Counter[str] = Counter()
    expected: dict[str, None] = {}
    backend.prepare()
    for case in cases:
        parameters = case.parameters(seed=seed)
        search = options["search"] = parameters.search
        iterations = options["iterations"] = lengths[search == "extended"]
        parameters = replace(parameters, iterations=iterations)
        expected |= dict.fromkeys(EXTENDED_EVENTS if search == "extended" else EVENTS)
        name = f"{case.name}, {SEARCH_TITLES[search]}"
        auditor, changes = Auditor(case.problem, parameters, rules), 0
        try:
            engine = open_engine(backend, case.problem, parameters, 2)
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
    rules: Rules | None,
) -> Iterator[str]:
    if sample != "all":
        require_whole("sample", sample, 0, 2**62)
    instance = recording.instance_from(source, inputs)
    if obstacle := recording.setup.obstacle():
        raise InputError(f"it can be replayed but not audited, as {obstacle}", recording.path)
    of_rules = _compared_rules(recording, rules)
    count = sum(1 for _ in recording)
    wanted = count if isinstance(sample, str) else min(sample, count)
    chosen = (
        range(count) if wanted == count else set(random.Random(seed).sample(range(count), wanted))
    )
    yield f"{recording.path}: {count:,} changes, with the right instance and a feasible start"
    release = f" of filo2x {recording.setup.release}" if recording.setup.release else ""
    yield f"it was made by {SEARCH_TITLES[recording.setup.search]}{release}"
    if of_rules:
        yield of_rules
    if not recording.is_whole:
        yield "the recording is cut short; those are its whole changes"
    auditor = Auditor(instance.problem(), recording.parameters(), rules)
    solver = auditor.audit(recording.start, recording, chosen.__contains__, recording.budget)
    if recording.is_whole:
        require_equal("synchronisation", "finished", solver.summary().finished, True)
    initial = recording.start if recording.setup.from_initial else None
    routes = best_of(instance, solver.best_routes(), initial)
    yield (
        f"the reference redid all {count:,} synchronisations and regenerated {wanted:,} changes; "
        f"best cost {instance.cost(routes)}"
    )


def _compared_rules(recording: Recording, rules: Rules | None) -> str | None:
    """A recording holds no code, so the user must give the rules again."""
    recorded = recording.setup.rules
    if recorded is None:
        if rules is not None:
            raise InputError("it was made without rules, so leave out --rules", recording.path)
        return None
    name = excerpt(str(recorded["name"]))
    if rules is None:
        advice = "to audit it, give their file with --rules (rules= in Python)"
        raise InputError(f"it was made with the rules {name}: {advice}", recording.path)
    if rules.digest == recorded["digest"]:
        return f"it was made with the rules {name}, whose source is unchanged"
    return f"it was made with the rules {name}, but their source has changed since then"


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
