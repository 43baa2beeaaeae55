"""A batch in words and rows, which the terminal, Markdown, JUnit and the report share."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from syncert.figures import at_least, enclosure
from syncert.workflows.batch import Batch, Record
from syncert.workflows.batch.record import ClaimRecord


@dataclass(frozen=True)
class Row:
    file: str
    verdict: str
    """The file's own, or "regressed" or "lost" if only the baseline fails it."""
    lines: tuple[str, ...]
    """What is proven, or why the file fails."""
    record: Record | None = None

    @property
    def passed(self) -> bool:
        return self.verdict == "certified"

    @property
    def best(self) -> ClaimRecord | None:
        return self.record.best if self.record else None

    @property
    def margin(self) -> float | None:
        """Of what the first line states. A row that fails states no conclusion there."""
        return self.best.margin() if self.best and self.passed else None


def title(batch: Batch) -> str:
    return "PASSED" if batch.passed else "FAILED"


def summary(batch: Batch) -> str:
    counts, total = batch.counts, len(batch)
    parts = [f"{counts.pop('certified', 0):,} of {total:,} {'file' if total == 1 else 'files'} passed"]
    parts += [f"{n:,} {'in error' if outcome == 'error' else outcome}" for outcome, n in counts.items()]
    if n := len(batch.regressions):
        parts.append(f"{n:,} {'regression' if n == 1 else 'regressions'} from the baseline")
    return (f"Shard {batch.shard}: " if batch.shard else "") + "; ".join(parts) + "."


def rows(batch: Batch) -> list[Row]:
    """A row for each file, and for each that was lost since the baseline, in the order of their names."""
    regressions = batch.regressions_by_file()
    found = [_row(record, regressions.pop(record.file, [])) for record in batch]
    lost = [Row(file, "lost", tuple(lines)) for file, lines in regressions.items()]
    return sorted([*found, *lost], key=lambda row: row.file)


def failures_first(batch: Batch) -> list[Row]:
    return sorted(rows(batch), key=lambda row: row.passed)


def _row(record: Record, regressions: list[str]) -> Row:
    if record.passed and regressions:
        return Row(record.file, "regressed", tuple(regressions), record)
    summary = record.summary.removeprefix(f"{record.file}: ")
    return Row(record.file, record.verdict, (summary, *record.problems, *regressions), record)


def gain(ends: tuple[float, float] | None) -> str:
    return "" if ends is None else enclosure(*ends)


def margin(value: float | None) -> str:
    if value is None:
        return ""
    return "any" if value == math.inf else f"×{at_least(value)}"


def skipped(batch: Batch) -> dict[str, list[str]]:
    """What was passed over, by reason."""
    files = defaultdict(list)
    for file, reason in batch.skipped.items():
        files["read by another input" if reason.startswith("read by") else reason].append(file)
    return files


def remarks(batch: Batch) -> list[str]:
    """Sentences on the cache and the simulations."""
    lines = []
    if cached := sum(record.cached for record in batch):
        lines.append(f"{cached:,} cached: unchanged, so the stored proofs were checked again.")
    if outcomes := Counter(record.simulation for record in batch if record.simulation):
        tally = ", ".join(f"{n:,} {outcome}" for outcome, n in outcomes.most_common())
        lines.append(f"Simulations: {tally}.")
    return lines
