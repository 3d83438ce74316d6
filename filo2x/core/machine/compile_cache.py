"""Where compiled kernels are kept between runs.

numba's own cache misses an edit to a callee in another file, and raises when no folder is
writable. This one is keyed on all the sources, and any trouble with it only costs a compilation.
"""

import contextlib
import functools
import hashlib
import pickle
import secrets
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.registry import cpu_target

import filo2x_reference
from filo2x.core.machine.cache_folder import cache_root, source_digest
from filo2x.core.machine.target import FOR_A_PAGE, full_name

_DIGEST_SIZE = hashlib.sha256().digest_size


@functools.cache
def _key() -> str:
    """A digest of all that shapes the machine code. Kernels take constants from the reference."""
    target = cpu_target.target_context.codegen().magic_tuple()
    versions = (sys.version, numba.__version__, llvmlite.__version__)
    setup = (versions, target, numba.config.BOUNDSCHECK, numba.config.OPT, FOR_A_PAGE)
    return source_digest(setup, Path(__file__).parents[1], Path(filo2x_reference.__file__).parent)


class KernelCache(NullCache):
    """One file for one entry: a checksum, then numba's own form of the compiled function."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = full_name(function)

    def _path(self) -> Path:
        return cache_root() / f"kernels-{_key()}" / self._name

    def _checksum(self, payload: bytes) -> bytes:
        """A whole file under the wrong name is damaged too: it would run other machine code."""
        return hashlib.sha256(f"{_key()} {self._name} ".encode() + payload).digest()

    def _read(self) -> bytes | None:
        try:
            content = self._path().read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_DIGEST_SIZE], content[_DIGEST_SIZE:]
        return payload if self._checksum(payload) == checksum else None

    def exists(self) -> bool:
        return self._read() is not None

    def load_overload(self, signature: Any, context: Any) -> Any:
        payload = self._read()
        if payload is None:
            return None
        # Kernels use none of numba's runtime, so this skips its ``context.refresh()``, and 50 MB.
        return compiler.CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, result: Any) -> None:
        payload, path = serialize.dumps(result._reduce()), self._path()
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            temporary = path.with_name(f"{secrets.token_hex(8)}.tmp")  # other runs may be writing
            try:
                temporary.write_bytes(self._checksum(payload) + payload)
                temporary.replace(path)
            finally:
                temporary.unlink(missing_ok=True)
