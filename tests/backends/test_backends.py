"""The shared tests, on each built-in backend."""

import pytest

import filo2x
from filo2x.backends.compiled import NumbaBackend
from filo2x.backends.mypyc import location
from filo2x.conformance import BackendSuite
from filo2x.conformance.equality import WHOLE_RUNS, EqualityTests
from filo2x.conformance.stress import StressTests
from filo2x.verification.cases import EXTENDED, Case, hard_cases, scattered
from filo2x.verification.limit_cases import limit_cases
from filo2x.verification.metric_cases import metric_cases

needs_mypyc = pytest.mark.skipif(not location().exists(), reason="run filo2x build-mypyc first")


class TestNumba(BackendSuite):
    backend = "numba"
    test_halves_long_routes_and_large_sizes_equal_the_reference = None  # see TestStress

    @pytest.mark.parametrize(
        ("lag", "search"),
        [
            pytest.param(*run, id=name, marks=[] if name == "extended" else pytest.mark.slow)
            for name, run in WHOLE_RUNS.items()
        ],
    )
    def test_whole_runs_equal_the_reference_and_reach_every_part(self, lag, search):
        """The quick tests have only the search that may change."""
        super().test_whole_runs_equal_the_reference_and_reach_every_part(lag, search)


@pytest.mark.slow
class TestStress(StressTests):
    backend = "numba"


@pytest.mark.slow
class TestNumbaWithLittleRoom(EqualityTests):
    """Scratch memory is reused at every chance, and the ring is as small as it can be."""

    backend = NumbaBackend(slots=1, slack=0)
    long_run = 600
    test_every_component_equals_the_reference = None
    test_whole_runs_equal_the_reference_and_reach_every_part = None


# At four addresses most moves cost nothing, so a few units of a huge load decide.
CLOSE_LOADS = Case(
    "loads that single precision cannot tell apart",
    scattered(0, 30, 2, (2**28, 2**28 + 9), 3 * 2**28 + 14),
    EXTENDED,
)


ELASTIC = [
    Case("long routes", scattered(0, 150, 1000, (1, 9), 200), EXTENDED),
    Case("long routes of large loads", scattered(0, 150, 9, (10**5, 10**5 + 9), 2**22), EXTENDED),
]


@pytest.mark.parametrize(
    "case",
    [*hard_cases(), *metric_cases(), *limit_cases(0, 40), CLOSE_LOADS, *ELASTIC],
    ids=lambda case: case.name,
)
def test_the_core_takes_the_same_steps_without_filters(case):
    """A filter that holds back a good move may need thousands of attempts to show."""
    parameters, states = case.under(EXTENDED).parameters(iterations=100), []
    for filters in (True, False):
        engine = NumbaBackend(filters=filters).open(case.problem, parameters)
        states.append(engine.optimize(engine.savings(), 1, 1)[0].state())
    assert states[0] == states[1]


@pytest.mark.slow
class TestReference(BackendSuite):
    backend = "reference"
    long_run = 12
    test_halves_long_routes_and_large_sizes_equal_the_reference = None
    # Its components are the reference's. Its threads are held to it by the long runs.
    test_every_component_equals_the_reference = None
    test_whole_runs_equal_the_reference_and_reach_every_part = None
    test_each_metric_equals_the_reference = None
    test_each_limit_equals_the_reference = None
    test_an_elastic_run_equals_the_reference = None
    test_rules_take_the_same_steps_as_on_the_reference = None


@needs_mypyc
class TestMypyc(BackendSuite):
    backend = "mypyc"
    long_run = 40
    test_halves_long_routes_and_large_sizes_equal_the_reference = None  # the reference's code


@pytest.mark.parametrize("backend", ["reference", pytest.param("mypyc", marks=needs_mypyc)])
def test_with_a_lag_any_backend_and_number_of_solvers_gives_the_same_routes(backend, small):
    options = {"iterations": 6, "routemin_iterations": 5, "lag": 2, "seed": 3}
    results = [
        filo2x.solve(small, backend=name, solvers=solvers, **options)
        for name in ("numba", backend)
        for solvers in (1, 2, 8)
    ]
    assert all(result.routes == results[0].routes for result in results)
    assert len({result.discarded for result in results}) == 1
