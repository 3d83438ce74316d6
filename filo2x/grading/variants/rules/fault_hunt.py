"""Variants of the fault hunt: four routines by the student's own rules, with a slip in each."""

from filo2x.grading.variants.questions import Given
from filo2x.grading.variants.rules.planting import Planted
from filo2x.grading.variants.rules.task import APART, Family, Rule, between, pick
from filo2x_reference.support.randomness import Random


def _touches(rule: Rule, rng: Random, size: int) -> Given:
    calls = [[rng.below(12) for _ in range(between(rng, 1, 7))] for _ in range(1 + 2 * size)]
    return {"touches": calls}


def _searches(rule: Rule, rng: Random, size: int) -> Given:
    searched = [[rng.below(4) for _ in range(between(rng, 1, 4))] for _ in range(2 + 4 * size)]
    return {"size": 4, "searched": searched, "improved": [not rng.below(9) for _ in searched]}


def _tour(rule: Rule, rng: Random, size: int) -> Given:
    stops = range(2 + 2 * size)
    demands = [pick(rng, (1, 1, 1, 2, 2, 3, 4, 5, 7, 9)) for _ in stops]
    return {"demands": demands, "legs": [between(rng, 1, 10) for _ in stops]}


def _verdicts(rule: Rule, rng: Random, size: int) -> Given:
    return {"verdicts": "".join(pick(rng, "DDRRRRRRRAAB") for _ in range(3 + 5 * size))}


