"""Models that others published, and that fit the rate equation: their figures, beside what syncert finds."""

from itertools import pairwise
from pathlib import Path

import syncert
from reports.page import Page
from syncert.figures import at_most
from syncert.workflows.sweep.branches import Change, Side

CONNECTOMES = Path(__file__).parents[2] / "shared" / "connectomes"
MACAQUE = CONNECTOMES / "macaque_markov2014"
# The event, its p, and the frequency of a Hopf point.
JANSEN_RIT = (
    ("fold", -41.3014, ""),
    ("Hopf point", -12.1475, 7.24),
    ("Hopf point", 89.8291, 10.38),
    ("fold", 113.5863, ""),
    ("Hopf point", 315.6964, 11.16),
)
# I_to_E, the range to search, the limit of long_to_E, and the values that the authors use.
MACAQUE_LIMITS = (
    (19.7, (33, 36, 4), 34.1124, "33.7 and 34, stable; 36, unstable"),
    (25.2, (50, 53, 4), 51.7004, "51.5, stable"),
)


def write(folder: Path) -> None:
    page = Page(folder, "published", "Columns, graphs and cortex")
    page.text(
        "Each bracket has a checked proof at both ends. Frequencies are floating point, and so evidence. "
        "The reference figures do not come from syncert. "
        "[The manual](../docs/regions.md) gives the models."
    )
    for section in (_jansen_rit, _cycle, _hou, _macaque):
        section(page)
    page.save()


def macaque(changes: dict[str, float], folder: Path = MACAQUE) -> syncert.Model:
    tables = {"network.file": str(folder / "fln_edges.csv"), "network.cells": str(folder / "areas.csv")}
    return syncert.load_model(Path(__file__).with_name("macaque.toml"), tables | changes, strict=True)


def _bracket(change: Change) -> str:
    return f"{change.lo.value!r} to {change.hi.value!r}"


def _census(side: Side) -> str:
    counts = zip(side.census, ("stable", "unstable", "undecided"), strict=True)
    return ", ".join(f"{count} {word}" for count, word in counts if count)


def _between_phases(swept: syncert.Sweep) -> list[str]:
    """From the last value of each proven phase to the first of the next."""
    proven = [span for span in swept.phases if span.name != "undecided"]
    return [f"{a.hi.value!r} to {b.lo.value!r}" for a, b in pairwise(proven) if a.name != b.name]


def _of_stability(swept: syncert.Sweep) -> list[Change]:
    return [change for change in swept.changes if change.event == "stability"]


def _equilibria(model: syncert.Model | str) -> list[dict]:
    return syncert.verify(model, "equilibrium")["equilibrium"].to_json()["equilibria"]


def _jansen_rit(page: Page) -> None:
    page.heading("Jansen and Rit's column (Grimbert and Faugeras 2006)")
    swept = syncert.sweep("example:jansen-rit", "drive=-50:400", claims="equilibrium")
    rows = [
        (event, p, _bracket(c), _census(c.lo), _census(c.hi), hertz, hertz and f"{c.frequency:.3f}")
        for (event, p, hertz), c in zip(JANSEN_RIT, swept.changes, strict=True)
    ]
    page.table(("event", "reference p", "bracket", "below", "above", "reference Hz", "ours"), rows)
    hertz = syncert.simulate("example:jansen-rit").measures.peak_frequency
    page.text(
        f"At p = 200 the column is known for its alpha rhythm, of 8 to 13 Hz. A run peaks at {hertz:.1f} Hz."
    )
    page.picture(swept.plot(), "jansen-rit", "The equilibria of the column against p")


def _cycle(page: Page) -> None:
    page.heading("The threshold-linear 3-cycle (Curto and Morrison)")
    (one,) = _equilibria("example:threshold-linear-cycle")
    real, imaginary = one["evidence"]["leading_eigenvalue"]
    rows = [
        ("the equilibrium", f"each cell at 4/13 = {4 / 13:.9f}", f"{one['state']['1']:.9f}", "proof"),
        ("its stability", "unstable", "stable" if one["stable"] else "unstable", "proof"),
        ("leading eigenvalue", "1/8 ± (3√3/8)i", f"{real:.6f} ± {imaginary:.6f}i", "evidence"),
    ]
    page.table(("quantity", "closed form", "syncert", "standing"), rows)


def _hou(page: Page) -> None:
    page.heading("Hou's mean field in eight regions")
    page.text(
        "With no coupling each region is the mean field, whose Hopf points [have a page](mean_fields.md). "
        "The paper's own figures differ from them, as that page shows. "
        "With delays the proofs hold for every length of delay, so a band round each point is undecided."
    )
    cases = {"no coupling": {"regions.coupling": 0}, "coupled": {}, "with delays": {"regions.delay": 1}}
    rows = [("Hou 2015, Fig. 9", 0.85, 2.3)]
    for name, changes in cases.items():
        model = syncert.load_model("example:hou-regions", changes)
        swept = syncert.sweep(model, "dose=0.5:3:11", claims="equilibrium", tolerance=1e-3)
        lost, regained = _between_phases(swept)
        rows.append((name, lost, regained))
    page.table(("model", "dose that loses stability", "dose that regains it"), rows)


def _macaque(page: Page) -> None:
    page.heading("The macaque cortex (Chaudhuri et al. 2015, Joglekar et al. 2018)")
    if not MACAQUE.is_dir():
        page.text(
            "This needs [the macaque's tables](../docs/regions.md#the-macaque-cortex), which were not found."
        )
        return
    rows = []
    for inhibition, span, limit, used in MACAQUE_LIMITS:
        model = macaque({"regions.I_to_E": inhibition})
        swept = syncert.sweep(model, {"regions.long_to_E": span}, claims="equilibrium", tolerance=1e-4)
        rows.append((inhibition, used, limit, _bracket(_of_stability(swept)[0])))
    page.table(("I_to_E", "the authors' long_to_E", "reference limit", "bracket"), rows)
    rest = min(_equilibria(macaque({})), key=lambda one: abs(one["state"]["V1.E"] - 10))
    page.text(
        f"The rest's slowest time constant is {-1 / rest['evidence']['leading_eigenvalue'][0]:.3f} s, "
        f"against a reference of 0.760 s. It is proven to be below {at_most(1 / rest['rate'])} s."
    )
