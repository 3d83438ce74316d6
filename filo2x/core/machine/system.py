"""The clock, and waiting without holding a core, for kernels that run without the GIL.

In a page there is no other thread to wait for or to watch the run. There a kernel gives way to
Python, when it waits and now and then when it reads the clock.
"""

import ctypes
import math
import sys
import time

from filo2x.core.machine.jit import intrinsic, kernel
from filo2x.core.machine.structs import Buffer, Struct
from filo2x.core.machine.target import FOR_A_PAGE, IN_A_PAGE, SLICE_SECONDS
from filo2x.core.machine.webassembly import pauses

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
    pause_after: float
    """In a page, the time at which to give way next."""

    def __init__(self) -> None:
        self.allocate(reading=2)
        if IN_A_PAGE:
            functions = ctypes.CDLL(None).clock_gettime, pauses.callback(), pauses.callback()
            self.whole_unit, self.clock_id = 1.0, time.CLOCK_MONOTONIC
            self.patience = math.inf
        elif sys.platform == "win32":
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


@intrinsic("system.read_clock")
def _read_clock(function: int, clock_id: int, reading: Buffer[int]) -> None:
    raise NotImplementedError


@intrinsic("system.give_way")
def _yield(function: int) -> None:
    raise NotImplementedError


@intrinsic("system.sleep")
def _sleep(function: int, duration: int) -> None:
    raise NotImplementedError


@kernel
def now(system: System) -> float:
    """Seconds since an arbitrary moment that all threads agree on."""
    _read_clock(system.clock_function, system.clock_id, system.reading)
    seconds = system.reading[0] * system.whole_unit + system.reading[1] * 1e-9
    if FOR_A_PAGE and seconds > system.pause_after:
        system.pause_after = seconds + SLICE_SECONDS
        _yield(system.yield_function)
    return seconds


@kernel
def wait(system: System, attempts: int) -> None:
    """Offer the core to another thread, and sleep once that has failed for long."""
    if attempts == _YIELDS_BEFORE_SLEEP:
        system.sleep_after = now(system) + system.patience
    if attempts < _YIELDS_BEFORE_SLEEP or now(system) < system.sleep_after:
        _yield(system.yield_function)
    else:
        _sleep(system.sleep_function, system.nap)
