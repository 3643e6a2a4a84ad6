"""Figures. Each function draws on the Axes it is given."""

from chaoslab.plots.fit import plot_caplets, plot_curve, plot_fit, plot_residuals, plot_swaptions
from chaoslab.plots.risk import plot_risk
from chaoslab.plots.style import model_style, projector, use_style

__all__ = [
    "model_style",
    "plot_caplets",
    "plot_curve",
    "plot_fit",
    "plot_residuals",
    "plot_risk",
    "plot_swaptions",
    "projector",
    "use_style",
]
