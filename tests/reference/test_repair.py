"""How much work the extended search does, and when it gives up on a repair."""

from dataclasses import replace

import pytest

from filo2x.verification.cases import make_problem
from filo2x_reference.assembly.parts import Parts
from filo2x_reference.extended.iteration import RepairingState
from filo2x_reference.extended.repair import Repair
from filo2x_reference.extended.surroundings import Surroundings
from filo2x_reference.extended.tuning import TUNING
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.search import Search
from filo2x_reference.support.randomness import GENERATION, Random

LINE = make_problem([(10 * n, 0) for n in range(4)], [1, 1, 1], 2)


def overloaded(problem):
    """A repair, after customer 3 has left its own route for the full one."""
    search = Search(problem, Parameters(search="extended"))
    state = RepairingState(search, [[1, 2], [3]], Parts())
    repair = Repair(
        Surroundings(state.ledger, state.scales, state.tuning, Random(0, GENERATION, 0))
    )
    state.ledger.remove(3)
    state.ledger.insert(3, 2, 0)
    assert (state.ledger.cost, state.ledger.faults().excess.load) == (60, 1)
    return repair


def test_it_gives_up_once_the_expected_cost_is_beyond_the_margin():
    repair = overloaded(LINE)
    around = repair.around
    ceiling = 60 + around.prices.load / 2 - 8 * around.scales.edge
    assert repair.is_hopeless(ceiling - 0.01)
    assert not repair.is_hopeless(ceiling + 0.01)


@pytest.mark.parametrize(("vehicles", "is_hopeless"), [(2, True), (1, False)])
def test_it_goes_on_at_any_cost_if_a_surplus_route_is_gone(vehicles, is_hopeless):
    assert overloaded(replace(LINE, vehicles=vehicles)).is_hopeless(-1e9) == is_hopeless


def test_an_iteration_grows_with_the_instance_until_memory_is_slow():
    sizes = (101, 1001, 5001, 500_000, 500_001)
    assert [TUNING.work_on(size) for size in sizes] == [3675, 7500, 12675, 12675, 9075]
