"""What the kernels stand on: structs, compilation, vectors, atomics and the operating system."""
