import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

from syncert import Certificate, InputError
from syncert.errors import ProofError

ORIGINAL = Path(__file__).parents[1] / "fixtures" / "format-1" / "companion.certificate.json"
COMPANION = ORIGINAL.with_suffix(".arrays.npz")


def load(folder, **entry):
    document = json.loads(ORIGINAL.read_text())
    document["arrays"] |= entry
    (folder / "c.json").write_text(json.dumps(document))
    return Certificate.load(folder / "c.json")


def with_a_compressed_member(path):
    with zipfile.ZipFile(shutil.copy(COMPANION, path), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("more.npy", archive.read("a0.npy"))


def test_a_missing_certificate_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot read it"):
        Certificate.load(tmp_path / "absent.json")


@pytest.mark.parametrize("name", [str(COMPANION), f"../{COMPANION.name}", "a\0", 1])
def test_the_companion_is_looked_for_only_beside_the_certificate(tmp_path, name):
    with pytest.raises(ProofError, match="without a folder"):
        load(tmp_path, file=name)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (with_a_compressed_member, "should not be compressed"),
        (lambda path: np.savez(path, other=np.ones(1)), "cannot be read"),
        (lambda path: path.write_text("no archive"), "cannot be read"),
    ],
)
def test_a_companion_with_the_right_hash_may_still_be_refused(tmp_path, write, message):
    write(path := tmp_path / COMPANION.name)
    with pytest.raises(ProofError, match=message):
        load(tmp_path, sha256=hashlib.sha256(path.read_bytes()).hexdigest())


def test_a_companion_must_be_there_and_have_its_hash(tmp_path):
    with pytest.raises(ProofError, match="is missing"):
        load(tmp_path)
    shutil.copy(COMPANION, tmp_path)
    assert len(load(tmp_path).model.network) == 3
    with pytest.raises(ProofError, match="another hash"):
        load(tmp_path, sha256="0" * 64)


def test_a_model_that_is_nested_without_end_is_a_damaged_certificate():
    document, nested = Certificate.load(ORIGINAL).to_json(), []
    for _ in range(5000):
        nested = [nested]
    document["model"]["dynamics"]["initial_slope"] = nested
    with pytest.raises(ProofError, match="nested too deeply"):
        Certificate.load(document)
