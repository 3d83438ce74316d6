"""Which search a setting has, and which stored setting it resumes."""

from collections.abc import Collection
from dataclasses import replace

from filo2x.backends.abilities import lacks_extended
from filo2x.bench.rows import Setting
from filo2x.running.options import chosen_search, make_parameters
from filo2x_reference.model.parameters import DEFAULT_SHAKES


def chosen(
    search: str | None, given: dict[str, float], backend: str, has_rules: bool = False
) -> str:
    """The search that ``solve`` runs for these options. It refuses and warns as ``solve`` does."""
    search = chosen_search({**given, "search": search}, lacks_extended(backend), has_rules)
    return make_parameters({**given, "search": search}).search


def as_stored(setting: Setting, stored: Collection[Setting]) -> Setting:
    """``--shakes 4`` and ``--search shakes`` are the same runs, so each resumes the other."""
    if setting in stored:
        return setting
    return next((other for other in stored if _in_full(other) == _in_full(setting)), setting)


def _in_full(setting: Setting) -> Setting:
    if setting.search != "shakes":
        return setting
    return replace(setting, parameters={"shakes": DEFAULT_SHAKES} | setting.parameters)
