"""The burst-suppression note: its model as printed and as mended, and its two thresholds under test."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import syncert
from reports.page import Page
from syncert.analysis.burst_suppression import PHI, E, M
from syncert.models.burst_suppression import BurstSuppressionModel
from syncert.simulation.burst_suppression import note_thresholds

PRINTED = {"P": -4, "h": 1, "refractory": "e"}
VARIANTS = {
    "as printed: P = −4, h = 1, factor 1 − e": PRINTED,
    "P = 0.9 alone": PRINTED | {"P": 0.9},
    "h = 0.01 alone": PRINTED | {"h": 0.01},
    "both": {"refractory": "e"},
    "both, factor 1 − i (the default)": {},
    **{f"default, k_r = {k_r}": {"k_r": k_r} for k_r in (0.12, 0.2, 0.28, 0.36)},
    "default, h = 1 and k_c = 12": {"h": 1, "k_c": 12},
}
MISMATCHED = [0.24, 0.2]


def write(folder: Path) -> None:
    page = Page(folder, "burst_suppression", "Burst suppression")
    page.text(
        "The note prints no durations or traces, so ours stand beside its statements. The tables' runs "
        "last to t = 20000. The model, its checks and the errata are in "
        "[docs/burst-suppression.md](../docs/burst-suppression.md)."
    )
    for section in (_rhythms, _neural, _metabolic):
        section(page)
    page.save()


def _rhythms(page: Page) -> None:
    page.heading("One column")
    page.text(
        "The note says that its Table 1 gives bursts. `burst-stuck` proves that the gate sticks open "
        "instead. The patterns and mean durations are evidence."
    )
    rows = []
    for name, dynamics in VARIANTS.items():
        model = BurstSuppressionModel(columns=1, **dynamics)
        rhythm = syncert.simulate(model, samples=2).measures[0].rhythms[0]
        durations = ["" if mean is None else f"{mean:.1f}" for mean in (rhythm.burst, rhythm.suppression)]
        rows.append([name, syncert.verify(model)["burst-stuck"].status, rhythm.pattern, *durations])
    page.table(["parameters", "`burst-stuck`", "pattern", "burst", "suppression"], rows)
    figure = Figure(figsize=(10, 5), layout="constrained")
    cases = {"as printed": PRINTED, "default": {}, "k_r = 0.12": {"k_r": 0.12}}
    grid = figure.subplots(3, 3, sharex=True)
    for column, (title, dynamics) in zip(grid.T, cases.items(), strict=True):
        run = syncert.simulate(BurstSuppressionModel(columns=1, **dynamics), duration=1000)
        for axes, variable in zip(column, (E, PHI, M), strict=True):
            axes.plot(run.times, run.states[0, :, 0, variable], color="black", linewidth=0.7)
        column[0].set_title(title)
        column[-1].set_xlabel("time")
    for axes, name in zip(grid[:, 0], ("activity e", "gate φ", "substrate M"), strict=True):
        axes.set_ylabel(name)
    page.picture(figure, "burst-column", "One column as printed, by default and with slow recovery")


def _shown(gap: float) -> str:
    return "< 1e-9" if gap < 1e-9 else f"{gap:.2g}"


def _neural(page: Page) -> None:
    page.heading("The neural threshold")
    page.text(
        "The note says that two columns synchronize if k_f > 1. The gap is the widest difference of the "
        "gates of two identical columns after t = 15000. Above 1 its size depends on the step."
    )
    rows = []
    for k_f in (0, 0.05, 1.1, 1.5, 2, 3):
        gap = syncert.simulate(BurstSuppressionModel(k_f=k_f), samples=2).gate_gap
        rows.append([k_f, "synchronized" if k_f > 1 else "no claim", _shown(gap)])
    page.table(["k_f", "note", "gap"], rows)


def _metabolic(page: Page) -> None:
    page.heading("The metabolic threshold")
    page.text(
        "The note says that two columns synchronize if k_s > 2·k_c/(k_r·|β₁ − β₂|). Since β ends up between "
        "1/2 and σ(1), that is at least 12.98. We evaluate it at the widest difference of β in the run. "
        "Each gap is the worst of three starts; the mismatched columns have k_r = 0.24 and 0.20."
    )
    couplings, rows, curves = (0.01, 0.1, 1, 3, 15), [], []
    for k_s in couplings:
        models = BurstSuppressionModel(k_s=k_s), BurstSuppressionModel(k_s=k_s, k_r=MISMATCHED)
        alike, unlike = (syncert.simulate(model, starts=3, samples=2) for model in models)
        claim, thresholds = syncert.verify(unlike.model)["burst-gates"], note_thresholds(unlike)
        assert thresholds is not None
        bound, threshold = claim.details["gate_bound"], thresholds["k_s"]["threshold"]
        gaps = _shown(alike.gate_gap), _shown(unlike.gate_gap)
        rows.append([k_s, *gaps, f"{threshold:,.0f}", f"{bound:.4g}", claim.status])
        curves.append((bound, unlike.gate_gap))
    header = ["k_s", "gap, identical", "gap, mismatched", "note's threshold", "proven bound", "`burst-gates`"]
    page.table(header, rows)
    page.text(
        "The last three columns are of the mismatched pair. Its gap shows no threshold, and the note's "
        "formula recedes as the columns come together. The proven bound falls as 1/k_s, like the gap, and "
        f"is {min(bound / gap for bound, gap in curves):,.0f} or more times as large."
    )
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.loglog(couplings, np.array(curves), "o-", label=["proven bound", "measured gap"])
    axes.axhline(1, color="grey", linestyle=":", label="the gates' whole range")
    axes.set(xlabel="metabolic coupling k_s", ylabel="difference of the gates")
    axes.legend(frameon=False)
    page.picture(figure, "burst-gates", "The proven bound and the measured gap of mismatched columns")
