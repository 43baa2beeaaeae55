"""Jhou 2010: the thesis's thresholds, tables and figures beside ours."""

from collections import Counter
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import syncert
from reports.page import Page
from syncert.analysis.hindmarsh_rose.activity import State
from syncert.analysis.hindmarsh_rose.exponents import (
    START,
    lyapunov_exponent,
    master_stability,
    stability_threshold,
)
from syncert.analysis.hindmarsh_rose.measures import density, local_threshold, peak_growth, turning_point
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel
from syncert.network.topologies import MOST_LINKS, all_to_all, ring, ring_lambda_2
from syncert.render.plots.hindmarsh_rose import STYLES

BOUNDS = ("hr-local", "hr-global", "jhou-5", "jhou-4")
RINGS = {"pair": 2, "ring of 4": 4, "ring of 8": 8, "ring of 1,000": 1000}
# As printed, for 11, 101, 1,001 and 10,001 cells.
TABLE_2 = {
    "1": (lambda n: 1, ("82.69", "6790", "6.67e5", "6.66e7")),
    "⌊(n − 1)/4⌋": (lambda n: (n - 1) // 4, ("17.66", "1.4", "0.144", "0.0144")),
    "(n − 1)/2": (lambda n: (n - 1) // 2, ("2.4", "0.26", "0.0262", "0.0026")),
}
EQUILIBRIUM = np.array([0.026459, 0.996499, 6.5058])
"""At κ = 0.812, as in the captions of Figures 6 and 7."""
SAMPLES = 200


def write(folder: Path) -> None:
    page = Page(folder, "jhou", "Jhou 2010: Hindmarsh–Rose networks")
    page.text(
        "Here γ = σ·abs(λ₂) and κ = k·g_s. Thresholds of claims are proven; what is measured is only "
        "evidence. [The manual](../docs/hindmarsh-rose.md) has the proofs and the errata."
    )
    for section in (_thresholds, _table_2, _table_1, _rest, _coexistence, _turning_points):
        section(page)
    page.save()


def _on_ring(n: int, kappa: float) -> HindmarshRoseModel:
    return HindmarshRoseModel(ring(n), g_s=kappa / min(n - 1, 2))


def _needed(model: HindmarshRoseModel) -> dict[str, float]:
    return {claim.id: claim.details["threshold"][1] for claim in syncert.verify(model, BOUNDS)}


def _thresholds(page: Page) -> None:
    page.heading("The γ that synchronizes")
    rows = []
    for kappa, name in [(0, "pair"), *((kappa, name) for kappa in (0.4, 0.812) for name in RINGS)]:
        model = _on_ring(RINGS[name], kappa)
        alpha, needed = round(density(model.network), 9) + 0.0, _needed(model)
        measured, fixed = stability_threshold(kappa, alpha), local_threshold(kappa, alpha, w=3 / 26)
        figures = (f"{measured:.3f}", f"{fixed:.4f}", *(f"{needed[claim]:.5g}" for claim in BOUNDS))
        rows.append((kappa, *((name, f"{alpha:.4f}") if kappa else ("any", "")), *figures))
    page.text(
        "The thesis prints 26.253 for κ = 0. The measured threshold is the last zero of the master stability "
        "function on the bursting orbit, averaged over 20,000 time units after a transient of 5,000."
    )
    page.table(("κ", "network", "α", "measured", "hr-local, w = 3/26", *BOUNDS), rows)

    figure, kappas = Figure(figsize=(10, 3.6), layout="constrained"), np.arange(0, 85, 6) / 100
    for axes, name in zip(figure.subplots(1, 2, sharey=True), ("pair", "ring of 8"), strict=True):
        curves = [_needed(_on_ring(RINGS[name], kappa)) for kappa in kappas]
        alpha = density(ring(RINGS[name]))
        for claim in BOUNDS[2::-1]:
            axes.semilogy(kappas, [curve[claim] for curve in curves], label=claim, **STYLES[claim])
        measured = [stability_threshold(kappa, alpha, discard=1500, duration=3000) for kappa in kappas]
        axes.semilogy(kappas, measured, label="measured", **STYLES["measured"])
        axes.set(title=name, xlabel="κ", ylabel="least γ")
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)
    page.picture(figure, "jhou-thresholds", "The thesis's bound, ours and the measured threshold")

    worm, zero = syncert.verify("example:hr-celegans"), float(rows[0][3])
    connectivity = worm["hr-global"].details["lambda_2"][0]
    ours, theirs = (worm[claim].details["least_sigma"] for claim in ("hr-global", "jhou-5"))
    page.text(
        f"On the {len(worm.model.network)} cells of the worm's largest gap-junction component, abs(λ₂) = "
        f"{connectivity:.5f}. The thesis needs σ ≥ {theirs:g}, `hr-global` needs {ours:g}, and the measured "
        f"threshold is {zero / connectivity:.2f}."
    )


def _table_2(page: Page) -> None:
    page.heading("Table 2: the least σ on a ring with l neighbours on each side")
    rows, needed = [], _needed(_on_ring(2, 0))
    for name, (reach, printed) in TABLE_2.items():
        for n, sigma in zip((11, 101, 1001, 10_001), printed, strict=True):
            proven, connectivity = "", ring_lambda_2(n, reach(n))
            if n * reach(n) <= MOST_LINKS:
                claim = syncert.verify(HindmarshRoseModel(ring(n, reach(n))), "jhou-5")["jhou-5"]
                proven = f"{claim.details['least_sigma']:.4g}"
            closed, ours = (f"{needed[bound] / connectivity:.4g}" for bound in ("jhou-5", "hr-global"))
            rows.append((name, f"{n:,}", sigma, closed, proven, ours))
    page.table(("l", "n", "thesis", "closed form", "from a proven λ₂", "hr-global, closed form"), rows)
    page.text(
        "The two largest rings have 25 and 50 million links, so only the closed form is given for them."
    )


def _state(kappa: float, start: object, duration: float) -> State:
    """One cell with a synapse onto itself obeys the synchronous equation."""
    model = HindmarshRoseModel(syncert.Network.from_matrix([[1]]), g_s=kappa, initial=start)
    return syncert.simulate(model, duration=duration, samples=11).trials[0].state


def _rest_of(model: HindmarshRoseModel) -> syncert.ClaimResult:
    return syncert.verify(model, "hr-rest")["hr-rest"]


def _table_1(page: Page) -> None:
    page.heading("Table 1 and Figure 1: the synchronous equation")
    printed = {
        **dict.fromkeys((0, 0.4, 0.808), "chaos"),
        **dict.fromkeys((0.809, 0.812, 0.813), "chaos, a cycle"),
        **dict.fromkeys((0.814, 0.84), "chaos, rest"),
        **dict.fromkeys((0.86, 0.864, 0.866), ""),
        0.87: "rest",
    }
    rows = []
    for kappa, thesis in printed.items():
        x = _rest_of(_on_ring(2, kappa)).details["equilibria"][0]
        far, near = _state(kappa, START, 25_000), _state(kappa, THESIS.steady(x) + 1e-3, 25_000)
        period = f"{far.period:.3f}" if far.period else ""
        exponent = round(lyapunov_exponent(kappa), 4) + 0.0
        span = f"{far.lowest:.3f} to {far.highest:.3f}" if far.period else ""
        rows.append((kappa, thesis, f"{x:.6f}", near.activity, far.activity, period, span, f"{exponent:.4f}"))
    header = (
        "κ",
        "thesis",
        "x at rest",
        "from near rest",
        f"from {START}",
        "period",
        "x",
        "largest exponent",
    )
    page.table(header, rows)
    largest = max(abs(lyapunov_exponent(step / 100)) for step in range(87))
    control = lyapunov_exponent(neuron=THESIS._replace(a=3, q=3.25, mu=0.006))
    page.text(
        "Figure 1 of the thesis has a positive exponent up to κ = 0.84. We find periodic bursting: for "
        f"κ = 0, 0.01, …, 0.86 the exponent is within {largest:.0e} of 0. The same code gives {control:.4f} "
        "for a neuron that is chaotic (a = 3, q = 3.25, μ = 0.006)."
    )


def _rest(page: Page) -> None:
    page.heading("Figure 4: where rest is stable, with no gap junctions")
    rows = []
    for name, network in (("pair", all_to_all(2)), ("one-way ring of 600", ring(600, one_way=True))):
        lo, hi = 0.8, 0.87
        while hi - lo > 1e-8:
            middle = (lo + hi) / 2
            stable = _rest_of(HindmarshRoseModel(network, g_s=middle)).status == "certified"
            lo, hi = (lo, middle) if stable else (middle, hi)
        rows.append((name, 0.814, f"{hi:.6f}"))
    page.table(("network", "thesis's κ", "`hr-rest` is certified from κ"), rows)
    claim = _rest_of(HindmarshRoseModel(ring(40, one_way=True), g_s=0.814))
    page.text(
        "The second figure comes from the disc test, and so holds for every topology. On a one-way ring of "
        f"40 at the thesis's κ = 0.814, `hr-rest` is {claim.status}: {claim.reason}."
    )


def _coexistence(page: Page) -> None:
    page.heading("Figures 6 and 7: coexistence at κ = 0.812")
    rows, figure = [], Figure(figsize=(10, 2.8), layout="constrained")
    for axes, (r, thesis) in zip(
        figure.subplots(1, 2), {0.001: "periodic", 1: "chaotic"}.items(), strict=True
    ):
        starts = [EQUILIBRIUM + r, EQUILIBRIUM - r]
        run = syncert.simulate(HindmarshRoseModel(all_to_all(2), sigma=30, g_s=0.812, initial=starts))
        alone = float(master_stability(0, 0.812, -1, start=starts[0]))
        rows.append(
            (r, thesis, run.trials[0].state, f"{run.trials[0].run.together_from:.0f}", f"{alone:+.4f}")
        )
        late = run.times > 2700
        axes.plot(run.times[late], run.x[0, late, 0], color="black", linewidth=0.7)
        axes.set(title=f"r = {r}", xlabel="time", ylabel="x")
    page.text("A pair with σ = 30 starts at the equilibrium ± r·(1, 1, 1).")
    page.table(("r", "thesis", "ours", "within 1e-8 from t", "transverse exponent at σ = 0"), rows)
    page.picture(figure, "jhou-coexistence", "The small cycle and the bursting orbit")
    rng, found = np.random.default_rng(0), []
    for reach in (0.02, 0.002):
        starts = EQUILIBRIUM + rng.uniform(-reach, reach, (SAMPLES, 3))
        seen = Counter(_state(0.812, start, 2000).activity for start in starts)
        found.append(f"{seen['small-cycle']} from within {reach}")
    page.text(
        "The thesis finds the small cycle from any start within 0.02 of the equilibrium. Of "
        f"{SAMPLES} random starts each, it is reached by {' and '.join(found)}."
    )


def _turning_points(page: Page) -> None:
    page.heading("Figure 8: turning points")
    page.text("A turning point is the κ that minimises H(κ, α), and so the threshold of Theorem 5.")
    rows = []
    for alpha, printed in ((0.67, 0.87), (0.8, ""), (0.9, ""), (1, 0.644)):
        kappa = turning_point(alpha, most=1)
        rows.append((alpha, printed, f"{kappa:.4f}", f"{peak_growth(kappa, alpha):.3f}"))
    page.table(("α", "thesis", "ours", "H there"), rows)
