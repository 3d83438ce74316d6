"""Files, memory, and the limits that the operating system sets."""
