"""The weight matrix, sorted into the blocks of its classes."""

import numpy as np
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure

from syncert.network import Network
from syncert.network.partition import CLASSES
from syncert.render.plots import CLASS_SYMBOLS, COLOURS, literal
from syncert.types import Floats, Indices

_MOST_PIXELS = 400
_NAMED_UP_TO = 30


def draw_blocks(network: Network, figure: Figure) -> None:
    """Rows are targets and columns sources. In a large network each pixel averages a square of cells."""
    n = len(network)
    groups = {name: np.flatnonzero(network.partition[name]) for name in CLASSES}
    order = np.concatenate(list(groups.values()))
    image = _image(network, order)
    sizes = np.clip(np.abs(image[image != 0]), 1e-280, 1e280) if image.any() else np.ones(1)
    norm = SymLogNorm(max(np.median(sizes), 1e-6 * sizes.max()), vmin=-sizes.max(), vmax=sizes.max())

    axes = figure.subplots()
    shown = axes.imshow(image, cmap="RdBu_r", norm=norm, extent=(0, n, n, 0), interpolation="nearest")
    figure.colorbar(shown, ax=axes, label="weight" if n <= _MOST_PIXELS else "mean weight", shrink=0.8)
    start = 0
    for name, cells in groups.items():
        if len(cells):
            span = start, start + len(cells)
            label = f"{CLASS_SYMBOLS[name]}: {len(cells):,}"
            axes.hlines(0, *span, colors=COLOURS[name], linewidth=5, clip_on=False, label=label)
            axes.vlines(0, *span, colors=COLOURS[name], linewidth=5, clip_on=False)
            axes.axhline(start, color="0.3", linewidth=0.6)
            axes.axvline(start, color="0.3", linewidth=0.6)
            start += len(cells)
    if n <= _NAMED_UP_TO:
        labels = [literal(network.labels[k][:20]) for k in order]
        axes.set_xticks(np.arange(n) + 0.5, labels, rotation=90, fontsize="small")
        axes.set_yticks(np.arange(n) + 0.5, labels, fontsize="small")
    axes.set(xlim=(0, n), ylim=(n, 0), xlabel="from (presynaptic cell)", ylabel="onto (postsynaptic cell)")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.01), ncols=len(CLASSES), frameon=False)


def _image(network: Network, order: Indices) -> Floats:
    n, weights = len(network), network.synapses
    side = min(n, _MOST_PIXELS)
    pixel = np.empty(n, dtype=np.int32)
    pixel[order] = np.arange(n) * side // n
    places = pixel[weights.rows()] * side + pixel[weights.csr.indices]
    totals = np.bincount(places, weights.csr.data, side * side).reshape(side, side)
    cells = np.bincount(pixel)
    with np.errstate(over="ignore"):
        return np.clip(totals / np.outer(cells, cells) * network.scale, -1e300, 1e300)
