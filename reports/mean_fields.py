"""The mean fields of Hou 2015 and Haddad 2014: what the papers print, beside what syncert finds."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np

import syncert
from reports.page import Page
from syncert.models.mean_field import HillCurve
from syncert.render.plots import picture
from syncert.render.plots.mean_field import draw_hill
from syncert.workflows.claim_result import ClaimResult

HOU, BIPHASIC = "example:hou-mean-field", "example:hou-biphasic"
HADDAD, SWITCHED = "example:haddad-stochastic", "example:haddad-discontinuous"
HEADER = ("quantity", "paper", "syncert", "standing")
# The key, the range to search, the paper's figure, and the Hopf points that it prints.
SWEEPS = (("dose", (0.5, 3), 9, (0.85, 2.3)), ("input.E", (-3, 2), 5, (-1.6, 0.6)))


def write(folder: Path) -> None:
    page = Page(folder, "mean_fields", "The mean fields")
    page.text(
        "Hou et al. 2015 and Haddad et al. 2014, beside syncert. A *proof* has passed the checker; "
        "*evidence* is floating point. [The manual](../docs/mean-fields.md) derives each check."
    )
    for section in (_cycle, _hopf, _biphasic, _hill, _linear, _rectified, _literal, _discontinuous):
        section(page)
    page.save()


def _decide(source: str, claim: str, changes: dict[str, object]) -> ClaimResult:
    return syncert.verify(syncert.load_model(source, changes), claim)[claim]


def _equilibria(source: str, changes: dict[str, object]) -> list[dict]:
    return _decide(source, "equilibria", changes).details["equilibria"]


def _cycle(page: Page) -> None:
    page.heading("Hou's Theorem 1 (Figs. 3 and 4)")
    run, (only,) = syncert.simulate(HOU), _equilibria(HOU, {})
    cycle, several = run.figures["cycle"], _equilibria(HOU, {"input": [-4.5, -6]})
    spans = [f"{cycle['min'][label]:.5f} to {cycle['max'][label]:.5f}" for label in "EI"]
    place = f"{only['type']} at ({only['E'][0]:.6g}, {only['I'][0]:.6g})"
    page.table(
        HEADER,
        [
            ("equilibrium", "one, unstable", place, "proof"),
            ("tr J; det J", "", f"{only['trace'][0]:.6g}; {only['determinant'][0]:.6g}", "proof"),
            ("a periodic orbit", "exists", _decide(HOU, "limit-cycle", {}).status, "proof"),
            ("its Floquet multiplier", "stable", f"{cycle['floquet_multiplier']:.4f}", "evidence"),
            ("its period", "", f"{cycle['period']:.5f}", "evidence"),
            ("its range in E; in I", "", "; ".join(spans), "evidence"),
            ("at v_E = −4.5, v_I = −6", "", ", ".join(entry["type"] for entry in several), "proof"),
        ],
    )
    page.text(
        "The theorem's hypotheses do not involve the inputs, and promise one equilibrium only at suitable "
        "ones. The last row has the same couplings as the rest."
    )
    page.picture(run.plot(), "mean-field-cycle", "Time course, phase portrait and Hill curve")


def _hopf(page: Page) -> None:
    page.heading("Hopf points (Figs. 5 and 9)")
    rows = []
    for key, between, _, published in SWEEPS:
        model = syncert.load_model(HOU, {"hopf": {"vary": key, "between": between}})
        result = syncert.verify(model, "hopf", simulate=True)
        coefficients = result.simulation.details["first_lyapunov_coefficients"]
        for printed, point, l1 in zip(
            published, result["hopf"].details["hopf_points"], coefficients, strict=True
        ):
            (there,) = _equilibria(HOU, {key: printed})
            omega = point["angular_frequency"][0]
            rows.append(
                (key, printed, f"{there['trace'][0]:.2f}", point["between"], f"{omega:.4f}", f"{l1:.3g}")
            )
    header = ("along", "paper", "tr J there (proof)", "bracket (proof)", "ω (proof)", "l₁ (evidence)")
    page.table(header, rows)
    page.text(
        "The dose is λ_I here, since τ_I = 1. A Hopf point has tr J = 0, so none of the published values is "
        "one. A negative first Lyapunov coefficient l₁ agrees with the paper that the bifurcation "
        "is supercritical."
    )
    for key, between, figure, _ in SWEEPS:
        diagram = syncert.sweep(
            HOU, {key: between}, claims=["stable-state", "bendixson", "limit-cycle"]
        ).plot()
        page.picture(diagram, f"mean-field-fig-{figure}", f"Bifurcation diagram along {key}")


def _biphasic(page: Page) -> None:
    page.heading("The biphasic transient (Fig. 19)")
    run, (rest,) = syncert.simulate(BIPHASIC), _equilibria(BIPHASIC, {})
    peak = run.figures["biphasic_peak"]
    swapped = syncert.simulate(syncert.load_model(BIPHASIC, {"b": 1, "d": 12})).to_json()["summary"]
    page.table(
        HEADER,
        [
            ("E at first", "rises", f"peaks at {peak['E']:.4f}, at t = {peak['time']:.3f}", "evidence"),
            (
                "the equilibrium",
                "E = 0",
                f"({rest['E'][0]:.3g}, {rest['I'][0]:.6g}), {rest['type']}",
                "proof",
            ),
        ],
    )
    page.text(
        "The caption gives one name to the weights 12 and 1. The table reads them as b = 12 and d = 1. "
        f"Read the other way: {swapped}"
    )
    page.picture(run.plot(), "mean-field-biphasic", "Excitation surges, then dies away")


def _hill(page: Page) -> None:
    page.heading("The Hill law (equation 128)")
    curves = [HillCurve(1, n) for n in (6, 20)]
    page.text("The law is empirical. The paper gives exponents from 6 to 20.")
    rows = [(curve.n, *(f"{value:.4f}" for value in curve.concentration([0.05, 0.95]))) for curve in curves]
    page.table(("n", "C₅/C₅₀", "C₉₅/C₅₀"), rows)

    def draw(figure) -> None:
        figure.set_size_inches(8, 3.2)
        for curve, axes in zip(curves, figure.subplots(1, 2), strict=True):
            draw_hill(curve, axes)

    page.picture(picture(draw), "mean-field-hill", "Hill curves")


def _linear(page: Page) -> None:
    page.heading("Haddad's Example 5: the linear equation (71)")
    result, sweep = syncert.verify(HADDAD), syncert.sweep(HADDAD, "tau.I=0.7:1.3")
    details = result["haddad-7"].details

    def span(claim: str) -> str:
        (interval,) = sweep[claim]
        return f"{interval.lo.value:.6g} to {interval.hi.value:.6g}"

    def most_noise(claim: str) -> str:
        end = result[claim].details["nu_range"]["below"]
        return "no limit" if end is None else f"{end[0]:.5g}"

    rows = [
        ("λ_I with A − L semistable", "0.9 to 0.93", span("semistable")),
        ("λ_I that converge in mean square, ν = 0.2", "", span("mean-square")),
        ("λ_I that converge almost surely, ν = 0.2", "", span("almost-sure")),
        ("multistability at λ_I = 0.9", "holds", result["haddad-7"].status),
        ("eigenvalues there", "", f"{details['determinant']}, {details['trace']}"),
        ("null vector", "(1, 0.9)", f"({', '.join(details['null_vector'])})"),
        ("limit from (0.1, 0.5)", "", f"({', '.join(details['tends_to_exactly'])}), on every path"),
        ("largest ν under the paper's bound (77)", "0.2 is used", most_noise("haddad-noise-bound")),
        ("largest ν, in mean square", "(70) is unstable at 1", most_noise("mean-square")),
        ("largest ν, almost surely", "(70) is unstable at 1", most_noise("almost-sure")),
    ]
    page.table(HEADER, [(*row, "proof") for row in rows])
    noisy = syncert.simulate(syncert.load_model(HADDAD, {"nu": 1}))
    page.picture(noisy.plot(), "mean-field-linear", "The linear equation at ν = 1")


def _rectified(page: Page) -> None:
    page.heading("Haddad's Example 5: the rectified equation (Figs. 10 to 18)")
    page.text(
        "All evidence, at t = 100, for dS = (−LS + [AS]₊)(dt + ν dw). The example starts with a rectifier "
        "off, so the linear equation does not describe it."
    )
    cases = {
        (0.9, 0): "",
        (0.9, 0.2): "ln E has mean −1.6135 and variance 0.3152",
        (0.9, 1): "unstable",
        (0.78, 0.2): "A − L is unstable",
        (1.2, 0.2): "A − L is unstable",
    }
    model = syncert.load_model(HADDAD, {"equation": "rectified"})
    runs = {
        (tau, nu): syncert.simulate(model.with_values({"tau.I": tau, "nu": nu}), duration=100, step=0.002)
        for tau, nu in cases
    }
    rows = []
    for case, run in runs.items():
        ends = run["E"][:, -1]
        logs, settled = np.log(ends), f"{run.figures['settled']} of {len(ends)}"
        rows.append(
            (*case, cases[case], settled, f"{np.median(ends):.5g}", f"{logs.mean():.4g}; {logs.var():.2g}")
        )
    page.table(("λ_I", "ν", "paper", "paths settled", "median E", "mean; variance of ln E"), rows)
    page.picture(runs[0.9, 0.2].plot(), "mean-field-rectified", "The rectified equation at ν = 0.2")


def _literal(page: Page) -> None:
    page.heading("Equation (70) as printed")
    page.text(
        "The paper rectifies the increment itself, as [AS(dt + ν dw)]₊. That adds a mean of order √dt at "
        "each step, so Euler's method has no limit as the step shrinks. The published histogram may be such "
        "an artefact. This is ln E at t = 100, over 2,000 paths:"
    )
    logs = {step: np.log(_literal_euler(step, paths=2000)) for step in (0.1, 0.01, 0.002)}
    page.table(
        ("step", "mean", "variance"), [(h, f"{x.mean():.3g}", f"{x.var():.3g}") for h, x in logs.items()]
    )


def _literal_euler(step: float, paths: int) -> np.ndarray:
    A, leak = np.array([[1.0, -1], [1, 0]]), np.array([[1 / 10], [1 / 0.9]])
    S, rng = np.repeat([[0.1], [0.5]], paths, axis=1), np.random.default_rng(0)
    for _ in range(round(100 / step)):
        delta = step + 0.2 * math.sqrt(step) * rng.standard_normal(paths)
        S += np.maximum(A @ S * delta, 0) - leak * S * delta
    return S[0]


def _discontinuous(page: Page) -> None:
    page.heading("Haddad's Example 1 (Fig. 2)")
    rows = []
    for start in ((1, 2), (1, 4), (1, 1.000001), (1, 0.999999)):
        limit = Fraction(
            _decide(SWITCHED, "haddad-example-1", {"initial": start}).details["tends_to_exactly"][0]
        )
        figures = syncert.simulate(syncert.load_model(SWITCHED, {"initial": start})).figures
        rows.append((start, limit, f"{figures['end']['E']:.7f}", f"{figures['closed_form_error']:.0e}"))
    page.table(("start", "common limit (proof)", "simulated E", "largest gap to the closed form"), rows)
    page.text(
        "E and I synchronize, as the paper says. It also calls the equilibria Lyapunov stable, which the "
        "last two rows refute: both start beside (1, 1)."
    )
    run = syncert.simulate(SWITCHED, duration=10, starts=12)
    page.picture(run.plot(), "mean-field-discontinuous", "Twelve starts of Example 1")
