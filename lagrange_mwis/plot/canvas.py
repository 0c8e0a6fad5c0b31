"""What all pictures share."""

from typing import Any

from lagrange_mwis.errors import InputError, missing_extra

try:
    from matplotlib.axes import Axes as Axes
except ImportError:
    raise missing_extra("lagrange_mwis.plot", "Matplotlib", "plot") from None

# These are told apart with any common kind of colour blindness.
BLUE, ORANGE, RED, GREY = "#0072b2", "#e69f00", "#d55e00", "#b0b0b0"


def axes(ax: Axes | None) -> Axes:
    """Return the caller's axes, or those of a new figure."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(layout="constrained")[1]
    require(ax, Axes, "Matplotlib axes")
    return ax


def chart(ax: Axes, x: str, y: str) -> Axes:
    """Finish a chart with its labels and its legend."""
    ax.set(xlabel=x, ylabel=y)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False)
    return ax


def literal(label: object) -> str:
    """Keep Matplotlib from reading dollar signs as mathematics."""
    return str(label).replace("$", r"\$")


def require(value: object, kind: Any, wanted: str) -> None:
    """Refuse an argument of another type."""
    if not isinstance(value, kind):
        raise InputError(f"Expected {wanted}, not {type(value).__name__}.")
