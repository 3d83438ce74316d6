"""The definition of FILO2^x, in plain Python, one component a file.

It follows Accorsi, Laganà, Michelotto, Musmanno and Vigo, "Asynchronous Cooperative Optimization
of a Capacitated Vehicle Routing Problem Solution". A comment such as ``# line 7`` names a line of
the paper's pseudocode. Start reading at ``algorithm.py``. The files beside it are the paper's
algorithms, and ``recipe.py`` lists the components that they use, which are in the folders. What
the paper does not have is in ``extended`` and ``legacy``, each with a recipe of its own.
"""

from .support import aliases

aliases.install()

SEARCH_REVISION = 3
"""Goes up whenever the same input and parameters come to give other steps. Recordings store it."""
STRONGEST_REVISION = 5
"""The same for the strongest search, which can change while the others stay."""

__getattr__ = aliases.attributes(__name__)
