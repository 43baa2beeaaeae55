"""Joining the shards of a batch."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from syncert.errors import InputError
from syncert.runtime import certificates
from syncert.runtime.files import copy, real
from syncert.validation import listing
from syncert.workflows.batch.record import Record
from syncert.workflows.batch.result import Batch
from syncert.workflows.batch.store import Store
from syncert.workflows.outputs import sha256

_DOCUMENTS = "batch.*-of-*.json"


def finished_shards(paths: Sequence[str]) -> list[Batch]:
    """The shards in or below `paths`, which must make up one whole batch."""
    shards = [Batch.load(document) for document in _documents(paths)]
    _require_whole(shards)
    for shard in shards:
        for record in shard:
            _require_current(record, shard)
    return shards


def merged(shards: Sequence[Batch], store: Store) -> Batch:
    """The shards as one batch, with their results and certificates copied to `store`."""
    store.create()
    for shard in shards:
        if real(shard.folder) != real(store.folder):
            for record in shard:
                _copy(record.file, Store(shard.folder), store)
    records = sorted((record for shard in shards for record in shard), key=lambda record: record.file)
    skipped = {file: why for shard in shards for file, why in shard.skipped.items()}
    regressions = dict.fromkeys(regression for shard in shards for regression in shard.regressions)
    by_file = tuple(sorted(regressions, key=lambda regression: regression.file))
    return Batch(tuple(records), dict(sorted(skipped.items())), store.folder, shards[0].plan, None, by_file)


def _documents(paths: Sequence[str]) -> list[Path]:
    documents: dict[Path, Path] = {}
    for path in map(Path, paths):
        found = [path] if path.is_file() else sorted(path.rglob(_DOCUMENTS))
        if not found:
            raise InputError(f"{path} holds no finished shard; give the output folder of runs with --shard")
        documents |= {real(document): document for document in found}
    return list(documents.values())


def _require_whole(shards: Sequence[Batch]) -> None:
    first = shards[0]
    parts = [shard.shard for shard in shards if shard.shard]
    if len(parts) < len(shards):
        raise InputError("--merge takes only the output of runs with --shard")
    for shard, part in zip(shards, parts, strict=True):
        if (shard.plan, part.count) != (first.plan, parts[0].count):
            raise InputError(
                f"shard {parts[0]} in {first.folder} and shard {part} in {shard.folder} are of different "
                "batches, with other files, settings or versions; delete the stale one, or run it again"
            )
    counts = Counter(part.number for part in parts)
    if twice := [str(number) for number, count in counts.items() if count > 1]:
        raise InputError(f"shard {listing(twice)} of {parts[0].count} is there twice; give each once")
    if missing := [str(number) for number in range(1, parts[0].count + 1) if number not in counts]:
        raise InputError(f"shard {listing(missing)} of {parts[0].count} is missing or unfinished; run it")


def _require_current(record: Record, shard: Batch) -> None:
    """A task that never started leaves an earlier run's shard in place, which must not pass as new."""
    changed = [name for name, digest in record.inputs.items() if sha256(Path(name)) not in (digest, None)]
    certificate = Store(shard.folder).certificate(record.file)
    if sha256(certificate) != record.certificate_sha256:
        changed.append(str(certificate))
    if changed:
        raise InputError(f"{changed[0]} has changed since shard {shard.shard} ran; run that shard again")


def _copy(name: str, source: Store, target: Store) -> None:
    if source.certificate(name).is_file():
        certificates.copy(source.certificate(name), target.certificate(name))
    else:
        certificates.remove(target.certificate(name))
    if source.result(name).is_file():
        copy(source.result(name), target.result(name))
