"""The times of a route as cells of a table, in the user's own form of time."""

import datetime
import math
from typing import Any

from filo2x.model.clock import DAY, LAST_MINUTE, Clock, clock_of
from filo2x.model.instance import Instance
from filo2x.model.timetable import Visit

HEADINGS = ("opens", "closes", "arrival", "wait", "start", "departure")


class ClockTime(str):
    """Its text serves CSV and JSON. A workbook makes a real time of it."""

    minutes: float
    clock: Clock

    def in_excel(self) -> tuple[datetime.datetime | float, str]:
        """The cell's value, and its number format."""
        form = "h:mm AM/PM" if self.clock.hours == "12h" else "hh:mm"
        seconds = math.floor(self.minutes * 60 + 1e-4)
        if self.clock.day is not None:
            midnight = datetime.datetime.combine(self.clock.day, datetime.time())
            return midnight + datetime.timedelta(seconds=seconds), f"yyyy-mm-dd {form}"
        return seconds / 60 / DAY, form if self.minutes < DAY else "[h]:mm"


def tidy(figure: float) -> float | None:
    """Without the noise of floating point. None stands for infinity and for NaN."""
    if not math.isfinite(figure):
        return None
    figure = figure if abs(figure) >= 1e12 else float(f"{figure:.12g}")
    return int(figure) if figure.is_integer() else figure


def time_cell(instance: Instance, time: float) -> ClockTime | float | None:
    clock = clock_of(instance)
    if clock.hours is None or time > LAST_MINUTE:
        return tidy(time)
    cell = ClockTime(clock.text(time))
    cell.minutes, cell.clock = time, clock
    return cell


def wait_cell(instance: Instance, wait: float) -> float | None:
    return tidy(round(wait, 9 if instance.clock is None else 1))


def window_cells(instance: Instance, vertex: int) -> list[Any]:
    """An open end stays empty."""
    assert instance.windows is not None
    opens, closes = instance.windows[vertex].tolist()
    is_stated = opens > 0 or (instance.clock is None and closes < math.inf)
    return [time_cell(instance, opens) if is_stated else None, time_cell(instance, closes)]


def visit_cells(instance: Instance, vertex: int, visit: Visit) -> list[Any]:
    """Under ``HEADINGS``."""
    arrival, start, departure = (time_cell(instance, time) for time in visit[:3])
    wait = wait_cell(instance, visit.wait)
    return [*window_cells(instance, vertex), arrival, wait, start, departure]
