"""Routes on a map of the Pacific."""

import itertools
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import filo2x
from filo2x.formats.solutions.geojson import as_geojson, plan_from_json


def drawn(longitudes, latitudes):
    """The geometry of one route through all the places, which must also read back."""
    route = list(range(1, len(longitudes)))
    instance = filo2x.Instance(
        longitudes=longitudes, latitudes=latitudes, demands=[0] + [1] * len(route), capacity=9
    )
    text = as_geojson(instance, [route]).decode()
    assert plan_from_json(text, "r.geojson", instance).routes == [route]
    return json.loads(text)["features"][0]["geometry"]


@pytest.mark.parametrize("beyond", [-177, 183])
def test_a_leg_is_cut_where_it_crosses(beyond):
    assert drawn([179, beyond], [-16, -20]) == {
        "type": "MultiLineString",
        "coordinates": [
            [[179, -16], [180, -17]],
            [[-180, -17], [-177, -20], [-180, -17]],
            [[180, -17], [179, -16]],
        ],
    }


def test_a_depot_on_the_antimeridian_is_drawn_on_the_side_of_its_route():
    line = [[-180, 0], [-179, 1], [-180, 0]]
    assert drawn([180, -179], [0, 1]) == {"type": "LineString", "coordinates": line}


@given(
    st.lists(st.sampled_from([-180, -179, -90, 0, 1, 100, 180, 181, 359]), min_size=2, max_size=6)
)
def test_the_parts_join_up_and_take_the_short_way_round(longitudes):
    geometry = drawn(longitudes, list(range(len(longitudes))))
    parts = geometry["coordinates"]
    parts = [parts] if geometry["type"] == "LineString" else parts
    for one, two in itertools.pairwise(parts):
        assert abs(one[-1][0]) == 180
        assert two[0] == [-one[-1][0], one[-1][1]]
    assert all(len(part) > 1 and abs(east) <= 180 for part in parts for east, _ in part)
    width = sum(abs(a[0] - b[0]) for part in parts for a, b in itertools.pairwise(part))
    legs = itertools.pairwise([*longitudes, longitudes[0]])
    assert width == sum(min((a - b) % 360, (b - a) % 360) for a, b in legs)
