"""Compiling a user's rules for the core."""

import contextlib
from types import FunctionType
from typing import Any

import numpy as np
from numba import types

from filo2x.backends.compile_errors import explained, refusal
from filo2x.backends.missing_builtins import MISSING_BUILTINS
from filo2x.core.machine import user_code
from filo2x.core.machine.exposed import ExposedType
from filo2x.core.shaking import view
from filo2x.rules.digests import code_digest
from filo2x.rules.reach import Copier, is_users
from filo2x.system.hushing import hushed
from filo2x_reference.model.rules import Rule, RuleSet
from filo2x_reference.shaking.rule_calls import failure

_VIEW = ExposedType("view", view.ATTRIBUTES, view.METHODS)
_ARGUMENTS = {
    "ruin": (_VIEW, types.int64, types.int64),
    "order": (_VIEW, types.int64),
    "tolerance": (types.float64,) * 4,
}
_NUMBERS = (types.Integer, types.Float, types.Boolean)
_KINDS = (
    (types.NoneType, "nothing"),
    (types.BaseTuple, "a tuple"),
    (types.List, "a list"),
    (types.BoundFunction, "a method without its brackets"),
)


def addresses_of(rules: RuleSet) -> dict[str, int]:
    """Each rule is compiled once, and then found in memory or on disk until it changes."""
    return {role: _address(role, rule) for role, rule in rules.given().items()}


def _address(role: str, rule: Rule) -> int:
    if not is_users(rule):
        raise refusal(role, rule, "it is not a plain function, made with def or lambda")
    digest, is_lasting = code_digest(rule)
    copies: list[FunctionType] = []

    def jitted(function: FunctionType) -> Any:
        function.__qualname__ += f"_{digest}"  # code from the cache must not meet its namesake
        copies.append(function)
        return user_code.jitted(function)

    copier = Copier(jitted, _as_constant)
    function = copier.copy(rule)
    for copy in copies:
        copy.__globals__.update(MISSING_BUILTINS | copy.__globals__)
    if copier.recursive is not None:
        cause = f"{copier.recursive.__name__} calls itself, which could crash: use a loop"
        raise refusal(role, rule, cause)

    def check() -> None:
        try:
            with hushed():
                returned = user_code.result_type(function, _ARGUMENTS[role])
        except Exception as error:
            functions = [value for value in copier.reached if is_users(value)]
            raise explained(role, rule, functions, error) from None
        _check_result(role, rule, returned)

    arguments = _ARGUMENTS["ruin" if role == "order" else role]  # the core calls both alike
    return user_code.address_of(function, role, arguments, digest, is_lasting, check)


def _as_constant(value: Any) -> Any:
    """numba takes no list from outside a function, but it takes an array."""
    if isinstance(value, list) and value:
        with contextlib.suppress(ValueError):  # rows of different lengths
            if (array := np.array(value)).dtype.kind in "bif":
                return array
    return value


def _check_result(role: str, rule: Rule, returned: Any) -> None:
    if role == "ruin":
        if returned != types.none:
            raise failure(role, rule, "must call view.remove and return nothing")
    elif not isinstance(getattr(returned, "type", returned), _NUMBERS):
        kind = next((name for each, name in _KINDS if isinstance(returned, each)), returned)
        raise failure(role, rule, f"must return a number, but it returns {kind}")
