"""What the kernels stand on: structs, compilation, vectors, atomics and the operating system.

A page imports the declarations here, but none of the files that need numba: ``codegen``, the cache,
and those for users' code.
"""
