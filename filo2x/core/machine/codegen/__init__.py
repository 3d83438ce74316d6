"""The LLVM code of structs and intrinsics. It needs numba, so a page imports none of it."""
