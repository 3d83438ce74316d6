"""Setting an attribute of an instance changes all of it, or none of it."""

import pytest

import filo2x

ROUTES = [[1, 2, 3]]


def row(**changes):
    points = [(0, 0), (1.4, 0), (3, 0), (6.2, 0)]
    given = {"coordinates": points, "demands": [0, 4, 4, 6], "capacity": 10}
    return filo2x.Instance(**given | changes)


def test_a_larger_capacity_reaches_the_check_and_the_search():
    instance = row()
    assert filo2x.check(instance, ROUTES)
    instance.capacity = 15
    instance.best_known = 12  # the user's own
    instance.vehicles = 1
    assert not filo2x.check(instance, ROUTES)
    assert (instance.problem().capacity, instance.best_known) == (15, 12)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("demands", [0, 1, 1, 1.5]),
        ("coordinates", [(0, 0), (0, 1), (0, 2), (0, 9)]),
        ("distances", [[0, 1, 2, 3], [1, 0, 5, 5], [2, 5, 0, 5], [3, 5, 5, 0]]),
        ("rounding", "round"),
        ("metric", "att"),
        ("speed", 2),
        ("max_length", 12.5),
        ("max_stops", 2),
        ("open_routes", True),
        ("service_times", 3),
        ("windows", [(0, 99), (20, 30), (0, 9), (0, 99)]),
        ("ids", "wxyz"),
    ],
)
def test_it_is_as_if_the_value_had_been_given_at_the_start(name, value):
    def facts(each):
        faults = filo2x.check(each, ROUTES)
        return each.cost(ROUTES), each.length(ROUTES[0]), faults, each.ids, repr(each.problem())

    instance, value = row(), list(value) if name == "ids" else value
    before = facts(instance)
    setattr(instance, name, value)
    assert facts(instance) == facts(row(**{name.replace("times", "time"): value})) != before


def test_a_bad_value_is_refused_and_changes_nothing():
    instance = row()
    with pytest.raises(filo2x.InputError, match="capacity"):
        instance.capacity = 5
    with pytest.raises(AttributeError, match="symmetrize"):
        instance.directed = True
    assert (instance.capacity, instance.directed) == (10, False)
