import json
import pickle
import subprocess
import sys

import numpy as np
import pytest

import syncert
from syncert import InputError, Network, RateModel, load_model, verify

SIX = "example:hou-6cell"


@pytest.mark.parametrize(
    ("source", "options", "verdict"),
    [
        (SIX, {}, "certified"),
        (SIX, {"require": "excitatory-silence"}, "certified"),
        (SIX, {"require": "bounded"}, "certified"),
        (SIX, {"require": "full-sync"}, "not-certified"),
        (SIX, {"claims": ["hou-2", "haddad-3"]}, "not-certified"),
        (SIX, {"claims": "entrainment", "require": "partial-sync"}, "certified"),
        ("example:hou-12cell-awake", {}, "not-certified"),
        ("example:haddad-2cell", {"require": "multistability"}, "certified"),
        ("example:haddad-9cell", {"require": "partial-sync"}, "certified"),
        (SIX, {"time_limit": 1e-9}, "inconclusive"),
    ],
)
def test_the_goal_decides_the_verdict(source, options, verdict):
    assert verify(source, **options).verdict == verdict


def test_expected_statuses_become_the_goal():
    def verdict(status, **options):
        return verify(load_model("example:hou-12cell-awake", {"expect.hou-3": status}), **options).verdict

    assert (verdict("not-met"), verdict("certified")) == ("certified", "not-certified")
    assert verdict("not-met", claims="hou-3") == "not-certified"


def test_no_excitatory_cell_means_no_excitatory_silence():
    model = RateModel(Network.from_matrix([[0, -0.1], [-0.1, 0]]))
    assert (verify(model).certified, verify(model, require="excitatory-silence").certified) == (True, False)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"claims": "hou2"}, "'hou-2'"), ({"require": "fullsync"}, "'full-sync'"), ({"method": "spd"}, "'sdp'")],
)
def test_a_misspelt_word_gets_a_suggestion(options, message):
    with pytest.raises(InputError, match=f"did you mean {message}"):
        verify(SIX, **options)


@pytest.mark.parametrize("method", ["auto", "sdp"])
def test_the_matrices_satisfy_the_papers_lmi(method):
    model = load_model(SIX)
    P, Q, R, Omega = (
        verify(model, "hou-2", method=method)["hou-2"].matrices[k] for k in ("P", "Q", "R", "Omega")
    )
    L, A = np.diag(1 / model.tau[:4]), model.network.A.toarray()[:4, :4]
    assert Omega == pytest.approx(P @ L + L @ P - Q - A.T @ R @ A, abs=1e-9 * abs(Omega).max())
    assert min(np.linalg.eigvalsh(X)[0] for X in (Omega, np.block([[Q, -P], [-P, R]]))) > 0


def test_an_absent_matrix_is_explained():
    result = verify(SIX)
    for claim, key, why in (
        ("hou-3", "P", "not-applicable"),
        ("envelope", "P", "LMI"),
        ("hou-2", "Lambda", "only"),
    ):
        with pytest.raises(KeyError, match=why):
            result[claim].matrices[key]


def test_a_result_is_frozen_pickles_and_prints_nothing(capfd):
    result = verify(RateModel(Network.from_matrix([[0, 2], [2, 0]], ["<b>", "x"]), input=[1, 0]))
    assert pickle.loads(pickle.dumps(result)).to_json() == json.loads(json.dumps(result.to_json()))
    assert "&lt;b&gt;" in result._repr_html_()
    assert capfd.readouterr() == ("", "")
    with pytest.raises(AttributeError):
        result.claims = ()


@pytest.mark.parametrize("size", [5e-324, 1e-200, 1e200, 1.7e308])
def test_extreme_weights_give_no_wrong_answer_and_no_infinity(size):
    result = verify(RateModel(Network.from_matrix([[size, -size], [size, 0]])), explain=True)
    json.dumps(result.to_json(), allow_nan=False)
    assert result["haddad-3"].status in (("certified",) if size < 1 else ("not-met", "inconclusive"))
    assert syncert.check(result.certificate.to_json())


def test_every_public_name_exists():
    assert all(getattr(syncert, name) is not None for name in syncert.__all__)


def test_the_main_job_imports_no_heavy_library():
    code = (
        "import sys, syncert.cli; syncert.cli.run(['verify', 'example:hou-6cell', '--claim', 'hou-2']);"
        "sys.exit(', '.join({'cvxpy', 'numba', 'matplotlib', 'pyarrow', 'networkx'} & set(sys.modules)) or 0)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (run.returncode, run.stderr) == (0, "")


def test_a_result_is_true_even_if_nothing_is_certified_and_warns_of_that():
    result = verify(load_model("example:celegans", {"scale": 4}), "haddad-3")
    with pytest.warns(UserWarning, match=r"\.certified"):
        assert bool(result) is True
    assert not result.certified
