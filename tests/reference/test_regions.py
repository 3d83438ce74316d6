"""How many routes an elastic capacity allows."""

import pytest

from filo2x_reference.extended.regions import needed_by_regions


@pytest.mark.parametrize(
    ("loads", "pairs", "needed"),
    [
        ([100, 60] * 3, [(0, 1), (2, 3), (5, 4)], 6),
        ([100, 60] * 3, [(0, 1), (2, 3), (5, 4), (3, 0), (4, 2), (1, 5)], 5),
        ([100, 100], [(0, 1)], 3),
        ([55] * 10, [(n, n + 1) for n in range(9)], 10),
        ([100, 50, 0], [(0, 1)], 3),
    ],
    ids=["three towns", "one town", "no room to spare", "large demands", "no demand"],
)
def test_each_region_gets_the_routes_for_its_load(loads, pairs, needed):
    assert needed_by_regions(loads, pairs, 99.5) == needed
