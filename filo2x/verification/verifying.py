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

from filo2x.backends import Backend
from filo2x.backends.abilities import (
    lacks_extended,
    open_engine,
    with_rules,
)
from filo2x.backends.protocol import MOST_LAG
from filo2x.errors import InputError, excerpt
from filo2x.formats.reading import Source, loaded
from filo2x.formats.spreadsheets.column_choices import pairs_of
from filo2x.model.fitting import SEARCH_TITLES
from filo2x.model.instance import Instance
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
from filo2x.verification.calls import blaming, checked_component
from filo2x.verification.components import compare_components
from filo2x.verification.explaining import explained
from filo2x.verification.functions import FunctionBackend
from filo2x.verification.mismatch import MismatchError, require_equal
from filo2x.verification.shrinking import FailingCall
from filo2x.verification.stress_cases import MOST_ITERATIONS
from filo2x.verification.trials import Trial, generated_trials, narrowed, own_trials
from filo2x_reference.local_search.operators import OPERATORS
from filo2x_reference.model.rules import NO_RULES

USED_BY_A_RUN = (
    "solve calls only savings, route_estimate, minimize_routes and optimize: "
    "another component runs only if those call it"
)
EVENTS = (*(o.name for o in OPERATORS), audit.CHAIN, audit.ROUTEMIN, audit.WIDENING, audit.DISCARD)
EXTENDED_EVENTS = (audit.REPAIR, audit.DISCARD)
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

    @property
    def case(self) -> FailingCall | None:
        """If a component differed, its call on the smallest case that was found to fail.

        It has ``instance``, ``problem``, ``parameters``, ``method`` and ``arguments``.
        """
        return None if self.mismatch is None else self.mismatch.failing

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
    component: str | None = None,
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
        instance: Above 1,000 customers, only the cheap components get all of it, and the rest a
            part. By default, generated ones.
        backend: The backend to check: a name, the path of a ``.py`` file, or an object.
        component: Check only this method of ``Engine``, or this operator, and make no runs.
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
        if component is not None:
            raise InputError("a recording is audited as a whole, so leave out component")
        if search is not None:
            raise InputError("a recording names its own search, so leave out search")
        asked |= {"recording": os.fspath(recording), "sample": sample}
        lines = _audit_recording(Recording(recording), instance, inputs, sample, seed, rules)
    else:
        chosen = with_rules(backend, rules)
        asked |= {"backend": backend, "component": component, "iterations": iterations, "lag": lag}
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
            trials = generated_trials(seed, search, chosen)
        else:
            trials = own_trials(loaded(instance, inputs), seed, search, chosen)
        if rules is not None:
            trials = [trial for trial in trials if trial.case.parameters().search != "shakes"]
        if component is not None:
            if iterations is not None or lag is not None:
                raise InputError("a component is checked with no run, so give no iterations or lag")
            trials = narrowed(trials, checked_component(component))
            if not trials:
                raise InputError(f"the search does not use {component} on this instance")
        lines = _compare_backend(chosen, trials, lengths, seed, lags, asked, rules)
    covered = []
    try:
        for line in lines:
            covered.append(line)
            if on_covered is not None:
                on_covered(line)
    except MismatchError as mismatch:
        return Verification(covered, mismatch, _command(instance, asked))
    return Verification(covered)


def verify_component(
    function: Callable[..., Any],
    component: str | None = None,
    instance: Instance | Source | None = None,
    *,
    search: str = "paper",
    seed: int = 0,
) -> Verification:
    """Compare one function of yours with a component of the reference.

    Args:
        function: It gets ``problem``, ``parameters``, and then the arguments of the method of
            ``filo2x.backends.Engine``. In place of an ``Edit``, it may return only the routes.
        component: A method's name, such as ``"savings"``, or an operator's, such as ``"2-opt"``.
            An operator's function gets no ``operator``. By default, the function's own name.
        instance: By default, generated ones with rounded distances in the plane and no limits.
        search: The search whose component it is.
        seed: Selects the generated instances and the arguments.
    """
    if not callable(function):
        raise InputError("give your function first, and then the component's name")
    name = checked_component(component or str(getattr(function, "__name__", "")))
    backend = FunctionBackend(function, name)
    report = verify(instance, backend=backend, component=name, search=search, seed=seed)
    if report:
        return report
    where = "" if instance is None else f", {_in_python(instance)}"
    arguments = f"function, {name!r}{where}, search={search!r}, seed={seed}"
    return replace(report, command=f"filo2x.verify_component({arguments})")


