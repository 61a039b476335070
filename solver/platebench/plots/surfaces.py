"""The paper's pictures of solutions, Figures 5 and 7. Each triangle shows its own quadratic."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ..arrays import Floats
from .style import new_figure


def figures(scenes: Mapping[str, Mapping[str, Floats]]) -> Iterator[tuple[str, Figure]]:
    figure = new_figure(6, 5.2)
    axes = _surface(figure, 111, scenes["reconstruction"], scenes["reconstruction"], azimuth=-25)
    axes.set(title="Problem 1 by fq on a coarse unstructured mesh", zlabel=r"$\mathcal{R}U$")
    yield "fig05_reconstruction", figure
    figure = new_figure(9, 4.2)
    figure.set_layout_engine("constrained", rect=(0, 0, 0.95, 1))
    for place, name, title in [
        (121, "collapsed", "(a) degenerate patch, guards off"),
        (122, "cured", "(b) extended patch (lsfq)"),
    ]:
        axes = _surface(figure, place, scenes[name], scenes["cured"], azimuth=-55, scale=1000)
        axes.set(
            title=f"{title}\ncentre deflection {round(float(scenes[name]['centre']), 5) + 0.0:.5f}",
            zlabel=r"$10^3\,\mathcal{R}U$",
        )
    yield "fig07_collapse", figure


def _surface(
    figure: Figure,
    place: int,
    scene: Mapping[str, Floats],
    framed_as: Mapping[str, Floats],
    azimuth: float,
    scale: float = 1,
) -> Any:
    axes: Any = figure.add_subplot(place, projection="3d")
    facets, sides = scene["facets"].reshape(-1, 3, 3) * [1, 1, scale], scene["sides"] * [1, 1, scale]
    heights = framed_as["facets"][..., 2] * scale
    colours = colormaps["viridis"](
        0.15 + 0.85 * Normalize(float(heights.min()), float(heights.max()))(facets[..., 2].mean(axis=1))
    )
    # The sides go in as flat polygons, so that one depth sort hides the lines behind the surface.
    starts, ends = sides[:, :, :-1].reshape(-1, 3), sides[:, :, 1:].reshape(-1, 3)
    elevation, turn = np.radians([26, azimuth])
    towards_eye = 0.035 * np.array(
        [
            np.cos(turn) * np.cos(elevation),
            np.sin(turn) * np.cos(elevation),
            1.6 * np.sin(elevation) * np.ptp(heights),
        ]
    )
    lines = np.stack([starts, ends, (starts + ends) / 2], axis=1) + towards_eye
    edges = np.vstack([colours, np.tile([0.05, 0.05, 0.05, 1], (len(lines), 1))])
    axes.add_collection3d(
        Poly3DCollection(np.vstack([facets, lines]), facecolors=edges, edgecolors=edges, linewidths=0.45)
    )
    axes.set(
        xlim=(0, 1),
        ylim=(0, 1),
        zlim=(heights.min(), heights.max()),
        xlabel="$x$",
        ylabel="$y$",
        xticks=[0, 0.5, 1],
        yticks=[0.5, 1],
    )
    axes.locator_params(axis="z", nbins=5)
    axes.view_init(26, azimuth)
    axes.set_proj_type("ortho")
    axes.set_box_aspect((1, 1, 1 / 1.6), zoom=1)
    return axes
