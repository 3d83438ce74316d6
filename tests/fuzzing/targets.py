"""Each reader on arbitrary bytes. Any exception but ``InputError`` is a fault.

A target returns whether it accepted the bytes.
"""

import contextlib
import json
import warnings

import numpy as np

import filo2x
from filo2x.formats.solutions.forms import read_routes, write_routes
from filo2x.model.checking import basic_faults
from filo2x.model.fitting import require_solvable
from filo2x.recording import layout
from filo2x.recording.reader import Recording
from filo2x_reference.model.metrics import costs_of

TOWN = filo2x.Instance(
    latitudes=[0, 1, 2, 3], longitudes=[0, 1, 0, 1], demands=[0, 1, 2, 3], capacity=5, ids="DABC"
)
_PLACES = {"id": ["D", "A", 7], "lat": [0, 1, 2], "lon": [0, 1, 0], "demand": [0, 1, 2]}
_ENDING = b"DEMAND_SECTION\n1 0\n3 2.5\n2 4\nDEPOT_SECTION\n1\n-1\nEOF\n"
_BETWEEN_FRAMES = b"\xfe\xfd\xfc\xfb"


@contextlib.contextmanager
def _only_our_errors():
    """A warning of numpy's, as of an overflow, counts as a fault too."""
    with contextlib.suppress(filo2x.InputError), warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", filo2x.SolverWarning)
        yield


def instance(content, path):
    path.write_bytes(content)
    with _only_our_errors():
        depot_at = (1, 2) if len(content) % 5 == 0 and content not in seeds(instance) else None
        _use(filo2x.read(path, capacity=9, symmetrize=len(content) % 2 == 0, depot_at=depot_at))
        return True
    return False


def matrix(content, path):
    path.write_bytes(content)
    with _only_our_errors():
        _use(
            filo2x.read(_PLACES, capacity=9, matrix=path, max_length=len(content) % 2 * 99 or None)
        )
        return True
    return False


def _use(found):
    routes = [[customer] for customer in range(1, found.customers + 1)]
    assert basic_faults(found, routes) == []
    assert len(filo2x.check(found, routes)) <= 2 * found.customers
    assert found.cost(routes) >= 0 <= costs_of(found.problem()).of_routes(routes) < 2**62
    assert np.isfinite(found.positions()).all()
    require_solvable(found)


def solution(content, path):
    path.write_bytes(content)
    with _only_our_errors():
        found = read_routes(path, TOWN)
        if not filo2x.check(TOWN, found.routes):
            found.agrees_with(TOWN.cost(found.routes))
        return True
    return False


def recording(content, path):
    """The bytes are the frames' contents. They get valid checksums, or nothing would pass."""
    pieces = enumerate(content.split(_BETWEEN_FRAMES))
    frames = [layout.frame(piece[:1] or b"C", number, piece[1:]) for number, piece in pieces]
    whole = layout.MAGIC + layout.WORD.pack(layout.VERSION) + b"".join(frames)
    path.write_bytes(whole[: -9 if len(content) % 7 == 0 else None])
    with _only_our_errors():
        result = filo2x.replay(TOWN, path, backend="reference")
        assert filo2x.check(TOWN, result.routes) == []
        with _only_our_errors():
            assert Recording(path).instance_from(path).customers == TOWN.customers
        return True
    return False


def seeds(target, folder=None):
    if target is instance:
        return [
            b"NAME : a\nTYPE : CVRP\nDIMENSION : 3\nVEHICLES : 2\nEDGE_WEIGHT_TYPE : GEO\n"
            b"CAPACITY : 9\nNODE_COORD_SECTION\n1 0 0 Hub\n2 3.5 4 A\n3 -1 2e1 B\n" + _ENDING,
            b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 5 6\n"
            + _ENDING,
            b"DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\n"
            b"EDGE_WEIGHT_SECTION\n0\n1.5 0\n2 3 0\n" + _ENDING,
            b"EDGE_WEIGHT_SECTION\n0 1 2\n1 0 3\n2 4 0\n" + _ENDING,
            b'Title\nid,name,x,y,demand,type\n1,"a, b",0.5,1e3,2,shop\n2,Depot,0,0,,depot\n',
            b"name;lat;lon;demand;depot;capacity\nA;52,5;13,4;0;1;9\nTotal;51,25;2;1,5;0;\n",
            b"TYPE: DCVRP\nDISTANCE: 30.5\nSERVICE_TIME: 2.5\nEDGE_WEIGHT_SECTION\n"
            b"0 1 inf\n1 0 3\n99999 4 0\n" + _ENDING,
            b"name,demand,Depot,Mill,7\nDepot,0,0,9,31\nMill,2,,0,35\n7,3,,,0\n",
            b"id,x,y,load,capacity,service,max_length,vehicles\n,km,km,kg,t,km,km,\n"
            b"Depot,0,0,0,0.009,,18,2\nA,3,4,2,,5,,\nA,3,4,1,,5,,\n",
            b'{"name": "a", "origin": {"lng": 2, "lat": 1}, "vehicle_capacity": [9, 9], '
            b'"deliveries": [{"id": "p", "point": {"lng": 2.1, "lat": 1.5}, "size": 4}]}',
            b'[{"id": 0, "x": 0, "y": 0}, {"id": 1, "x": 3, "y": 4, "demand": [2]}]',
        ]
    if target is matrix:
        points = [{"location": [0, 0]}, {"location": [1, 1]}, {"location": [0, 2]}]
        table = {"code": "Ok", "durations": [[0, 1, None], [2, 0, 3], [4, 5.5, 0]]}
        return [
            b"Minutes\n;7;D;A\nD;1,5;-;2\nA;3;4;-\n7;-;inf;6\n",
            b"0\n9 0\n31 35 0\n",
            b"from,to,km\nD,A,9\nA,7,3.5\n7,D,8\n",
            json.dumps(table | {"sources": points, "destinations": points}).encode(),
        ]
    if target is solution:
        for suffix in (".sol", ".csv", ".geojson"):
            write_routes(folder / f"seed{suffix}", TOWN, [[1, 2], [3]])
        return [
            b'{"routes": [[1, 2], [3]]}',
            *(p.read_bytes() for p in sorted(folder.glob("seed.*"))),
        ]
    filo2x.solve(TOWN, backend="reference", iterations=4, lag=1, record=folder / "a.rec")
    frames = [kind + text for kind, text, _ in Recording(folder / "a.rec")._frames()]
    later = b"H" + json.dumps(json.loads(frames[0][1:]) | {"search_revision": 99}).encode()
    return [_BETWEEN_FRAMES.join(parts) for parts in (frames, [later, *frames[1:]])]
