"""An instance and a result at a glance. The size of each has a bound, whatever the instance."""

import math

from filo2x.display.drawer.svg import row
from filo2x.display.loads import amount
from filo2x.display.markup import Html, captioned, card, counted, facts, number, shortened
from filo2x.display.thumbnails import curve_image, map_image
from filo2x.display.timeline import timeline_picture
from filo2x.model.checking import in_brief
from filo2x.model.clock import clock_of
from filo2x.model.instance import Instance, loads_of
from filo2x.model.windows import ANY_TIME
from filo2x.result import Result

_UNROUNDED = ("euclidean", "great-circle", "matrix")
"""The other metrics have a rounding of their own."""
_ENDINGS = {"iterations": "", "time": ", until the time limit", "interrupt": ", until stopped"}


def instance_html(instance: Instance) -> Html:
    """A map of the instance, beside its size, demands and capacity."""
    estimated = " Places are estimated from the matrix." if instance.coordinates is None else ""
    picture = captioned(map_image(instance), f"The square is the depot.{estimated}")
    return card(shortened(instance.name) or "Instance", picture, facts(instance_facts(instance)))


def instance_facts(instance: Instance) -> list[tuple[str, object]]:
    demands, capacity = loads_of(instance).demands[1:], loads_of(instance).capacity
    total = int(demands.sum())
    rows: list[tuple[str, object]] = [
        ("Customers", number(instance.customers)),
        ("Capacity", amount(instance, capacity)),
    ]
    if instance.customers:
        low, high = amount(instance, int(demands.min())), amount(instance, int(demands.max()))
        rows += [
            ("Demands", f"{low} to {high}, in all {amount(instance, total)}"),
            ("Routes needed", f"at least {max(1, -(-total // capacity)):,}"),
        ]
    if instance.vehicles is not None:
        rows.append(("Vehicles", number(instance.vehicles)))
    if instance.max_length is not None:
        served = ", with service times" if instance.service_times is not None else ""
        if instance.windows is not None:
            served = ", with service and waiting times"
        rows.append(("Route length", f"at most {number(instance.max_length)}{served}"))
    if instance.max_stops is not None:
        rows.append(("Stops in a route", f"at most {number(instance.max_stops)}"))
    if instance.fewest_vehicles:
        rows.append(("Aim", "the fewest vehicles, and then the least cost"))
    if (windows := instance.windows) is not None:
        timed = int((windows[1:] != ANY_TIME).any(axis=1).sum())
        rows.append(("Windows", f"at {counted(timed, 'customer')}"))
        rows.append(("Working day", clock_of(instance).span(*windows[0].tolist())))
    if instance.service_times is not None and instance.customers:
        ends = (instance.service_times[1:].min(), instance.service_times[1:].max())
        spans = dict.fromkeys(clock_of(instance).duration(float(end)) for end in ends)
        rows.append(("Service time", " to ".join(spans)))
    if instance.speed is not None:
        unit = " km/h" if instance.metric in ("great-circle", "geo") else ""
        rows.append(("Speed", f"{number(instance.speed)}{unit}"))
    if instance.open_routes:
        rows.append(("Routes", "open"))
    distances: list[str] = [instance.metric]
    if instance.rounding == "round" and instance.metric in _UNROUNDED:
        distances.append("rounded")
    if instance.rounding == "dimacs":
        distances.append("cut off after one decimal")
    if instance.directed:
        distances.append("by direction")
    rows.append(("Distances", ", ".join(distances)))
    for line in instance.understood[1:]:
        if (parts := line.partition(": "))[0] in ("columns", "depot", "unused"):
            rows.append((parts[0].capitalize(), parts[2][:200]))
    return rows


def result_html(result: Result) -> Html:
    """A map of the routes, beside the run's figures and the curve of its best cost.

    With windows, a timeline follows.
    """
    instance = result.instance
    room = instance.capacity * len(result.routes)
    fill = f", {instance.demands.sum() / room:.0%} full" if room else ""
    if not result.within_fleet:
        fill += f"; more than the fleet of {instance.vehicles:,}"
    lag = "" if result.lag is None else f", lag {result.lag}"
    changes = result.iterations + result.discarded
    rows: list[tuple[str, object]] = [
        ("Cost", number(result.cost)),
        ("Routes", f"{len(result.routes):,}{fill}"),
        ("Iterations", f"{result.iterations:,}{_ENDINGS[result.stopped_by]}"),
        ("Discarded", f"{result.discarded:,} ({result.discarded / (changes or 1):.1%})"),
        ("Run", f"{counted(result.solvers, 'solver')}{lag}, {result.backend}, seed {result.seed}"),
        ("Seconds", f"{result.seconds['total']:,.1f}"),
    ]
    if instance.max_length is not None and result.routes:
        longest = f"{number(max(result.lengths))} of at most {number(instance.max_length)}"
        rows.insert(2, ("Longest route", longest))
    if faults := result.faults:
        rows.insert(0, ("Infeasible", in_brief(faults, 2)[:300]))
    points = [(float(n), cost) for n, _, cost in result.history if cost < math.inf]
    curve = curve_image(points) if result.iterations and points else ""
    name = shortened(instance.name)
    picture = map_image(instance, result.routes)
    timeline = ""
    if instance.windows is not None and result.routes:
        timeline = row([timeline_picture(instance, result.routes)])
    return card(f"Result for {name}" if name else "Result", picture, facts(rows), curve, timeline)
