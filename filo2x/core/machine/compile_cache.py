"""Where compiled kernels are kept between runs.

numba's own cache misses an edit to a callee in another file, and raises when no folder is
writable. This one is keyed on all the sources, and any trouble with it only costs a compilation.
"""

import contextlib
import functools
import hashlib
import pickle
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.registry import cpu_target

import filo2x_reference
from filo2x.cache_folder import cache_root, source_digest

_DIGEST_SIZE = hashlib.sha256().digest_size


@functools.cache
def _key() -> str:
    """A digest of all that shapes the machine code. Kernels take constants from the reference."""
    target = cpu_target.target_context.codegen().magic_tuple()
    setup = (sys.version, numba.__version__, target, numba.config.BOUNDSCHECK, numba.config.OPT)
    return source_digest(setup, Path(__file__).parents[1], Path(filo2x_reference.__file__).parent)


class KernelCache(NullCache):
    """One file for one entry: a checksum, then numba's own form of the compiled function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"

    def _path(self) -> Path:
        return cache_root() / f"kernels-{_key()}" / self._name

    def _read(self) -> bytes | None:
        try:
            content = self._path().read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_DIGEST_SIZE], content[_DIGEST_SIZE:]
        return payload if hashlib.sha256(payload).digest() == checksum else None

    def exists(self) -> bool:
        return self._read() is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        payload = self._read()
        if payload is None:
            return None
        context.refresh()
        return compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, result: Any) -> None:
        payload, path = serialize.dumps(result._reduce()), self._path()
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
                file.write(hashlib.sha256(payload).digest() + payload)
            Path(file.name).replace(path)
