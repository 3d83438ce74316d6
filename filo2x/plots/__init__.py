"""Matplotlib figures of a run's result, at any size: routes, timeline, convergence, γ and ω.

Each function returns its axes. It draws on ``ax`` if given, writes the file ``path`` if given, and
with neither opens a pyplot figure.
"""

from filo2x.plots.convergence import plot_convergence
from filo2x.plots.routes import plot_routes
from filo2x.plots.timeline import plot_timeline
from filo2x.plots.vertex_values import plot_gamma, plot_omega

__all__ = ["plot_convergence", "plot_gamma", "plot_omega", "plot_routes", "plot_timeline"]
