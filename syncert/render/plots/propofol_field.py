"""Pictures of the propofol field: a run with its spectra, and resting states and band power along a sweep."""

from contextlib import suppress
from typing import cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from syncert.analysis.propofol_field import spectra
from syncert.errors import InputError
from syncert.models.propofol_field import PropofolFieldModel
from syncert.render.plots import legend, set_up
from syncert.render.plots.sweep import draw_intervals
from syncert.search.propofol_field.linear import Linearised, resting_states
from syncert.simulation.propofol_field import FieldRun
from syncert.workflows.sweep import Sweep

_BANDS = {"delta": "#0072b2", "theta": "#009e73", "alpha": "#d55e00"}
_SHOWN = 1.0
"""The last seconds of a run that are drawn."""
_VALUES = 81


def draw(run: FieldRun, figure: Figure) -> None:
    dose = run.model.parameters.dose
    set_up(figure, 10, 6.5, f"{run.model.source or 'The propofol field'} at the dose {dose:g}")
    (sheet, spectrum), (trace, bands) = figure.subplots(2, 2)
    shown = run.times >= run.times[-1] - _SHOWN
    span = (run.times[shown][0], run.times[-1])
    extent = (*span, 0, run.model.parameters.length)
    image = sheet.imshow(run.V[0, shown].T, aspect="auto", origin="lower", extent=extent, cmap="RdBu_r")
    figure.colorbar(image, ax=sheet, label="V (mV)")
    sheet.set(xlabel="time (s)", ylabel="position on the ring (mm)")
    trace.plot(run.times[shown], run.eeg[0, shown], color="black", linewidth=0.7)
    trace.axhline(run.rest, color="grey", linestyle=":")
    trace.set(xlabel="time (s)", ylabel="EEG: mean of V (mV)", xmargin=0)
    trace.ticklabel_format(useOffset=False)
    draw_spectra(run, spectrum)
    draw_dose_response(run.dose_response, bands)
    if run.dose_response:
        bands.axvline(dose, color="grey", linestyle=":")
    bands.set_xlabel("dose")


def draw_sweep(sweep: Sweep, figure: Figure) -> None:
    set_up(figure, 9, 8, sweep.model.source)
    states, bands, proven = figure.subplots(3, sharex=True, height_ratios=(3, 3, 2))
    axis = sweep.axes[0]
    fine = (np.geomspace if axis.log else np.linspace)(axis.values[0], axis.values[-1], _VALUES).tolist()
    fields = {}
    for value in fine:
        with suppress(InputError):
            fields[value] = cast(PropofolFieldModel, sweep.model_at(value))
    draw_states(fields, states)
    if axis.key == "dose":
        response = None
        with suppress(InputError):
            response = spectra.dose_response(sweep.model, fine)
        draw_dose_response(response, bands)
    else:
        _draw_band_power(fields, bands)
    draw_intervals(sweep, proven)


def draw_states(models: dict[float, PropofolFieldModel], axes: Axes) -> None:
    """Every resting state of each model, by its stability in floating point."""
    found = [(value, Linearised(model, V)) for value, model in models.items() for V in resting_states(model)]
    points = np.array([(value, field.V, field.is_stable) for value, field in found]).reshape(-1, 3)
    for stable, face, label in ((1, "black", "stable"), (0, "white", "unstable")):
        if len(chosen := points[points[:, 2] == stable]):
            axes.plot(*chosen.T[:2], "o", color="black", markerfacecolor=face, markersize=3.5, label=label)
    axes.set_ylabel("resting state V (mV)")
    _finish(axes, "")


def draw_dose_response(response: spectra.DoseResponse | None, axes: Axes) -> None:
    if response is not None:
        for band, symbol in spectra.SYMBOLS.items():
            points = list(zip(response.doses, response.decibels[band], strict=True))
            if peak := response.peaks[band]:
                axes.plot(*peak, "o", color=_BANDS[band], markersize=4)
                points, symbol = sorted([*points, peak]), f"{symbol}, peak at {peak[0]:.3f}"
            axes.plot(*np.array(points).T, color=_BANDS[band], label=symbol)
    _finish_bands(axes)


def _draw_band_power(models: dict[float, PropofolFieldModel], axes: Axes) -> None:
    powers = {value: dict.fromkeys(_BANDS, np.nan) for value in models}
    for value, model in models.items():
        with suppress(InputError):
            powers[value] = spectra.band_power(model)
    for band, symbol in spectra.SYMBOLS.items():
        axes.plot(list(powers), [power[band] for power in powers.values()], color=_BANDS[band], label=symbol)
    _finish_bands(axes)


def draw_spectra(run: FieldRun, axes: Axes) -> None:
    for name, colour in (("eeg", "#0072b2"), ("lfp", "#d55e00")):
        for found, source, alpha in ((run.measured, "run", 0.45), (run.predicted, "linear theory", 1.0)):
            if found is not None and (power := getattr(found, name)) is not None:
                label = f"{name.upper()}, {source}"
                axes.semilogy(found.frequencies, power, color=colour, alpha=alpha, label=label)
    axes.set(xlabel="frequency (Hz)", ylabel="power (mV²/Hz)")
    _finish(axes, "no spectrum: the run is too short or still")


def _finish_bands(axes: Axes) -> None:
    axes.set_ylabel("EEG band power (dB re dose 1)")
    _finish(axes, "no stable state at the dose 1 to compare with")


def _finish(axes: Axes, if_empty: str) -> None:
    axes.grid(alpha=0.3)
    if axes.lines:
        legend(axes)
    else:
        axes.text(0.5, 0.5, if_empty, ha="center", va="center", transform=axes.transAxes)
