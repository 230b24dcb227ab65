"""The demo's picture: both dates, and the detected change against the truth."""

from pathlib import Path

import numpy as np

from isolume.core.simulation.acquisition import Acquisition, SimulatedPair
from isolume.core.simulation.sensor import DN_MAX, DN_MIN
from isolume.server.cli.demo.score import Comparison

# From the Okabe–Ito palette; the three also differ in lightness.
_FOUND, _MISSED, _FALSE_ALARM = "#0072B2", "#000000", "#E69F00"
_INK = "#333333"


def draw(pair: SimulatedPair, comparison: Comparison, path: Path) -> None:
    """Save the three panels as a PNG."""
    from matplotlib.colors import to_rgba
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

    figure = Figure(figsize=(15, 6), dpi=120)
    figure.subplots_adjust(left=0.01, right=0.99, top=0.84, bottom=0.07, wspace=0.02)
    panels = figure.subplots(1, 3)
    figure.suptitle("Forest clearing found by isolume in two simulated Landsat scenes", size=19, weight="bold")

    for panel, label, date in zip(panels, ("Before", "After"), (pair.before, pair.after), strict=False):
        panel.imshow(_natural_colour(date))
        conditions = date.conditions
        panel.set_title(
            f"{label}: simulated {conditions.sensor.name}, {conditions.time:%Y-%m-%d}\n"
            f"aerosol thickness {conditions.aot550:.2f}, sun {conditions.sun.elevation_deg:.0f}° high",
            size=13,
            color=_INK,
        )

    backdrop = _natural_colour(pair.before)
    backdrop[..., :3] = 0.7 + 0.3 * backdrop[..., :3].mean(axis=-1, keepdims=True)
    backdrop[..., 3] = comparison.unchanged
    legend = []
    for mask, colour, label in (
        (comparison.found, _FOUND, "found"),
        (comparison.missed, _MISSED, "missed"),
        (comparison.false_alarm, _FALSE_ALARM, "false alarm"),
    ):
        backdrop[mask] = to_rgba(colour)
        legend.append(Patch(facecolor=colour, label=label))
    legend.append(Patch(facecolor="white", edgecolor=_INK, label="not seen"))
    panels[2].imshow(backdrop)
    panels[2].set_title(
        "Detected change against the planted truth\n"
        f"kappa {comparison.kappa:.2f}, precision {comparison.precision:.2f}, recall {comparison.recall:.2f}",
        size=13,
        color=_INK,
    )
    panels[2].legend(
        handles=legend,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=4,
        frameon=False,
        fontsize=12,
        columnspacing=1.2,
        handlelength=1.2,
    )
    width_km = pair.changed.shape[1] * pair.before.landscape.terrain.pixel_size_m / 1000
    caption = f"Natural colour before correction, one stretch for both dates, {width_km:.0f} km across."
    figure.text(0.335, 0.04, caption, ha="center", size=12, color=_INK)
    for panel in panels:
        panel.set_axis_off()
    figure.savefig(path, facecolor="white")


def _natural_colour(date: Acquisition) -> np.ndarray:
    """RGBA of top-of-atmosphere reflectance, in a fixed stretch so that the haze shows."""
    sensor, rgb = date.conditions.sensor, [2, 1, 0]
    low, high, esun = (np.array(row)[rgb] for row in (sensor.radiance_min, sensor.radiance_max, sensor.esun))
    numbers = np.moveaxis(date.numbers[rgb], 0, -1).astype(float)
    radiance = low + (high - low) * (numbers - DN_MIN) / (DN_MAX - DN_MIN)
    reflectance = np.pi * radiance / (esun * date.conditions.sun.cos_zenith)
    colour = np.clip((reflectance - (0.018, 0.03, 0.057)) / 0.16, 0, 1) ** 0.65
    return np.dstack([colour, date.valid])
