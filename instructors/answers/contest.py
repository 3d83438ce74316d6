"""A model answer to the assignment contest."""

import filo2x

ASSIGNMENT = "contest"
STUDENT = "your id"


def settings(instance: filo2x.Instance) -> dict[str, float]:
    """Keyword arguments for ``filo2x.solve``. Those that you leave out keep their defaults."""
    return {
        "initial_temperature": 15,
        "final_temperature": 2,
        "omega_base": 25,
        "gamma_base": 0.6,
        "cache_size": 100,
        "chain_nodes": 60,
    }
