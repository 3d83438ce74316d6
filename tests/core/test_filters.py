"""Short cuts of the core, against plain arithmetic, where whole runs seldom take them."""

import math
import random

import numpy as np
import pytest

from filo2x.core.assembly.search import Search, Workbench
from filo2x.core.machine.codegen import formulas
from filo2x.core.machine.formulas import Formula
from filo2x.core.machine.jit import entry, intrinsic
from filo2x.core.machine.structs import F32, I32, Buffer, Struct
from filo2x.core.model.neighbors import nearest_lists
from filo2x.core.shaking.roomy import Roomy, hosts_among, list_roomy
from filo2x_reference.model.parameters import Parameters
from filo2x_reference.model.problem import Problem
from filo2x_reference.support.control import Control

Floats, Ints = Buffer[F32], Buffer[I32]
FORMULAS = [
    Formula([((0, 0), (1, 0)), ((0, 1), (1, -1))], [(0, 1), (1, 0)]),
    Formula([((0, -4), (1, 4)), ((1, -3), (1, 2)), ((0, 3), (1, 1))], [(0, -3), (1, 4)]),
]


class Windows(Struct):
    x: Floats
    y: Floats
    edge: Floats
    centres: Ints
    masks: Ints


@intrinsic("formulas.negative_formulas", [FORMULAS, FORMULAS[::-1]])
def negative(x: Floats, y: Floats, edge: Floats, centres: Ints, masks: Ints, half: float) -> None:
    raise NotImplementedError


def run_filter(w: Windows) -> None:
    negative(w.x, w.y, w.edge, w.centres, w.masks, 0.5)


def is_negative(formula, w, centres):
    def point(place):
        return [axis.array[centres[place[0]] + place[1]] for axis in (w.x, w.y)]

    added = sum(round(math.dist(point(a), point(b))) for a, b in formula.added)
    return int(added < sum(w.edge.array[centres[end] + step] for end, step in formula.removed))


@pytest.mark.parametrize("lanes", [4, 8, 16])
def test_the_filter_of_moves_is_right_at_each_width_of_register(lanes, monkeypatch, tmp_path):
    monkeypatch.setenv("FILO2X_CACHE", str(tmp_path))
    monkeypatch.setattr(formulas, "NATIVE", lanes)
    rng, w, run = np.random.default_rng(lanes), Windows(), entry(run_filter)
    w.x, w.y, w.edge = (Buffer(rng.integers(0, 30, 100).astype(np.float32)) for _ in range(3))
    w.allocate(centres=2 * lanes, masks=2 * lanes)
    for _ in range(20):
        w.centres.array[:] = rng.integers(4, 90, 2 * lanes)
        run(w)
        pairs = w.centres.array.reshape(2, lanes).T
        bits = [[is_negative(formula, w, pair) for formula in FORMULAS] for pair in pairs]
        expected = [a + 2 * b for a, b in bits] + [b + 2 * a for a, b in bits]
        assert w.masks.array.tolist() == expected


@entry
def roomy_hosts(roomy: Roomy, customer: int, hosts: Windows) -> int:
    graph = roomy.layout.solution.graph
    hosts.centres[0] = customer
    list_roomy(roomy, hosts.centres, 1)
    return hosts_among(roomy, customer, graph.capacity - graph.points[customer].demand, hosts.masks)


def test_the_routes_with_room_that_hold_a_neighbour_are_found_among_ties():
    rng, size = random.Random(0), 120
    x, y = ([float(rng.randrange(6)) for _ in range(size)] for _ in range(2))
    demands = [0, *(rng.randint(1, 3) for _ in range(size - 1))]
    problem = Problem(x=x, y=y, demands=demands, capacity=6)
    search = Search(problem, Parameters(neighbors=30), 1, Control(), nearest_lists)
    routes = [[n, n + 1] for n in range(30, size, 2)]
    bench, hosts = Workbench(search, routes), Windows()
    bench.equip(search, 1.0)
    hosts.allocate(centres=1, masks=31)
    vertex, route_of = search.graph.vertex.array, bench.solution.route_of.array
    for customer in range(1, 30):
        near = set(search.neighbors.of(customer))
        expected = [
            route_of[vertex[route[0]]]
            for route in routes
            if near & set(route) and sum(demands[n] for n in (*route, customer)) <= 6
        ]
        count = roomy_hosts(bench.recreate.roomy, int(vertex[customer]), hosts)
        assert hosts.masks.array[:count].tolist() == expected
