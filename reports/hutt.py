"""Hutt & Longtin 2010: the propofol field's resting states, stability and spectra, beside the paper's."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import syncert
from reports.page import Page
from syncert.analysis.propofol_field.spectra import BANDS, SYMBOLS, dose_response
from syncert.models.propofol_field import PropofolFieldModel
from syncert.render.plots.propofol_field import draw_dose_response, draw_spectra, draw_states
from syncert.search.propofol_field.linear import Linearised
from syncert.simulation.propofol_field.run import Spectra

FIG_11 = "example:hutt-propofol"
FIG_5A, FIG_5B, FIG_12 = (f"{FIG_11}-{name}" for name in ("folds", "hopf", "biphasic"))
FIG_9 = {"theta_e": -60, "c": 0.06, "a_i": 0.5}
_ORDER_12 = "α near 1.4, then δ and θ near 1.6"
# The source, the changes to it, and what the paper says of the bands.
SPECTRA = {
    "Fig. 9": (FIG_11, FIG_9, "δ rises and falls; θ and α rise"),
    "Fig. 11": (FIG_11, {}, "all rise and fall, δ first"),
    "Fig. 12, v = 1 m/s": (FIG_12, {}, _ORDER_12),
    "Fig. 12, no delays": (FIG_12, {"v": "infinite"}, _ORDER_12),
}


def write(folder: Path) -> None:
    page = Page(folder, "hutt", "The propofol field (Hutt & Longtin 2010)")
    page.text(
        "Of these figures the paper gives a_i only for Fig. 12. We assume 1 for Figs. 5 and 11 and 0.5 for "
        "Fig. 9, so their doses cannot be compared with the paper's axes. The model, its checks and the "
        "errata are in [docs/propofol-field.md](../docs/propofol-field.md)."
    )
    for section in (_dose_factor, _states, _hopf, _bands, _noise):
        section(page)
    page.save()


def _field(source: str, **changes: object) -> PropofolFieldModel:
    model = syncert.load_model(source, changes)
    assert isinstance(model, PropofolFieldModel)
    return model


def _dose_factor(page: Page) -> None:
    page.heading("The dose factor (eq. 14)")
    page.text("With r = 8.5. The printed exponent has r − 1 where a constant peak needs rp − 1.")
    r, doses = 8.5, (1.2, 1.5, 2, 3)
    printed = [f"{r ** (-r / (r - 1)) * (r * p) ** (r * p / (r - 1)):.4g}" for p in doses]
    ours = [f"{PropofolFieldModel(beta_1=100, beta_2=100 * r, dose=p).dose_factor:.6f}" for p in doses]
    page.table(["p", *map(str, doses)], [["f(p) as printed", *printed], ["ours", *ours]])


def _certified(source: str, claim: str, doses: str, **changes: object) -> str:
    sweep = syncert.sweep(_field(source, **changes), f"dose={doses}", claims=claim)
    spans = [f"{span.lo.value:.5g} to {span.hi.value:.5g}" for span in sweep[claim]]
    return f"`{claim}` for p from {' and '.join(spans)}" if spans else f"`{claim}` nowhere"


def _states(page: Page) -> None:
    page.heading("Resting states and stability (Fig. 5)")
    page.text("Each range is certified at the points of a sweep and at its bisected ends.")
    page.table(
        ["case", "paper", "certified"],
        [
            ["Fig. 5a", "three states between two folds", _certified(FIG_5A, "field-unique", "1:3")],
            [
                "Fig. 5a, middle branch",
                "unstable",
                _certified(FIG_5A, "field-unstable", "1:3", branch="middle"),
            ],
            [
                "Fig. 5a, lowest state",
                "no figure",
                _certified(FIG_5A, "field-unstable", "1.65:1.67", branch="bottom"),
            ],
            ["Fig. 5b", "one state", _certified(FIG_5B, "field-unique", "1:5")],
            ["Fig. 5b", "no stationary instability at k = 0", _certified(FIG_5B, "field-stable", "1:5")],
            ["Fig. 11", "the top of three states", _certified(FIG_11, "field-unique", "1:4")],
            ["Fig. 12", "power rises, then falls", _certified(FIG_12, "field-power-rises", "1:3")],
        ],
    )
    page.text("With a_i = 1 the parameters of Fig. 11 give one state at every dose tried, not three.")
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    cases = (("Fig. 5a", FIG_5A, 3), ("Fig. 5b", FIG_5B, 5), ("Fig. 11", FIG_11, 4))
    for axes, (title, source, last) in zip(figure.subplots(1, 3), cases, strict=True):
        draw_states({p: _field(source, dose=p) for p in np.linspace(1, last, 61).tolist()}, axes)
        axes.set(title=title, xlabel="dose")
    page.picture(figure, "hutt-states", "Resting states against the dose")


def _hopf(page: Page) -> None:
    page.heading("The Hopf point of Fig. 5b")
    page.text(
        "The paper does not locate it. The roots are in floating point, and the run is of the nonlinear "
        "uniform field without noise."
    )
    figure, rows = Figure(figsize=(10, 3), layout="constrained"), []
    for axes, dose in zip(figure.subplots(1, 2, sharey=True), (3.515, 3.715), strict=True):
        model = _field(FIG_5B, dose=dose, points=1, noise=0, initial=-55)
        mode, run = Linearised.at_rest(model).leading(), syncert.simulate(model, duration=6, samples=12_001)
        status = syncert.verify(model)["field-stable"].status
        swing = np.ptp(run.eeg[0, run.times > 5])
        rows.append([dose, status, f"{mode.growth:+.2f}", f"{mode.frequency:.2f}", f"{swing:.2g}"])
        axes.plot(run.times[run.times < 1.5], run.eeg[0, run.times < 1.5], color="black", linewidth=0.7)
        axes.set(title=f"dose {dose}", xlabel="time (s)", ylabel="V (mV)")
    page.table(["dose", "`field-stable`", "growth (1/s)", "frequency (Hz)", "swing after 5 s (mV)"], rows)
    page.picture(figure, "hutt-hopf", "Runs on either side of the Hopf point")


def _bands(page: Page) -> None:
    page.heading("Band power against the dose (Figs. 9, 11 and 12)")
    page.text("Evidence: the dose at each band's peak, and its height over the dose 1.")
    figure, rows = Figure(figsize=(9, 5.2), layout="constrained"), []
    for axes, (title, (source, changes, paper)) in zip(
        figure.subplots(2, 2).flat, SPECTRA.items(), strict=True
    ):
        response = dose_response(_field(source, **changes))
        peaks = [
            f"{peak[0]:.3f} ({peak[1]:+.3g} dB)"
            if peak
            else f"none ({response.decibels[band][-1]:+.3g} dB at 3)"
            for band, peak in response.peaks.items()
        ]
        rows.append([title, paper, *peaks])
        draw_dose_response(response, axes)
        axes.set(title=title, xlabel="dose")
    page.table(["case", "paper", *SYMBOLS.values()], rows)
    page.text("The peaks of Fig. 12 come near the paper's only without delays, and are thousandths of a dB.")
    page.picture(figure, "hutt-bands", "EEG band power against the dose")


def _noise(page: Page) -> None:
    page.heading("The nonlinear field under noise")
    page.text(
        "The parameters of Fig. 11 on a ring, for 200 s at each dose. Each band's power is in dB over the "
        "linear theory's at the dose 1: first as measured, then as predicted. The standard error of a "
        "measured figure is about 0.15 dB."
    )
    runs = {
        dose: syncert.simulate(_field(FIG_11, dose=dose), duration=200, seed=seed)
        for seed, dose in enumerate((1, 2.286, 3))
    }
    reference = np.array(list(_band_sums(runs[1].predicted)))
    figure, rows = Figure(figsize=(10, 3.4), layout="constrained"), []
    for axes, (dose, run) in zip(figure.subplots(1, 3, sharey=True), runs.items(), strict=True):
        levels = [
            10 * np.log10(list(_band_sums(found)) / reference) for found in (run.measured, run.predicted)
        ]
        rows.append([dose, *(f"{seen:+.2f} / {due:+.2f}" for seen, due in zip(*levels, strict=True))])
        draw_spectra(run, axes)
        axes.set_title(f"dose {dose}")
        axes.legend().set_visible(False)
    figure.legend(handles=axes.lines, loc="outside lower center", ncols=4, frameon=False)
    page.table(["dose", *SYMBOLS.values()], rows)
    page.picture(figure, "hutt-spectra", "Measured and predicted spectra")


def _band_sums(found: Spectra) -> Iterator[float]:
    for lo, hi in BANDS.values():
        yield float(found.eeg[(found.frequencies > lo) & (found.frequencies <= hi)].sum())
