"""--ablate and --subset on a family: the cells go from every animal."""

from dataclasses import replace

import numpy as np
import pytest

import syncert
from syncert import InputError, Network, RateModel

ANIMALS = {
    "one.csv": "pre,post,weight\nA,B,1\nB,A,0.1\nB,C,2\nC,A,-3\n",
    "two.csv": "pre,post,weight\nD,A,5\nB,C,4\nA,B,2\nA,D,6\n",
    "spelt.csv": "pre,post,weight\na,B,3\nB,C.,2\nC.,a,-1\n",
    "two.toml": '[network]\nfile = "two.csv"\nall_excitatory = true\n',
}


@pytest.fixture
def family(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in ANIMALS.items():
        (tmp_path / name).write_text(text)
    return lambda other, **network: syncert.load_model(
        "one.csv", {"uncertainty.hull": [other]} | {f"network.{k}": v for k, v in network.items()}
    )


def intervals(model):
    hull, names = model.settings()["uncertainty"]["hull"], model.network.labels
    edges = zip(hull["pre"], hull["post"], hull["min"], hull["max"], strict=True)
    return {names[pre] + names[post]: (lo, hi) for pre, post, lo, hi in edges}


@pytest.mark.parametrize("other", ["two.csv", "two.toml"])
@pytest.mark.parametrize(
    ("gone", "kept", "edges"),
    [
        ("C", "A,B,D", {"AB": (1, 2), "BA": (0, 0.1), "DA": (0, 5), "AD": (0, 6)}),
        ("D", "A,B,C", {"AB": (1, 2), "BA": (0, 0.1), "BC": (2, 4), "CA": (-3, 0)}),
        ("A,C", "B,D", {}),
    ],
)
def test_the_cells_go_from_every_animal(family, other, gone, kept, edges):
    for model in (family(other, ablate=gone), family(other, subset=kept)):
        assert (",".join(model.network.labels), intervals(model)) == (kept, edges)


def test_each_animal_is_normalised_within_the_subset(family):
    model = family("two.csv", subset="A,B,C", normalise="inputs")
    assert intervals(model)["CA"] == pytest.approx((-3 / 3.1, 0))
    assert intervals(family("two.csv", subset="A,B", normalise="inputs")) == {"AB": (1, 1), "BA": (0, 1)}


@pytest.mark.parametrize("options", [{}, {"subset": "A,B"}])
def test_names_that_differ_only_in_spelling_are_one_cell(family, options):
    model = family("spelt.csv", **options)
    assert (len(model.network), intervals(model)["AB"]) == (2 if options else 3, (1, 3))
    assert any("a as A, C. as C" in note for note in model.network.provenance.notes)


def test_a_cell_that_an_animal_lacks_is_named(family):
    assert any(note.endswith("where they are missing: D.") for note in family("two.csv").notes)


def test_a_cell_that_no_animal_has_is_refused(family):
    for option in ("ablate", "subset"):
        with pytest.raises(InputError, match="there is no cell 'Z'"):
            family("two.csv", **{option: "A,Z"})


def test_the_certificate_holds_the_lesioned_hull(family, cli):
    flags = "verify", "one.csv", "--hull", "two.csv", "--claim", "excitatory-loop"
    assert cli(*flags).code == 1
    run = cli(*flags, "--ablate", "D", "--certificate", "c.json", "--json")
    assert run.json["claims"][0]["gain"][1] == pytest.approx((2 * 0.1) ** 0.5, rel=1e-3)
    assert cli("check", "c.json", "--json").json["network"]["cells"] == 3


def test_ranges_and_either_signs_stay_with_their_cells():
    network = Network.from_matrix([[0, 1, 1], [1, 0, 1], [1, 1, 0]], "abc")
    network = replace(network, either=np.array([False, True, False]))
    tau = {"E": {"min": 1, "max": 2}, "I": 7}
    family = RateModel(network, tau=tau, input=[1, 2, 3], uncertainty={"weights": 0.1})
    left = syncert.ablate(family, "a").with_values({"input.I": 9})
    assert (left.weights.either.tolist(), left.weights.share) == ([True, False], 0.1)
    assert [role.most.tau.tolist() for role in left.roles] == [[2, 2], [7, 2]]
    assert [role.centre.input.constants.tolist() for role in left.roles] == [[2, 3], [9, 3]]
    assert len(syncert.ablate(family, "b").roles) == 1
