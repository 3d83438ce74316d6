"""Every entry of the core as one side module for Pyodide, from the LLVM code that numba makes.

That code suits any target, as long as nothing has optimised it: kernels allocate nothing, reach
every field by an offset in bytes, and use generic vector types. Without threads, LLVM makes the
atomics plain.
"""

import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
from numba.core.compiler_lock import global_compiler_lock

from filo2x.core.machine.codegen.compiler import ENTRIES, unoptimised

ENVIRONMENT = {
    "FILO2X_TARGET": "webassembly",
    "NUMBA_OPT": "0",
    "NUMBA_CPU_NAME": "generic",
    "NUMBA_CPU_FEATURES": "",
    "NUMBA_BOUNDSCHECK": "0",
    "NUMBA_DISABLE_JIT": "0",
}
"""The process that calls ``build`` must have started with these."""
_TRIPLE = "wasm32-unknown-emscripten"
_FEATURES = "+simd128,+bulk-memory,+nontrapping-fptoint,+sign-ext,+mutable-globals"
_OF_THE_C_LIBRARY = {"numba_ldexp": "ldexp", "numba_frexp": "frexp", "sqrt": "sqrt"}
"""All that kernels may call, by numba's name and by its standard one."""


def build(linker: str) -> bytes:
    """The module, with the entries of all that has been imported."""
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    machine = llvm.Target.from_triple(_TRIPLE).create_target_machine(
        cpu="mvp", features=_FEATURES, opt=3, reloc="pic", codemodel="default"
    )
    whole, *others = (_code_of(name, entry, machine) for name, entry in ENTRIES.items())
    for other in others:
        whole.link_in(other)
    for value in (*whole.functions, *whole.global_variables):
        if not (value.is_declaration or value.name in ENTRIES or value.name.startswith("llvm.")):
            value.linkage = "internal"
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(whole, passes)
    needed = {
        f.name for f in whole.functions if f.is_declaration and not f.name.startswith("llvm.")
    }
    if missing := needed - set(_OF_THE_C_LIBRARY.values()):
        raise RuntimeError(f"a kernel calls {', '.join(sorted(missing))}, which a page may lack")
    return _linked(machine.emit_object(whole), linker)


def _code_of(name: str, entry: Callable[..., Any], machine: Any) -> Any:
    compiled = unoptimised(entry)
    with global_compiler_lock:
        compiled.library.finalize()  # which links its callees in
    text = compiled.library.get_llvm_str()
    text = re.sub(r'target datalayout = ".*"', f'target datalayout = "{machine.target_data}"', text)
    text = re.sub(r'target triple = ".*"', f'target triple = "{_TRIPLE}"', text)
    for numbas, standard in _OF_THE_C_LIBRARY.items():
        text = text.replace(f"@{numbas}(", f"@{standard}(")
    module = llvm.parse_assembly(text)
    module.get_function(compiled.fndesc.llvm_func_name).name = name
    return module


def _linked(code: bytes, linker: str) -> bytes:
    """What is left undefined, such as ``memcpy``, comes from Pyodide when it loads the module."""
    options = ["-shared", "--experimental-pic", "--allow-undefined", "--strip-all"]
    exports = [f"--export={name}" for name in ENTRIES]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "core.o").write_bytes(code)
        command = [linker, *options, *exports, "core.o", "-o", "core.wasm"]
        subprocess.run(command, cwd=folder, check=True)
        return Path(folder, "core.wasm").read_bytes()
