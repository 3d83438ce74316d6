"""Which search ``solve`` runs, and that its result and its recording say so."""

from dataclasses import replace

import pytest

import filo2x
from filo2x import conformance
from filo2x.backends.compiled import NumbaBackend
from filo2x.backends.reference import ReferenceBackend
from filo2x.conformance.base import TINY
from filo2x.recording.reader import Recording
from filo2x_reference.model.problem import LIMITS, limits_used
from filo2x_reference.shaking.ruin import random_walk

BRIEF = {"solvers": 1, "iterations": 2, "routemin_iterations": 0}


class Foreign:
    """Another package's backend, as written for filo2x 0.1 or 0.2. It borrows a built-in one."""

    name = "foreign"

    def __init__(self, borrowed=NumbaBackend, **declared):
        self.borrowed, self.seen, self.limits_seen = borrowed(), [], set()
        vars(self).update(declared)

    def needs_compiling(self):
        return False

    def prepare(self):
        pass

    def open(self, problem, parameters, threads=1, control=None):
        self.seen.append((parameters.search, parameters.shakes, parameters.is_strongest))
        self.limits_seen.update(limits_used(problem))
        return self.borrowed.open(problem, parameters, threads, control)


@pytest.mark.parametrize(
    ("flags", "expected", "reason"),
    [
        ("", ("extended", None, 96), None),
        ("--cache-size 50", ("extended", None, 96), None),
        ("--search extended --far-neighbors 7", ("extended", None, 7), None),
        ("--search paper", ("paper", 1, 0), None),
        ("--search paper --shakes 1 --cache-size 51", ("paper", 1, 0), None),
        ("--search shakes --cache-size 51", ("shakes", 4, 96), None),
        ("--shakes 1 --cache-size 51", ("shakes", 1, 96), None),
        ("--search extended --shakes 2", ("shakes", 2, 96), None),
        ("--far-neighbors 7", ("shakes", 4, 7), "far_neighbors is given without a search"),
        ("--cache-size 51", ("shakes", 4, 96), "the extended search has no cache_size"),
        ("--search extended --omega-base 3", ("shakes", 4, 96), "has no omega_base"),
    ],
)
def test_the_result_and_the_recording_name_the_search_and_a_stand_in_warns(
    flags, expected, reason, cli, small_file, tmp_path
):
    path = tmp_path / "run.rec"
    done = cli("solve", small_file, "--iterations", 9, "--json", "--record", path, *flags.split())
    recorded = Recording(path).setup.parameters
    assert (recorded["search"], recorded["shakes"], recorded["far_neighbors"]) == expected
    assert Recording(path).setup.release == filo2x.__version__
    assert done.json()["search"] == filo2x.replay(small_file, path).search == expected[0]
    assert done.err.count("warning:") == (0 if reason is None else 1)
    assert reason is None or f"{reason}. To choose it without a warning, give --search" in done.err


def test_the_warning_points_at_the_callers_line(small):
    with pytest.warns(filo2x.SolverWarning) as caught:
        filo2x.solve(small, cache_size=51, **BRIEF)
    assert [warning.filename for warning in caught] == [__file__]


def test_the_papers_search_refuses_a_second_shake(cli, small_file):
    done = cli("solve", small_file, "--search", "paper", "--shakes", 2)
    assert done.code == 2
    assert "shakes must be 1 in the paper's search, not 2" in done.err


def test_on_a_small_instance_the_paper_takes_the_steps_of_one_shake():
    instance, options = filo2x.generate(300, seed=1), {"solvers": 1, "iterations": 200}
    paper = filo2x.solve(instance, search="paper", **options).routes
    assert paper == filo2x.solve(instance, shakes=1, **options).routes
    assert paper != filo2x.solve(instance, shakes=4, **options).routes


@pytest.mark.parametrize(
    ("searches", "search", "seen"),
    [
        ((), "shakes", ("extended", 4, False)),
        (("paper", "extended"), "shakes", ("extended", 4, False)),
        (("paper", "extended"), "extended", ("extended", None, True)),
        (("paper", "shakes", "extended"), "shakes", ("shakes", 4, False)),
    ],
)
@pytest.mark.filterwarnings("error::filo2x.SolverWarning")
@pytest.mark.parametrize("borrowed", [NumbaBackend, ReferenceBackend])
def test_a_backend_is_told_the_search_in_the_words_that_it_knows(
    searches, search, seen, borrowed, tmp_path
):
    instance, paths = filo2x.generate(9, route_length=3), [tmp_path / "a.rec", tmp_path / "b.rec"]
    backend = Foreign(borrowed, searches=searches)
    result = filo2x.solve(instance, backend=backend, search=search, record=paths[0], **BRIEF)
    filo2x.solve(instance, search=search, record=paths[1], **BRIEF)
    assert (backend.seen, result.search) == ([seen], search)
    theirs, ours = ([replace(c, clock=0) for c, _ in Recording(path)] for path in paths)
    assert theirs == ours