def _compare_backend(
    backend: Backend,
    trials: list[Trial],
    lengths: tuple[int, int],
    seed: int,
    lags: tuple[int, ...],
    options: dict[str, Any],
    rules: Rules | None,
) -> Iterator[str]:
    """``options`` is narrowed to the run under way, for the command that repeats a mismatch."""
    occurred: Counter[str] = Counter()
    expected: dict[str, None] = {}
    most_customers = most_stops = 0
    backend.prepare()
    for trial in trials:
        problem, parameters = trial.case.problem, trial.case.parameters(seed=seed)
        search = options["search"] = parameters.search
        iterations, its_lags = lengths[search == "extended"], lags
        if trial.has_runs:
            options["iterations"] = iterations
            expected |= dict.fromkeys(EXTENDED_EVENTS if search == "extended" else EVENTS)
        if trial.is_brief:
            iterations, its_lags = min(iterations, MOST_ITERATIONS[search]), lags[-1:]
        parameters = replace(parameters, iterations=iterations)
        name = f"{trial.case.name}, {SEARCH_TITLES[search]}"
        auditor, changes = Auditor(problem, parameters, rules), 0
        try:
            with blaming("open"):
                engine = open_engine(backend, problem, parameters, 2)
            start = compare_components(auditor.engine, engine, problem, seed, trial.components)
            for lag in its_lags if trial.has_runs else ():
                options["lag"] = lag
                with blaming("a run"):
                    changes += compare_run(auditor, engine, start, 2, lag)
        except MismatchError as first:
            mismatch = explained(first, problem, parameters, backend, rules or NO_RULES)
            mismatch.what += f" ({name})"
            raise mismatch from mismatch.__cause__
        occurred += auditor.occurred
        most_customers = max(most_customers, problem.size - 1)
        most_stops = max([most_stops, *map(len, start)])
        if trial.has_runs:
            runs = f"{iterations} iterations on 2 solvers at lag {', '.join(map(str, its_lags))}"
            yield f"{name}: every component, and all {changes:,} changes of {runs}"
        else:
            yield f"{name}: {', '.join(trial.components)} on {problem.size - 1:,} customers"
    yield f"sizes: up to {most_customers:,} customers, and routes of up to {most_stops:,} stops"
    yield USED_BY_A_RUN
    if expected:
        yield _occurrences(expected, occurred)


def _occurrences(expected: dict[str, None], occurred: Counter[str]) -> str:
    operators = {operator.name for operator in OPERATORS}
    named = [f"all {len(operators)} operators"] if operators <= expected.keys() else []
    named += [event for event in expected if event not in operators]
    missing = [event for event in expected if not occurred[event]]
    return (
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


def _in_python(instance: Instance | Source) -> str:
    return repr(os.fspath(instance)) if isinstance(instance, str | os.PathLike) else "instance"


def _command(instance: Instance | Source | None, options: dict[str, Any]) -> str:
    given = {name: v for name, v in options.items() if v is not None and v is not False}
    objects = [name for name in ("backend", "rules") if not isinstance(given.get(name, ""), str)]
    if objects or not isinstance(instance, str | os.PathLike | None):
        arguments = [] if instance is None else [_in_python(instance)]
        arguments += [f"{k}={k if k in objects else repr(v)}" for k, v in given.items()]
        return f"filo2x.verify({', '.join(arguments)})"
    words = ["filo2x", "verify"]
    flags = {f"--{name.replace('_', '-')}": value for name, value in given.items()}
    words += [flag if value is True else f"{flag}={value}" for flag, value in flags.items()]
    if instance is not None:
        path = os.fspath(instance)
        words += ["--", path] if path.startswith("-") else [path]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
