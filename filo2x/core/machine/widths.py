"""How many numbers the vector code handles at once."""

from filo2x.core.machine.target import FOR_A_PAGE

WIDTH = 8
"""How many numbers a value of ``lanes.py`` has."""
LANES = 16
"""How many places a filter of ``vectors.py`` tests at once."""
REACH = 4
"""A window runs from this many vertices before its centre to as many after."""


def _native_lanes() -> int:
    if FOR_A_PAGE:
        return 4
    from numba.core.registry import cpu_target

    features = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
    return 16 if "+avx512f" in features else 8 if "+avx" in features else 4


NATIVE = _native_lanes()
"""How many lanes one register of the target has."""
