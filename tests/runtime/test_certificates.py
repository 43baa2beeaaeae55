import errno
from pathlib import Path

import pytest

import syncert
from syncert.runtime import certificates


def certificate(weight):
    model = syncert.RateModel(syncert.Network.from_matrix([[0, weight], [0.5, 0]]))
    return syncert.verify(model, "haddad-3").certificate


def names():
    return sorted(path.name for path in Path().iterdir())


@pytest.fixture(autouse=True)
def always_a_companion(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(certificates, "LARGEST_INLINE", 0)


def test_a_companion_never_replaces_another_file():
    Path("net.arrays.npz").write_text("the input")
    for weight in (0.1, 0.2):
        certificate(weight).save("net.json")
        assert syncert.check("net.json").valid
    assert names() == ["net.2.arrays.npz", "net.arrays.npz", "net.json"]
    assert Path("net.arrays.npz").read_text() == "the input"


def test_a_certificate_replaces_or_removes_its_own_companion(monkeypatch):
    for weight in (0.1, 0.2):
        certificate(weight).save("c.json")
    assert names() == ["c.arrays.npz", "c.json"]
    monkeypatch.setattr(certificates, "LARGEST_INLINE", 100)
    certificate(0.3).save("c.json")
    assert names() == ["c.json"]


def test_a_copy_does_not_own_the_companion_of_its_original():
    certificate(0.1).save("c.json")
    Path("copy.json").write_bytes(Path("c.json").read_bytes())
    certificate(0.2).save("copy.json")
    assert syncert.check("c.json").valid


@pytest.mark.parametrize("step", ["write_text", "replace"])
def test_a_failed_write_leaves_the_earlier_pair_as_it_was(step, monkeypatch):
    certificate(0.1).save("c.json")
    before = {name: Path(name).read_bytes() for name in names()}
    original = getattr(Path, step)

    def full_disk(path, *rest, **options):
        if path.suffix == ".json":
            raise OSError(errno.ENOSPC, "No space left on device")
        return original(path, *rest, **options)

    monkeypatch.setattr(Path, step, full_disk)
    with pytest.raises(syncert.InputError, match="No space left"):
        certificate(0.2).save("c.json")
    assert {name: Path(name).read_bytes() for name in names()} == before
