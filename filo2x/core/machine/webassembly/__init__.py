"""The core in a web page: building its kernels as one WebAssembly module, and calling them."""
