"""The options of ``read``, applied to an instance that is made already."""

from typing import Any

import numpy as np

from filo2x.errors import InputError
from filo2x.formats.matrices.joining import ordered, rows_for
from filo2x.formats.matrices.reader import read_costs
from filo2x.formats.spreadsheets.column_choices import Choices
from filo2x.model.instance import Instance, ReleasedInstance, arguments_of, degrees_of
from filo2x.model.loads import checked_capacity, listed_vehicles
from filo2x.model.options import InputOptions
from filo2x.model.releases import is_old_reading


def amended(instance: Instance, options: InputOptions, choices: Choices) -> Instance:
    if options.strict and instance.unused:
        raise InputError(f"--strict refuses what was left unused: {', '.join(instance.unused)}")
    if is_old_reading() and instance._as_given is not None:
        instance = Instance(**arguments_of(instance, instance._as_given))
    if options.as_released:
        instance = _as_released(instance)
    changes: dict[str, Any] = {}
    if options.capacity is not None:
        if checked_capacity(options.capacity) != instance.capacity:
            cause = "the instance has a capacity; change it with instance.replace(capacity=)"
            raise InputError(cause)
        if (listed := listed_vehicles(options.capacity)) is not None:
            changes["vehicles"] = listed
    if options.demand is not None:
        raise InputError("the instance has demands; change them with instance.replace(demands=)")
    if options.depot_at is not None:
        raise InputError("the instance has a depot; depot_at= is for Instance(...) and for tables")
    if options.columns is not None and options.matrix is None:
        raise InputError("columns= is for a table, and this is an instance")
    if options.matrix is not None:
        costs = read_costs(options.matrix, len(instance.ids), choices, options.encoding)
        keys = [instance.ids, *([instance.names] if instance.names else [])]
        has_own_ids = not isinstance(instance.ids, range)
        rows = rows_for(costs, keys, degrees_of(instance), False, has_own_ids, {}).rows
        changes["distances"], _ = ordered(costs, rows, instance.ids)
        choices.leave(*costs.unused)
    if options.depot is not None and str(options.depot) != str(instance.ids[0]):
        changes["depot"] = options.depot
    if options.rounding not in (None, instance.rounding):
        changes["rounding"] = options.rounding
    if (
        options.symmetrize
        and not instance.symmetrize
        and (instance.directed or "distances" in changes)
    ):
        changes["symmetrize"] = True
    changes |= options.limits()
    return instance.replace(**changes) if changes else instance


def _as_released(instance: Instance) -> Instance:
    changes = {}
    if instance.distances is not None and instance._mirrored is not None:
        changes["distances"] = np.where(instance._mirrored, 0.0, instance.distances)
    return ReleasedInstance(**arguments_of(instance, changes))
