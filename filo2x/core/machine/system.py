"""The clock, and waiting without holding a core, for kernels that run without the GIL."""

import ctypes
import sys
import time
from typing import Any

from llvmlite import ir

from filo2x.core.machine.jit import intrinsic, kernel
from filo2x.core.machine.pointers import call_address
from filo2x.core.machine.structs import BYTES, WORD, Buffer, Struct

_C_INT = ir.IntType(32)
_YIELDS_BEFORE_SLEEP = 2000
_WINDOWS_TICK = 1 / 64
"""``Sleep(1)`` lasts until the timer's next tick, and at times until the one after it."""


class System(Struct):
    """Addresses of C functions, passed as data so that cached code needs no linking.

    Each thread has its own, because ``reading`` is where the clock writes.
    """

    clock_function: int
    yield_function: int
    sleep_function: int
    clock_id: int
    nap: int
    """The argument for the shortest useful sleep."""
    patience: float
    """The seconds for which a wait goes on yielding, which must outlast another solver's sleep.

    Under a lag, one that sleeps holds up the rest. If that sent them to sleep too, they would
    hold it up in turn, and the run would take one step for each sleep.
    """
    sleep_after: float
    whole_unit: float
    reading: Buffer[int]

    def __init__(self) -> None:
        self.allocate(reading=2)
        if sys.platform == "win32":
            library, frequency = ctypes.windll.kernel32, ctypes.c_int64()
            library.QueryPerformanceFrequency(ctypes.byref(frequency))
            functions = library.QueryPerformanceCounter, library.SwitchToThread, library.Sleep
            self.whole_unit, self.nap = 1 / frequency.value, 1
            self.patience = 3 * _WINDOWS_TICK
        else:
            library = ctypes.CDLL(None)
            functions = library.clock_gettime, library.sched_yield, library.usleep
            self.whole_unit, self.nap, self.clock_id = 1.0, 100, time.CLOCK_MONOTONIC
            if sys.platform == "darwin":  # there the monotonic clock runs on with the lid closed
                self.clock_id = time.CLOCK_UPTIME_RAW
        self.clock_function, self.yield_function, self.sleep_function = (
            ctypes.cast(function, ctypes.c_void_p).value or 0 for function in functions
        )


def _call(builder: Any, address: Any, arguments: list[Any]) -> None:
    call_address(builder, address, arguments, ir.VoidType())


def _emit_clock(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    reading = builder.bitcast(builder.extract_value(args[2], 0), BYTES)
    which = [] if sys.platform == "win32" else [builder.trunc(args[1], _C_INT)]
    _call(builder, args[0], [*which, reading])
    return context.get_dummy_value()


def _emit_yield(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    _call(builder, args[0], [])
    return context.get_dummy_value()


def _emit_sleep(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    _call(builder, args[0], [builder.trunc(builder.zext(args[1], WORD), _C_INT)])
    return context.get_dummy_value()


@intrinsic(_emit_clock)
def _read_clock(function: int, clock_id: int, reading: Buffer[int]) -> None:
    raise NotImplementedError


@intrinsic(_emit_yield)
def _yield(function: int) -> None:
    raise NotImplementedError


@intrinsic(_emit_sleep)
def _sleep(function: int, duration: int) -> None:
    raise NotImplementedError


@kernel
def now(system: System) -> float:
    """Seconds since an arbitrary moment that all threads agree on."""
    _read_clock(system.clock_function, system.clock_id, system.reading)
    return system.reading[0] * system.whole_unit + system.reading[1] * 1e-9


@kernel
def wait(system: System, attempts: int) -> None:
    """Offer the core to another thread, and sleep once that has failed for long."""
    if attempts == _YIELDS_BEFORE_SLEEP:
        system.sleep_after = now(system) + system.patience
    if attempts < _YIELDS_BEFORE_SLEEP or now(system) < system.sleep_after:
        _yield(system.yield_function)
    else:
        _sleep(system.sleep_function, system.nap)
