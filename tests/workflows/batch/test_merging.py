import shutil
from pathlib import Path

import pytest

import syncert
from syncert import InputError
from syncert.workflows.batch import merge

pytestmark = pytest.mark.usefixtures("inline")


@pytest.fixture(autouse=True)
def files(lab):
    for number, gain in enumerate((0.1, 0.2, 2, 0.4)):
        lab.loop(f"in/{number}.toml", gain)
    lab.cells("in/cells.csv")


def shard(part, **arguments):
    return syncert.batch("in", shard=part, claims="haddad-3", **arguments)


def contents(folder):
    paths = (path for path in Path(folder).rglob("*.*") if path.name != "batch.json")
    return {path.relative_to(folder): path.read_bytes() for path in paths}


@pytest.mark.parametrize("count", [1, 3, 7])
def test_merged_shards_equal_one_run(count):
    whole = shard(None, out="whole")
    parts = [shard((k, count), out=f"parts/{k}") for k in range(1, count + 1)]
    assert sorted(record.file for part in parts for record in part) == [f"in/{k}.toml" for k in range(4)]
    merged = merge("parts", out="merged")
    assert contents("merged") == contents("whole")
    assert (merged.exit_code, merged.skipped) == (1, whole.skipped)


def test_shards_share_a_folder_and_a_baseline():
    before = shard(None, out="before")
    assert not shard("1/2", baseline=before).regressions
    Path("in/3.toml").unlink()
    for part in ("1/2", "2/2"):
        shard(part, baseline=before)
    assert [r.file for r in merge("reports/batch").regressions] == ["in/3.toml"]
    assert [r.file for r in merge("reports/batch", baseline="before").regressions] == ["in/3.toml"]


def test_merging_refuses_what_is_not_one_whole_current_batch(lab):
    def refused(message, paths="reports/batch"):
        with pytest.raises(InputError, match=message):
            merge(paths)

    refused("no finished shard")
    first = shard("1/2")
    refused("shard 2 of 2 is missing")
    shard("2/2", overrides={"tau": 2})
    refused("different batches")
    shard("2/2")
    shutil.copytree("reports/batch", "copy")
    refused("twice", ["reports/batch", "copy"])
    Path("copy", first.files[0].certificate).write_text("{}")
    refused(r"certificates.* has changed since shard 1/2", "copy")
    lab.loop("in/1.toml", 5)
    refused(r"in/1\.toml has changed since shard 2/2")
