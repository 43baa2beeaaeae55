"""The spectra of the linearised field under white noise, and their course with the dose. All is evidence."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cubature
from scipy.optimize import minimize_scalar

from syncert.errors import InputError
from syncert.models import Model
from syncert.models.propofol_field import PropofolFieldModel
from syncert.search.propofol_field.linear import Linearised, resting_states
from syncert.types import Floats, Json

BANDS = {"delta": (0.1, 4.0), "theta": (4.0, 8.0), "alpha": (8.0, 12.0)}
"""In Hz."""
SYMBOLS = {"delta": "δ", "theta": "θ", "alpha": "α"}
_DOSE_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class DoseResponse:
    doses: Floats
    decibels: Mapping[str, Floats]
    """Each band's power relative to the dose 1; NaN where the resting state is unstable."""
    peaks: Mapping[str, tuple[float, float] | None]
    """The dose and height of each band's greatest power; None unless it rises to it and then falls.

    The power also drops where a fold ends the branch, but that is a jump and no peak.
    """

    def to_json(self) -> Json:
        peaks = {band: peak and {"dose": peak[0], "dB": peak[1]} for band, peak in self.peaks.items()}
        return {"doses": [float(self.doses[0]), float(self.doses[-1])], "peaks": peaks}


def eeg_spectrum(model: Model, frequencies: ArrayLike) -> Floats:
    """The EEG power of a propofol field at `frequencies` in Hz: |H_e/Δ|² of the uniform mode.

    An unstable resting state is refused. Without feedback only the synaptic filter is left:

    >>> import syncert
    >>> model = syncert.PropofolFieldModel(a_e=0, a_i=0)
    >>> syncert.eeg_spectrum(model, [0, 35]).round(1).tolist()
    [1.0, 0.5]
    """
    return np.abs(_stable_field(model).response(_finite(frequencies, "frequencies"))) ** 2


def lfp_spectrum(model: Model, frequencies: ArrayLike) -> Floats:
    """The local field potential's power at `frequencies` in Hz: |H_e/Δ|² integrated over |k| ≤ `k_max`.

    The model must set `k_max`. An unstable resting state is refused.

    >>> import syncert
    >>> model = syncert.PropofolFieldModel(a_e=0, a_i=0, k_max=3)
    >>> syncert.lfp_spectrum(model, [0]).round(6).tolist()
    [6.0]
    """
    field, at = _stable_field(model), _finite(frequencies, "frequencies")
    k_max = field.model.parameters.k_max
    if k_max is None:
        raise InputError("the LFP diverges without a cut-off in the wave number; set dynamics.k_max")
    integral = _integral(lambda k: np.abs(field.response(at.ravel(), k)) ** 2, 0, k_max)
    return 2 * integral.reshape(at.shape)


def band_power(model: Model) -> dict[str, float]:
    """The EEG power of the δ, θ and α bands, in dB relative to the same propofol field at the dose 1.

    >>> import syncert
    >>> model = syncert.PropofolFieldModel(dose=2.286)
    >>> round(syncert.band_power(model)["alpha"], 1)
    5.5
    """
    ratios = _powers(_stable_field(model)) / _powers(_stable_field(model.with_values({"dose": 1})))
    return dict(zip(BANDS, (10 * np.log10(ratios)).tolist(), strict=True))


def dose_response(model: Model, doses: ArrayLike | None = None) -> DoseResponse:
    """The band powers of a propofol field at `doses`, with the dose at which each peaks.

    By default the doses run from 1 to 3, or to the model's own if that is greater.

    >>> import syncert
    >>> model = syncert.PropofolFieldModel()
    >>> dose, decibels = syncert.dose_response(model, [1, 2, 3]).peaks["alpha"]
    >>> round(dose, 2), round(decibels, 1)
    (2.29, 5.5)
    """
    own = _field_model(model).parameters.dose
    reference = _powers(_stable_field(model.with_values({"dose": 1})))
    grid = np.linspace(1, max(3, own), 41) if doses is None else np.unique(_finite(doses, "doses"))
    if not (len(grid) and grid[0] >= 1):
        raise InputError("the doses should be one or more numbers, each 1 or more")

    def decibels(dose: float) -> Floats:
        try:
            return 10 * np.log10(_powers(_stable_field(model.with_values({"dose": float(dose)}))) / reference)
        except InputError:
            return np.full(len(BANDS), np.nan)

    curves = np.array([decibels(dose) for dose in grid]).T
    peaks = [_peak(decibels, band, grid, curve) for band, curve in enumerate(curves)]
    peaks = [None if peak is None or _at_fold(model, peak[0]) else peak for peak in peaks]
    return DoseResponse(grid, dict(zip(BANDS, curves, strict=True)), dict(zip(BANDS, peaks, strict=True)))


def _field_model(model: Model) -> PropofolFieldModel:
    if not isinstance(model, PropofolFieldModel):
        raise InputError('spectra need a propofol field; try syncert.load_model("example:hutt-propofol")')
    return model


def _stable_field(model: Model) -> Linearised:
    field = Linearised.at_rest(_field_model(model))
    if not field.is_stable:
        mode = field.leading()
        raise InputError(
            f"at the dose {field.model.parameters.dose:g} the resting state at {field.V:.5g} mV is unstable "
            f"(the mode k = {mode.wave_number:g} grows), so it has no spectrum; choose another dose"
        )
    return field


def _powers(field: Linearised) -> Floats:
    lo, hi = np.array(list(BANDS.values())).T
    means = _integral(lambda share: np.abs(field.response(lo + share * (hi - lo))) ** 2, 0, 1)
    return np.asarray((hi - lo) * means)


def _integral(integrand: Callable[[Floats], Floats], lo: float, hi: float) -> Floats:
    """`integrand` takes a column of points."""
    return np.asarray(cubature(integrand, [lo], [hi], rtol=1e-10, max_subdivisions=200).estimate)


def _peak(
    decibels: Callable[[float], Floats], band: int, doses: Floats, curve: Floats
) -> tuple[float, float] | None:
    top = int(np.argmax(np.nan_to_num(curve, nan=-np.inf)))
    # A peak may hide between an end of the grid and its neighbour.
    around = [max(top - 1, 0), min(top + 1, len(doses) - 1)]
    if np.isnan(curve[[top, *around]]).any():
        return None
    best = minimize_scalar(
        lambda dose: -np.nan_to_num(decibels(dose)[band], nan=-1e3),
        bounds=doses[around],
        options={"xatol": _DOSE_TOLERANCE},
    )
    return (float(best.x), float(-best.fun)) if -best.fun > curve[around].max() + 1e-12 else None


def _at_fold(model: Model, dose: float) -> bool:
    sides = (max(1, dose * (1 + side * 10 * _DOSE_TOLERANCE)) for side in (-1, 1))
    return len({len(resting_states(_field_model(model.with_values({"dose": at})))) for at in sides}) > 1


def _finite(values: ArrayLike, what: str) -> Floats:
    try:
        numbers = np.asarray(values, np.float64)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not np.isfinite(numbers).all():
        raise InputError(f"the {what} should be finite numbers")
    return numbers