_CACHED = Planted(
    signature="cached(touches: list[list[int]]) -> list[int]",
    marks=25,
    text="""A cache is a queue of customers, oldest first, and starts empty. Take the lists in \
`touches` in turn, each {way}, and pass over the depot, 0. Return the cache, {result}.

    - A customer in the cache moves {steps} places towards the newest end, or as far as it can.
    - Any other joins at the newest end. If the cache then holds more than {room}, one leaves: \
the oldest that has been touched fewer than {hits} times since it last joined. Joining is a touch.
    - After a list of {long} or more vertices, the {leaver} leaves, if the cache has \
two or more.""",
    choices={
        "way": ("from left to right", "from right to left"),
        "steps": range(2, 5),
        "result": ("oldest first", "newest first"),
        "room": range(5, 11),
        "leaver": ("oldest", "second oldest", "newest"),
        "hits": range(2, 6),
        "long": range(3, 8),
    },
    code={
        "from left to right": "vertices",
        "from right to left": "reversed(vertices)",
        "oldest": "0",
        "second oldest": "1",
        "newest": "-1",
        "oldest first": "cache",
        "newest first": "cache[::-1]",
    },
    body="""
        cache, hits = [], {{}}
        for vertices in touches:
            for vertex in {way}:
                if vertex == 0:
                    continue
                if vertex in cache:
                    at = cache.index(vertex)
                    cache.insert(min(at + {steps}, len(cache) - 1), cache.pop(at))
                    hits[vertex] += 1
                    continue
                cache.append(vertex)
                hits[vertex] = 1
                if len(cache) > {room}:
                    cold = [i for i in cache if hits[i] < {hits}]
                    cache.remove(cold[0])
            if len(vertices) >= {long} and len(cache) > 1:
                del cache[{leaver}]
        return {result}""",
    synonyms="cache/queue/recent hits/count/uses vertex/v/stop at/place/old cold/rare/weak",
    case=_touches,
)
_WIDENED = Planted(
    signature="widened(size: int, searched: list[list[int]], improved: list[bool]) -> list[int]",
    marks=25,
    text="""Each of `size` vertices has a γ in percent, at first {base}, no failures, and a \
patience of {patience}. Iteration n searched the vertices `searched[n]`, where a repeat counts \
once and the depot, 0, not at all. Return the γ of all vertices at the end.

    - If `improved[n]`, each of them gets back its first patience and has no failures, and its γ \
falls by {fall}, but not below {base}.
    - Otherwise each has one more failure. If its failures reach its patience, they start again \
from none, its patience grows by one, and its γ is doubled and then raised by {bonus}, but not \
above {most}.""",
    choices={
        "base": range(5, 13),
        "patience": (1, 2, 3),
        "fall": range(10, 35, 5),
        "bonus": range(1, 8),
        "most": range(70, 105, 5),
    },
    body="""
        gamma, failures, patience = [{base}] * size, [0] * size, [{patience}] * size
        for vertices, better in zip(searched, improved):
            for at, i in enumerate(vertices):
                if i == 0 or vertices.index(i) < at:
                    continue
                if better:
                    gamma[i] = max(gamma[i] - {fall}, {base})
                    failures[i] = 0
                    patience[i] = {patience}
                    continue
                failures[i] += 1
                if failures[i] >= patience[i]:
                    failures[i] = 0
                    patience[i] += 1
                    gamma[i] = min(2 * gamma[i] + {bonus}, {most})
        return gamma""",
    synonyms="gamma/share/width failures/misses/fails patience/limit/wait i/v/vertex at/n/k",
    case=_searches,
)
_CUT = Planted(
    signature="cut(demands: list[int], legs: list[int]) -> list[list[int]]",
    marks=25,
    text="""Cut a tour through customers 1, 2, and so on into routes, and return them in order. \
Customer i has the demand `demands[i - 1]`, and the leg that leads to it costs `legs[i - 1]`. \
There is at least one customer.

    - A customer starts a new route if the present one would carry more than {capacity} with it, \
or has {most} customers already.
    - It also does if its leg costs {far} or more and the present route has at least {least} \
customers.
    - At the end, if the last route carries less than {light}, it is added to the end of the one \
before, provided that there is one and that they carry at most {capacity} + {slack} together.""",
    choices={
        "capacity": range(11, 19),
        "most": range(4, 7),
        "far": range(7, 11),
        "least": (2, 3),
        "light": range(4, 9),
        "slack": range(1, 5),
    },
    body="""
        routes, loads = [[1]], [demands[0]]
        for customer in range(2, len(demands) + 1):
            demand, leg = demands[customer - 1], legs[customer - 1]
            full = loads[-1] + demand > {capacity} or len(routes[-1]) >= {most}
            far = leg >= {far} and len(routes[-1]) >= {least}
            if full or far:
                routes.append([])
                loads.append(0)
            routes[-1].append(customer)
            loads[-1] += demand
        if len(routes) > 1 and loads[-1] < {light}:
            if loads[-2] + loads[-1] <= {capacity} + {slack}:
                last = routes.pop()
                routes[-1] += last
        return routes""",
    synonyms="routes/trips/cuts loads/carried/sums customer/i/stop full/spent far/remote",
    case=_tour,
)
_TEMPERATURES = Planted(
    signature="temperatures(verdicts: str) -> list[int]",
    marks=25,
    text="""Each letter is a change: D for discarded, R for rejected, A for accepted, and B for a \
new best. Return the temperature after each iteration. A discard is no iteration, and changes \
nothing. The temperature and the *mark* both start at {start}. In an iteration, in this order:

    - A new best sets the mark to the temperature.
    - After {streak} rejections in a row, the temperature rises by {rise}, but not above the \
mark, and the count of rejections starts again.
    - If the number of the iteration, counting from 1, is a multiple of {period}, the temperature \
falls to {percent}% of itself, rounded down, but not below {floor}.""",
    choices={
        "start": range(80, 130, 5),
        "streak": (3, 4, 5),
        "rise": range(6, 16, 2),
        "period": (2, 3, 4),
        "percent": range(65, 90, 5),
        "floor": range(25, 45, 5),
    },
    body="""
        temperature = mark = {start}
        iterations, streak, readings = 0, 0, []
        for verdict in verdicts:
            if verdict == "D":
                continue
            iterations += 1
            streak += 1
            if verdict == "A" or verdict == "B":
                streak = 0
            if verdict == "B":
                mark = temperature
            if streak >= {streak}:
                temperature = min(temperature + {rise}, mark)
                streak = 0
            if iterations % {period} == 0:
                temperature = max(temperature * {percent} // 100, {floor})
            readings.append(temperature)
        return readings""",
    synonyms="temperature/heat/level mark/peak/cap streak/run/refused iterations/n/done",
    case=_verdicts,
)
FAMILY = Family(
    title="Four faults of your own",
    hours=3,
    introduction="""It follows notebook 9 of the course.

`submission.py` holds four routines of a search, and each has one slip: a wrong operator or index, \
or a line that is lost or out of place. Each is right on most inputs, the examples below among \
them. Mend them, so that they keep these rules on every input.

The check says only whether a routine is right, and not where it fails. So do as the notebook \
does: write a naive twin from the rule, run both on random inputs, and shrink one on which they \
differ.""",
    in_project=APART,
    tasks=[_CACHED, _WIDENED, _CUT, _TEMPERATURES],
    sealed=True,
)
