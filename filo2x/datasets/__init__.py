"""The X and B instances by name, with their solutions: fetched once, checked and cached.

X is from Uchoa et al. (2017), and B from Arnold, Gendreau and Sörensen (2019).
"""

from filo2x.datasets.fetching import fetch, fetch_solution, load
from filo2x.datasets.registry import SETS, best_known, names

__all__ = ["SETS", "best_known", "fetch", "fetch_solution", "load", "names"]
