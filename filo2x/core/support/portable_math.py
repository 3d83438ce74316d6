"""The reference's own functions, compiled. numba fuses and reorders no operation."""

from filo2x.core.machine.jit import kernel
from filo2x_reference.support import portable_math

log = kernel(portable_math.log)
exp = kernel(portable_math.exp)
asin = kernel(portable_math.asin)
