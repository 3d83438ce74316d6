"""What ``filo2x.backends.compiled`` needs beside the search."""
