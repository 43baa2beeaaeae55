"""A driven whole brain: its dose curve against a plain iteration, a plain `verify`, and a check.

30% of the cells inhibit, the inputs are 0.1 (E) and 1 (I), and one τ puts the gain at 0.5 at dose 1. syncert
always starts from a network of which nothing is known.
"""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import syncert
from benchmarks.harness import Row, cpu_in_turns, seconds
from benchmarks.networks import BRAIN_CELLS, BRAIN_EDGES, cold, connectome, radius
from syncert import Certificate, Network, RateModel
from syncert.types import Floats

DOSES = [1, 1.5, 2, 2.5, 3]
TOLERANCE = 1e-6
DAMPING, OTHER_DAMPINGS = 0.5, (0.7, 0.9, 1.0)
"""The share of each step that the iteration takes. 1 is no damping, which not every network would stand."""
ROUNDS, PRODUCTS = 2, 10

Side = Callable[[], Callable[[], object]]


@dataclass(frozen=True)
class Brain:
    network: Network
    tau: float

    @classmethod
    def of(cls, share: float) -> "Brain":
        network = connectome(round(BRAIN_CELLS * share), round(BRAIN_EDGES * share), inhibitory=0.3)
        return cls(network, 0.5 / radius(network))

    def model(self, network: Network | None = None) -> RateModel:
        return RateModel(network or self.network, tau=self.tau, input={"E": 0.1, "I": 1})

    def afresh(self, work: Callable[[RateModel], object]) -> Side:
        """Building the model is timed, and building the network is not."""
        return lambda: partial(lambda network: work(self.model(network)), cold(self.network))

    def iteration(self, damping: float) -> Callable[[], tuple[list[Floats], int]]:
        """Each dose's drive AS + v at rest, and the number of steps. A dose starts where the last ended."""
        A, inhibitory, v = self.network.A, self.network.partition.I, self.model().input.constants

        def iterate() -> tuple[list[Floats], int]:
            S, drives, steps = np.zeros(len(v)), [], 0
            for dose in DOSES:
                tau = np.where(inhibitory, dose * self.tau, self.tau)
                while True:
                    x = A @ S + v
                    residual = tau * np.maximum(x, 0) - S
                    S, steps = S + damping * residual, steps + 1
                    if np.abs(residual).max() <= TOLERANCE * S.max():
                        break
                drives.append(x)
            return drives, steps

        return iterate

    def in_products(self, sides: list[Side]) -> tuple[list[float], float]:
        """The time of each side, and that of one sparse product."""
        A, x = self.network.A, np.ones(len(self.network))
        *times, many = cpu_in_turns([*sides, lambda: lambda: [A @ x for _ in range(PRODUCTS)]], ROUNDS)
        return times, many / PRODUCTS


def _dose_curve(brain: Brain) -> Iterator[Row]:
    curves = []
    steps = {damping: brain.iteration(damping)()[1] for damping in OTHER_DAMPINGS}
    best, (drives, steps[DAMPING]) = min(steps, key=steps.__getitem__), brain.iteration(DAMPING)()
    proving = brain.afresh(
        lambda model: curves.append(syncert.sweep(model, {"dose": DOSES}, claims="envelope"))
    )
    ours, damped, fastest = cpu_in_turns(
        [proving, *(partial(brain.iteration, d) for d in (DAMPING, best))], ROUNDS
    )
    # The iteration cannot place a cell that is within its error of the threshold.
    unsure, proven = 100 * TOLERANCE, [point.silent for point in curves[0].points]
    agree = all(
        silent[x < -unsure].all() and not silent[x > unsure].any()
        for silent, x in zip(proven, drives, strict=True)
    )
    counts = (
        f"{proven[0].sum():,} to {proven[-1].sum():,} silent{'' if agree else ', NOT those of the iteration'}"
    )
    yield Row(
        f"a dose curve of {len(brain.network):,} cells, against the iteration damped by {DAMPING}",
        f"{counts}; {seconds(ours)} against {seconds(damped)} ({steps[DAMPING]} steps)",
        f"{ours / damped:.2f}×",
        "at most 2×",
        agree and ours <= 2 * damped,
    )
    yield Row(
        f"the same, against the damping that proves best ({best:g})",
        f"{seconds(ours)} against {seconds(fastest)} ({steps[best]} steps)",
        f"{ours / fastest:.2f}×",
    )


def _checking(path: Path) -> Side:
    def check(certificate: Certificate) -> None:
        if not (report := syncert.check(certificate)):
            raise RuntimeError(f"the benchmark's certificate is invalid: {report.problems}")

    return lambda: partial(check, Certificate.load(path))


def _verify_and_check(brain: Brain, folder: Path) -> Iterator[Row]:
    box, every = folder / "box.json", folder / "every.json"
    alone, plain = syncert.verify(brain.model(), "envelope"), syncert.verify(brain.model())
    assert any("box" in step for step in alone["envelope"].proof["steps"])
    assert all(
        plain[claim].status == "certified" for claim in ("envelope", "entrainment", "sector", "equilibrium")
    )
    alone.certificate.save(box)
    plain.certificate.save(every)
    cases = {
        "a plain `verify`, with every claim": (brain.afresh(syncert.verify), 150),
        "`check` of the certificate of `envelope`, once it is loaded": (_checking(box), 30),
        "the same of every claim": (_checking(every), None),
    }
    times, product = brain.in_products([side for side, _ in cases.values()])
    for (case, (_, most)), took in zip(cases.items(), times, strict=True):
        target = (f"at most {most}", took <= most * product) if most else ()
        yield Row(
            case, f"{seconds(took)} against {seconds(product)}", f"{took / product:.0f} products", *target
        )


def run(quick: bool) -> Iterator[Row]:
    brain = Brain.of(0.1 if quick else 1)
    syncert.verify(Brain.of(0.005).model())  # so that no side pays for the imports
    yield from _dose_curve(brain)
    with tempfile.TemporaryDirectory() as folder:
        yield from _verify_and_check(brain, Path(folder))
