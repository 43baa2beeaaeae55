"""The manual's recipe for a whole brain against the dose: what is proven, beside what runs do."""

from pathlib import Path
from tempfile import TemporaryDirectory

import syncert
from reports.page import Page
from reports.published import CONNECTOMES

TVB = CONNECTOMES / "tvb" / "connectivity_76.zip"


def brain(connectome: Path = TVB) -> syncert.Model:
    """The model file is taken from the manual, so that the two cannot differ."""
    manual = (Path(__file__).parents[1] / "docs" / "regions.md").read_text(encoding="utf-8")
    with TemporaryDirectory() as folder:
        file = Path(folder, "brain.toml")
        file.write_text(manual.split('title="brain.toml"')[1].split("```")[0], encoding="utf-8")
        return syncert.load_model(file, {"network.file": str(connectome)}, strict=True)


def write(folder: Path) -> None:
    page = Page(folder, "whole_brain", "A whole brain against the dose")
    page.text("This runs [the manual's recipe](../docs/regions.md#a-whole-brain-against-the-dose).")
    if TVB.is_file():
        _dose_diagram(page)
    else:
        page.text(f"It needs {TVB.name}, which was not found.")
    page.save()


def _dose_diagram(page: Page) -> None:
    swept = syncert.sweep(brain(), "dose=0.5:2.5:11", claims="equilibrium", simulate=True, tolerance=1e-3)
    page.heading("Proven, at any conduction speed")
    page.table(("phase", "from dose", "to"), [(s.name, s.lo.value, s.hi.value) for s in swept.phases])
    page.heading("Measured in one run at 3 m/s, not proven")
    rows = []
    for point in swept.points:
        run = point.measures
        peaks = [one.peak_frequency for one in run.groups.values() if one.peak_frequency]
        figures = (f"{x:.3g}" if x else "" for x in (run.peak_frequency, run.chi))
        regions = f"{min(peaks):.3g} to {max(peaks):.3g}" if peaks else ""
        rows.append((f"{point.value:g}", run.ending, *figures, regions))
    page.table(("dose", "ending", "peak of the mean, Hz", "χ", "peaks of the regions, Hz"), rows)
    figure = swept.plot()
    figure.suptitle(TVB.name)
    page.picture(figure, "whole-brain", "Phases, frequency and synchrony against the dose")