def test_shakes_stands_in_on_a_backend_that_lacks_the_extended_search(small):
    with pytest.warns(filo2x.SolverWarning, match="foreign backend does not declare the extended"):
        assert filo2x.solve(small, backend=Foreign(), **BRIEF).search == "shakes"


def test_shakes_stands_in_for_plug_ins(small):
    plugins = filo2x.Plugins(ruin=random_walk)
    with pytest.warns(filo2x.SolverWarning, match="the extended search takes no plug-ins"):
        result = filo2x.solve(small, backend="reference", plugins=plugins, **BRIEF)
    assert result.search == "shakes"


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ({}, "the extended search"),
        ({"searches": ("extended",), "limits": ("vehicles",)}, "the limit open_routes"),
    ],
)
def test_a_backend_that_lacks_the_search_or_a_limit_replays_from_the_verdicts(
    declared, cause, small, tmp_path
):
    path, backend = tmp_path / "run.rec", Foreign(**declared)
    result = filo2x.solve(small, open_routes=True, record=path, **BRIEF)
    with pytest.warns(filo2x.SolverWarning, match=f"the foreign backend does not declare {cause}"):
        assert filo2x.replay(small, path, backend=backend).routes == result.routes
    assert backend.seen == []


def test_a_problem_lists_the_limits_that_it_uses():
    assert limits_used(TINY) == []
    limited = replace(TINY, max_length=0, service_times=[0] * 6, open_routes=True)
    assert limits_used(limited) == ["max_length", "service_times", "open_routes"]
    assert NumbaBackend.limits == ReferenceBackend.limits == LIMITS


@pytest.mark.parametrize("command", [filo2x.solve, filo2x.verify])
def test_a_limit_that_the_backend_does_not_declare_is_refused(command, small):
    backend = Foreign(searches=("extended",), limits=("vehicles",))
    with pytest.raises(filo2x.InputError, match="does not declare the limit open_routes, which"):
        command(small, backend=backend, open_routes=True, iterations=1)
    assert backend.seen == []


def test_a_backend_of_0_2_knows_the_limits_of_0_2(small):
    backend = Foreign(searches=("paper", "extended"))
    filo2x.solve(small, backend=backend, open_routes=True, max_length=9000, vehicles=20, **BRIEF)
    with pytest.raises(filo2x.InputError, match="does not declare the limit max_stops"):
        filo2x.solve(small, backend=backend, max_stops=4, **BRIEF)
    assert backend.limits_seen == {"open_routes", "max_length", "vehicles"}


def test_the_shared_tests_skip_a_limit_that_the_backend_does_not_declare():
    suite = conformance.BackendSuite()
    suite.backend = Foreign(searches=("extended",), limits=("vehicles",))
    suite.extended(replace(TINY, vehicles=3))
    with pytest.raises(pytest.skip.Exception, match="does not declare the limit open_routes"):
        suite.extended(replace(TINY, open_routes=True))
    assert suite.backend.limits_seen == {"vehicles"}


def test_verify_checks_the_search_that_is_named_or_warns_of_its_stand_in():
    instance, brief = filo2x.generate(4), {"iterations": 1, "lag": 0}
    named = filo2x.verify(instance, search="shakes", **brief)
    with pytest.warns(filo2x.SolverWarning, match="foreign backend does not declare the extended"):
        stood_in = filo2x.verify(instance, backend=Foreign(), search="extended", **brief)
    assert named.ok
    assert named == stood_in
    assert [line.split(":")[0] for line in named.covered[:-3]] == [
        "generated-n5-s0, the shakes search"
    ]


@pytest.mark.slow
def test_verify_leaves_out_the_limits_that_the_backend_does_not_declare():
    backend = Foreign(searches=("extended",), limits=("vehicles",))
    assert filo2x.verify(backend=backend, search="extended", iterations=1, lag=0)
    assert backend.limits_seen == {"vehicles"}
