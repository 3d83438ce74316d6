import math

import numpy as np
import pytest

from filo2x.model.sphere import on_sphere
from filo2x_reference.support.portable_math import asin


def test_the_arcsine_agrees_with_the_c_library():
    for x in [0.0, 1e-12, *np.linspace(0.001, 1, 500).tolist()]:
        assert asin(x) == pytest.approx(math.asin(x), rel=2e-14)
    assert asin(1.0000001) == pytest.approx(math.pi / 2)


def test_chords_between_the_points_are_those_of_the_haversine_formula():
    north, east = np.random.default_rng(0).uniform([[-1.57], [-3.2]], [[1.57], [6.3]], (2, 200))
    chords = np.linalg.norm(np.diff(on_sphere(north, east, 3.0)), axis=0)
    across = np.cos(north[1:]) * np.cos(north[:-1]) * np.sin(np.diff(east) / 2) ** 2
    assert chords == pytest.approx(6 * np.sqrt(np.sin(np.diff(north) / 2) ** 2 + across), abs=1e-13)


def test_east_and_north_are_seen_from_the_centre_even_across_the_date_line():
    x, y, z = on_sphere([0.7, 0.7, 0.701, 0.699], [3.141, -3.141, math.pi, math.pi], 1.0)
    assert x[0] < 0 < x[1]
    assert y[2:] == pytest.approx([0.001, -0.001], abs=1e-6)
    assert z == pytest.approx(1, abs=1e-6)
