"""The two targets of the kernels: this computer's processor, and WebAssembly in a web page."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

IN_A_PAGE = sys.platform == "emscripten"
"""There is no numba and no second thread, and the kernels come from ``MODULE``."""
FOR_A_PAGE = IN_A_PAGE or os.environ.get("FILO2X_TARGET") == "webassembly"
"""Also true in the process that builds ``MODULE``. Kernels test this one."""
MODULE = Path(__file__).with_name("webassembly") / "core.wasm"
"""It is in the site's copy of the package alone."""
SLICE_SECONDS = 0.02
"""How long kernels run in a page before they give way to Python."""


def full_name(entry: Callable[..., Any]) -> str:
    """An entry's name in the cache, and in ``MODULE``."""
    return f"{entry.__module__}.{entry.__name__}"
