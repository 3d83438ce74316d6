"""The windows of a table's places, the working day, and how its costs become travel times."""

import math
import re
from dataclasses import dataclass, field, replace

import numpy as np

from filo2x.errors import InputError, label, warn
from filo2x.formats.spreadsheets.column_choices import OF_WINDOWS, Choices
from filo2x.formats.spreadsheets.heading_words import UNITS, Unit, converted
from filo2x.formats.spreadsheets.traits import MIXED_FLEET
from filo2x.formats.spreadsheets.unused_columns import column_of
from filo2x.formats.tables.depot_and_customers import Sites
from filo2x.formats.tables.place_rows import Places
from filo2x.formats.tables.vehicles import first_stated
from filo2x.formats.tables.window_times import times_in
from filo2x.formats.unused import Trait, without
from filo2x.model.arrays import Floats
from filo2x.model.clock import Clock, clock_of
from filo2x.model.instance import Instance

_MINUTE, _HOUR, _KM = UNITS["min"], UNITS["h"], UNITS["km"]
_SLOWEST, _FASTEST = 3, 200
"""In km/h. A speed beyond these was probably given in another unit."""


@dataclass(frozen=True)
class Schedule:
    unit: Unit | None
    """That of windows, service times and the limit on length."""
    speed: float | None
    windows: Floats | None = None
    clock: Clock = field(default_factory=Clock)


def schedule_of(
    tables: list[Places],
    sites: Sites,
    costs: Unit | None,
    on_earth: bool,
    speed: float | None,
    choices: Choices,
) -> Schedule:
    """The first table is that of the places. The others may give the working day."""
    stated = first_stated("speed", tables)
    if (times := times_in(tables, costs, choices)) is None:
        if stated and speed is None:
            trait = Trait("a speed", advice="Without time windows, only --speed is used")
            choices.leave(column_of(stated[1].sheet, stated[1].roles["speed"], trait, choices))
        return Schedule(costs if speed is None else _MINUTE if on_earth else None, speed)
    windows = np.vstack([np.full((int(sites.added), 2), math.nan), times.pairs[0]])
    for table, days in zip(tables[1:], times.pairs[1:], strict=True):
        _narrow(windows[sites.depot], table, days, choices)
    schedule = Schedule(times.unit, speed, windows, times.clock)
    if costs is None:
        if times.clock.hours and speed is None:
            cause = "the costs state no unit, and beside the time windows they are taken as minutes"
            warn(
                f"{cause} of travel: --speed gives the cost of one minute, as 1, or 60 for seconds"
            )
        return schedule
    unit = times.unit or _MINUTE
    if costs.kind == "time":
        return replace(schedule, speed=speed or (None if unit == costs else _per(unit, costs)))
    if on_earth:
        windows, unit = windows / _per(_MINUTE, unit), _MINUTE
    pace = 1.0 if on_earth else _per(_KM, costs) / _per(_HOUR, unit)  # of 1 km/h
    if speed is None and stated:
        is_in_miles = re.search(r"(?i)mph|mi(les)?\b", stated[1].heading("speed"))
        speed = converted(stated[0], UNITS["mi"] if is_in_miles else _KM, _KM) * pace
    how = "in km/h" if on_earth else f"in {costs.name} per {unit.name}: 40 km/h is {40 * pace:.4g}"
    if speed is None:
        names = [t.heading(role) for t in tables for role in OF_WINDOWS if role in t.roles]
        cause = f"the costs are in {costs.name}, so the time windows need driving times in --matrix"
        aside = without(",".join(dict.fromkeys(names)), "the windows")
        raise InputError(f"{cause}, or --speed {how}{aside}", tables[0].sheet.path)
    if not _SLOWEST <= speed / pace <= _FASTEST:
        warn(f"the speed is {speed / pace:,.1f} km/h, since --speed is {how}")
    return Schedule(unit, speed, windows, times.clock)


def _per(unit: Unit, part: Unit) -> float:
    return converted(1, unit, part)


def _narrow(day: Floats, table: Places, days: Floats, choices: Choices) -> None:
    """Vehicles are out only while both they and the depot work."""
    for side, name in enumerate(("opens", "closes")):
        if len(np.unique(days[:, side])) > 1:
            trait = MIXED_FLEET._replace(name="a mixed fleet, whose working hours differ")
            at = table.roles[name if name in table.roles else "window"]
            if (part := column_of(table.sheet, at, trait, choices)) not in choices.unused:
                choices.leave(part)
        elif len(days):
            day[side] = (np.fmin if side else np.fmax)(day[side], days[0, side])


def windows_in_words(instance: Instance, unit: Unit | None, costs: Unit | None) -> list[str]:
    """The account's line, if there are windows."""
    if (windows := instance.windows) is None:
        return []
    span = clock_of(instance).span
    timed = np.flatnonzero((windows[1:] != (0, math.inf)).any(axis=1)) + 1
    words = [f"{len(timed):,} of {instance.customers:,} customers"]
    words += [f"such as {label(instance.ids[at])} {span(*windows[at])}" for at in timed[:1]]
    words.append(f"the depot {span(*windows[0])}")
    if unit and not instance.clock:
        words.append(f"in {unit.name}")
    if instance.metric == "great-circle":
        words.append(f"driving at {instance.speed:g} km/h")
    elif instance.speed is None:
        words.append("travel takes as long as it costs")
    else:
        cost = f"{instance.speed:g} {costs.name}" if costs else f"a cost of {instance.speed:g}"
        words.append(f"driving {cost} in one {unit.name if unit else 'unit of time'}")
    return [f"windows: {', '.join(words)}"]
