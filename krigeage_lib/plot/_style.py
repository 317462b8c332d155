"""The course's colours and Matplotlib settings."""

from typing import Any

import matplotlib as mpl
from cycler import cycler

#: The palette of Okabe and Ito, which stays distinct under the common colour blindnesses.
COLORS = {
    "blue": "#0072B2",
    "vermilion": "#D55E00",
    "green": "#009E73",
    "orange": "#E69F00",
    "purple": "#CC79A7",
    "sky": "#56B4E9",
    "black": "#000000",
    "yellow": "#F0E442",
}
#: One colour map for each kind of variable, for ``cmap=`` here or anywhere in Matplotlib.
CMAPS = {
    "temperature": "RdYlBu_r",
    "rain": "YlGnBu",
    "ozone": "YlOrBr",
    "zinc": "YlOrRd",
    "altitude": "cividis",
    "standard_deviation": "magma_r",
    "error": "RdBu_r",
    "probability": "BuPu",
}
INK, GRAY, LAND, SEA = "#222222", "#777777", "#ECEAE6", "#F3F8FC"

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.0, 4.0),
    "figure.dpi": 90,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.prop_cycle": cycler(color=list(COLORS.values())),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "grid.color": "#E3E3E3",
    "lines.linewidth": 1.8,
    "legend.fontsize": 9,
    "legend.edgecolor": "none",
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Give all later figures the course's look. Importing the library never does.

    Examples
    --------
    >>> import matplotlib as mpl
    >>> import krigeage_lib as kl
    >>> with mpl.rc_context():
    ...     kl.plot.use_style()
    ...     mpl.rcParams["axes.prop_cycle"].by_key()["color"][0]
    '#0072B2'
    """
    if "inline" in str(dict.get(mpl.rcParams, "backend")):
        import matplotlib.pyplot as plt

        plt.close(plt.figure())  # Jupyter's backend may apply its own settings as it starts
    mpl.rcParams.update(STYLE)


def color(index: int) -> str:
    """The palette's colours in turn."""
    return list(COLORS.values())[index % len(COLORS)]
