"""Two digests of a rule: one tells people that it has changed, and one names its machine code."""

import hashlib
import inspect
import secrets
import textwrap
import tokenize
from collections.abc import Callable, Iterable
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from filo2x.rules.reach import Copier, is_users

_SCALARS = (bool, int, float, complex, str, bytes, type(None), range, np.generic)


def source_digest(rules: dict[str, Any]) -> str:
    """Of the text of each rule and its helpers, and the values of their constants.

    It is the same on every machine, and whether the rules come from a file or a module.
    """
    return _digest(
        f"{role} {_described(value, _source, _by_name)}"
        for role, rule in rules.items()
        for value in _reached(rule)
    )


def code_digest(rule: Any) -> tuple[str, bool]:
    """Of the code that is loaded, which a file may no longer hold. Also: can it be cached?

    It cannot if the rule uses an object of which we could miss a change.
    """
    unknown: list[object] = []

    def unique(value: object) -> str:
        unknown.append(value)
        return secrets.token_hex()

    digest = _digest(_described(value, _instructions, unique) for value in _reached(rule))
    return digest, not unknown


def _reached(rule: Any) -> list[Any]:
    copier = Copier()
    copier.copy(rule)
    return copier.reached


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256(repr(list(texts)).encode(errors="backslashreplace")).hexdigest()


def _described(
    value: Any, of_code: Callable[[CodeType], str], of_other: Callable[[Any], str]
) -> str:
    if isinstance(value, FunctionType) and is_users(value):
        return of_code(value.__code__)
    if isinstance(value, _SCALARS):
        return repr(value)
    if isinstance(value, np.ndarray):
        return f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, list | tuple | dict | set | frozenset):
        items = value.items() if isinstance(value, dict) else value
        parts = [_described(item, of_code, of_other) for item in items]
        names = getattr(value, "_fields", type(value).__name__)
        return f"{names} {sorted(parts) if isinstance(value, set | frozenset) else parts}"
    if isinstance(value, ModuleType | np.ufunc) or inspect.isroutine(value):
        return _by_name(value)
    return of_other(value)


def _by_name(value: Any) -> str:
    """An object's ``repr`` often holds its address, which differs from run to run."""
    if hasattr(value, "func") and hasattr(value, "keywords"):  # as from functools.partial
        return _described((value.func, value.args, value.keywords), _source, _by_name)
    name = getattr(value, "__name__", None)
    return f"{getattr(value, '__module__', '')}.{name}" if name else type(value).__name__


def _source(code: CodeType) -> str:
    try:
        return textwrap.dedent(inspect.getsource(code)).strip()
    except (OSError, SyntaxError, tokenize.TokenError):  # typed at a prompt, or edited since
        return _instructions(code)


def _instructions(code: CodeType) -> str:
    constants = [
        _instructions(constant) if isinstance(constant, CodeType) else repr(constant)
        for constant in code.co_consts
    ]
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_argcount
    return f"{code.co_code.hex()} {code.co_exceptiontable.hex()} {constants} {names}"
