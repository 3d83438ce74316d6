"""How much work the extended search does."""

import filo2x
from filo2x_reference.extended.tuning import TUNING, usual_iterations


def test_an_iteration_grows_with_the_instance_until_memory_is_slow():
    sizes = (101, 1001, 5001, 500_000, 500_001)
    assert [TUNING.work_on(size) for size in sizes] == [3675, 7500, 12675, 12675, 9075]


def test_a_small_instance_takes_fewer_iterations_unless_a_number_is_given():
    assert [usual_iterations(n) for n in (1, 50, 60, 80)] == [15_000, 15_625, 32_400, 100_000]
    small = filo2x.generate(5)
    assert filo2x.solve(small, solvers=1).iterations == 15_000
    assert filo2x.solve(small, solvers=1, iterations=30_000).iterations == 30_000
    assert filo2x.solve(small, solvers=1, vehicles=5).iterations == 100_000
