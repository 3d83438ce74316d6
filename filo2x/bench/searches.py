"""Which search a setting has. Rows of the search of filo2x 0.1 name none, then as now."""

from collections.abc import Collection
from dataclasses import replace

from filo2x import backends
from filo2x.bench.rows import Setting
from filo2x.running.options import make_parameters, with_default_search
from filo2x_reference.model.parameters import FIRST_SHAKES, Parameters


def chosen(search: str | None, given: dict[str, float], backend: str) -> Parameters:
    """What ``solve`` makes of these options."""
    values = with_default_search({**given, "search": search})
    return backends.fitted(make_parameters(values), backend)


def name_in_rows(parameters: Parameters) -> str | None:
    is_named = parameters.search == "paper" or parameters.is_strongest
    return str(parameters.search) if is_named else None


def as_stored(setting: Setting, stored: Collection[Setting]) -> Setting:
    """``--shakes 4`` resumes a campaign that filo2x 0.1 ran with its default of four."""
    if setting.search is None and setting not in stored:
        rest = {n: v for n, v in setting.parameters.items() if (n, v) != ("shakes", FIRST_SHAKES)}
        if (earlier := replace(setting, parameters=rest)) in stored:
            return earlier
    return setting
