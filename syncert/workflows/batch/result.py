"""The result of a batch, and its summaries for programs."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from syncert import lazy
from syncert.errors import AbsentError, InputError
from syncert.runtime.files import write_json, write_text
from syncert.types import Json
from syncert.validation import suggest
from syncert.version import VERSION
from syncert.workflows.batch.baseline import Regression
from syncert.workflows.batch.record import EXIT_CODES, Outcome, Record, worst_outcome

FORMAT = "syncert-batch/1"
DOCUMENT, LINES, TABLE, MARKDOWN = "batch.json", "results.jsonl", "summary.csv", "summary.md"
SUMMARIES = (DOCUMENT, LINES, TABLE, MARKDOWN)


@dataclass(frozen=True)
class Shard:
    """One part of a batch, for one task of a job array."""

    number: int
    """From 1."""
    count: int

    @classmethod
    def of(cls, shard: str | tuple[int, int]) -> "Shard":
        text = "/".join(map(str, shard)) if isinstance(shard, tuple) else str(shard)
        match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", text.strip())
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise InputError(f"the shard is {text!r}, but should be K/N with K from 1 to N, such as 1/8")
        return cls(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.number}/{self.count}"

    def select(self, names: Iterable[str]) -> list[str]:
        """Every Nth name, because neighbours tend to cost alike."""
        return list(names)[self.number - 1 :: self.count]


@dataclass(frozen=True, repr=False)
class Batch:
    """What `batch` and `merge` return: a `Record` for each file, to iterate over or to look up by name.

    >>> import syncert
    >>> run = syncert.batch("example:hou-6cell", claims="hou-2", out="checked")
    >>> run.passed, run.counts, run["example:hou-6cell"].headline
    (True, {'certified': 1}, 'hou-2')
    """

    files: tuple[Record, ...]
    """In the order of their names."""
    skipped: Mapping[str, str]
    """Each path that was passed over, with the reason."""
    folder: Path
    """Where the results, certificates and summaries are."""
    plan: str
    """A digest of the names and settings of all files, in every shard."""
    shard: Shard | None = None
    """Which part of a larger batch this is, if any."""
    regressions: tuple[Regression, ...] = ()
    """What got worse since the baseline."""
    leftovers: tuple[str, ...] = ()
    """Deleted inputs of earlier runs, whose results are still in the folder."""

    def __getitem__(self, file: str) -> Record:
        known = {record.file: record for record in self.files}
        if file not in known:
            raise AbsentError(f"this batch has no file {file!r}; {suggest(str(file), list(known)[:5000])}")
        return known[file]

    def __iter__(self) -> Iterator[Record]:
        return iter(self.files)

    def __len__(self) -> int:
        return len(self.files)

    def __repr__(self) -> str:
        return f"<Batch: {self.summary}>"

    def _repr_html_(self) -> str:
        return lazy.render.html.batch_table(self)

    @property
    def verdict(self) -> Outcome:
        """The worst of any file. A regression counts as not certified."""
        return worst_outcome([*self.counts, "not-certified" if self.regressions else "certified"])

    @property
    def passed(self) -> bool:
        """Whether every file met its goal, and none regressed."""
        return self.verdict == "certified"

    @property
    def exit_code(self) -> int:
        """That of the command."""
        return EXIT_CODES[self.verdict]

    @property
    def counts(self) -> dict[Outcome, int]:
        """How many files have each verdict."""
        counted = Counter(record.verdict for record in self.files)
        return {outcome: counted[outcome] for outcome in reversed(EXIT_CODES) if counted[outcome]}

    @property
    def summary(self) -> str:
        """Those counts, in a sentence."""
        return lazy.render.batch.summary(self)

    def regressions_by_file(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for regression in self.regressions:
            found.setdefault(regression.file, []).append(regression.text)
        return found

    def path(self, summary: str) -> Path:
        """Where one of `SUMMARIES` goes."""
        return summary_path(self.folder, summary, self.shard)

    def to_json(self) -> Json:
        """What `batch --json` prints."""
        return {
            "format": FORMAT,
            "syncert": VERSION,
            "verdict": self.verdict,
            "exit_code": self.exit_code,
            "summary": self.summary,
            "counts": self.counts,
            "cached": sum(record.cached for record in self.files),
            "shard": self.shard and str(self.shard),
            "plan": self.plan,
            "files": [record.to_json() for record in self.files],
            "skipped": [{"file": file, "reason": reason} for file, reason in self.skipped.items()],
            "regressions": [asdict(regression) for regression in self.regressions],
            "leftovers": list(self.leftovers),
        }

    def save(self) -> None:
        """Write the summaries. The document comes last, since merging takes it to mean a finished run."""
        lines = (json.dumps(record.to_json(stable=True), allow_nan=False) + "\n" for record in self.files)
        write_text(self.path(LINES), "".join(lines))
        lazy.render.batch_table.write_table(self, self.path(TABLE))
        write_json(self.path(DOCUMENT), self.to_json())

    @classmethod
    def load(cls, path: Path) -> "Batch":
        """An earlier run, from its folder, its batch.json or its results.jsonl."""
        path = path / DOCUMENT if path.is_dir() else path
        try:
            text = path.read_text(encoding="utf-8-sig")
            if path.suffix == ".jsonl":
                records = (Record.from_json(json.loads(line)) for line in text.split("\n") if line.strip())
                return cls(tuple(records), {}, path.parent, "")
            document = json.loads(text)
            if document["format"] != FORMAT:
                raise ValueError
            return cls(
                tuple(map(Record.from_json, document["files"])),
                {entry["file"]: entry["reason"] for entry in document["skipped"]},
                path.parent,
                document["plan"],
                document["shard"] and Shard.of(document["shard"]),
                tuple(Regression(**entry) for entry in document["regressions"]),
                tuple(document.get("leftovers", ())),
            )
        except OSError as error:
            cause = f"cannot read it: {error.strerror}"
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            cause = "this is not the summary of a batch"
        raise InputError(f"{path}: {cause}; give the folder, {DOCUMENT} or {LINES} of a finished run")


def summary_path(folder: Path, summary: str, shard: Shard | None) -> Path:
    return folder / (summary.replace(".", f".{shard.number}-of-{shard.count}.") if shard else summary)
