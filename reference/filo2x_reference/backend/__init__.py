"""The reference behind the protocol of ``filo2x.backends``."""
