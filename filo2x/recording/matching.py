"""Reads an instance as it was read for a recorded run, and refuses any other."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from filo2x.errors import InputError, MissingCapacityError, MissingDepotError
from filo2x.formats.reading import Source, loaded
from filo2x.model.instance import Instance
from filo2x.model.options import LIMITS, OPTIONS, InputOptions, flag_of
from filo2x.model.releases import old_reading
from filo2x.recording.layout import fingerprint
from filo2x.system.files import FilePath
from filo2x.system.hushing import hushed


def recorded_instance(
    source: Instance | Source,
    given: InputOptions,
    recorded: dict[str, Any],
    path: FilePath,
    release: str | None,
) -> Instance:
    """A recording of release 0.1 or 0.2 is of that release's reading, where today's differs."""
    is_released = release == "0.1"
    options = _as_recorded(source, given, recorded, path, is_released)
    failure: InputError | None = None
    found = None
    attempts = [(options, False)]
    if release in ("0.1", "0.2"):
        attempts.insert(0, (replace(options, as_released=is_released), True))
    for attempt, is_old in attempts:
        try:
            with old_reading() if is_old else contextlib.nullcontext():
                for found in _readings(source, attempt, recorded):
                    if _matches(found, recorded):
                        fleet = found.vehicles if is_released else recorded.get("vehicles")
                        return found if fleet == found.vehicles else found.replace(vehicles=fleet)
        except InputError as error:
            failure = error
    if found is None:
        assert failure is not None
        raise failure
    hint = ". It was made with --matrix" if recorded.get("matrix") and given.matrix is None else ""
    raise InputError(
        f"it is a recording of another instance: of {recorded['name']!r} "
        f"({recorded['customers']} customers), and the data of {found.name!r} "
        f"({found.customers} customers) differ{hint}",
        path,
    )


def _as_recorded(
    source: Instance | Source,
    given: InputOptions,
    recorded: dict[str, Any],
    path: FilePath,
    is_released: bool,
) -> InputOptions:
    for name in ("rounding", *(name for name in LIMITS if name != "service_time")):
        own, kept, flag = getattr(given, name), recorded.get(name), flag_of(name)
        if own and own != kept and not (is_released and name == "vehicles"):
            how = f"with {flag} {kept}, not {own}" if kept else f"without {flag}"
            raise InputError(f"it was recorded {how}", path)
    names = list(LIMITS)
    if not isinstance(source, Instance):
        names += [name for name, option in OPTIONS.items() if option.is_recorded]
    kept = {name: recorded[name] for name in names if name in recorded}
    kept = {name: value for name, value in kept.items() if getattr(given, name) in (None, False)}
    symmetrize = given.symmetrize or bool(recorded.get("symmetrize"))
    return replace(given, rounding=recorded["rounding"], symmetrize=symmetrize, **kept)


def _readings(
    source: Instance | Source, options: InputOptions, recorded: dict[str, Any]
) -> Iterator[Instance]:
    instance, options = _loaded(source, options, recorded)
    yield instance
    if options.depot is None and recorded.get("depot") in set(map(str, instance.ids[1:])):
        # If the file marks its depot, it is simply another instance.
        with contextlib.suppress(InputError), hushed():
            instance = loaded(source, replace(options, depot=recorded["depot"]))
        yield instance


def _matches(instance: Instance, recorded: dict[str, Any]) -> bool:
    found = fingerprint(instance)
    return all(found[key] == recorded[key] for key in ("customers", "sha256"))


def _loaded(
    source: Instance | Source, options: InputOptions, recorded: dict[str, Any]
) -> tuple[Instance, InputOptions]:
    """The recording supplies a capacity or a depot only where the input has none."""
    try:
        return loaded(source, options), options
    except MissingCapacityError:
        return _loaded(source, replace(options, capacity=recorded["capacity"]), recorded)
    except MissingDepotError:
        if "depot" not in recorded:
            raise
        return _loaded(source, replace(options, depot=recorded["depot"]), recorded)
