"""Settings for a very short run. README.md is the brief."""

import filo2x

ASSIGNMENT = "contest"
STUDENT = "your id"


def settings(instance: filo2x.Instance) -> dict[str, float]:
    """Keyword arguments for ``filo2x.solve``. Those that you leave out keep their defaults."""
    return {}
