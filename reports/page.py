"""A report being written: Markdown text, tables and small pictures."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from syncert.runtime.files import replacing, write_text


class Page:
    def __init__(self, folder: Path, name: str, title: str) -> None:
        self._folder, self._name = folder, name
        self._blocks = [f"# {title}", f"`make reports` writes this page, with [{name}.py]({name}.py)."]

    def heading(self, text: str) -> None:
        self._blocks.append(f"## {text}")

    def text(self, text: str) -> None:
        self._blocks.append(text)

    def table(self, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        cells = ([str(cell).replace("|", r"\|") for cell in line] for line in lines)
        self._blocks.append("\n".join(f"| {' | '.join(line)} |" for line in cells))

    def picture(self, figure: Figure, name: str, caption: str) -> None:
        with replacing(self._folder / "figures" / f"{name}.png") as scratch:
            figure.savefig(scratch, dpi=80, metadata={"Software": None})
        self._blocks.append(f"![{caption}](figures/{name}.png)")

    def save(self) -> None:
        write_text(self._folder / f"{self._name}.md", "\n\n".join(self._blocks) + "\n")
