"""A hull is built from its animals, or restored from a certificate, only if it means what it says."""

from dataclasses import replace

import numpy as np
import pytest

from syncert import InputError, Network, RateModel
from syncert.network import Provenance
from tests.claims.family.small import PAIR, family, network

STORED = {"animals": 2, "pre": [1, 0], "post": [0, 1], "min": [0.4, 0.4], "max": [0.6, 0.6]}


def hull_of(first, *others, **dynamics):
    return RateModel(first, uncertainty={"hull": list(others)}, **dynamics)


def read_from(source, A=PAIR, labels=None, **origin):
    return replace(network(A, labels=labels), provenance=Provenance(source=source, **origin))


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"min": [0.4]}, "one pre, post, min and max"),
        ({key: [STORED[key]] for key in ("pre", "post", "min", "max")}, "one pre, post, min and max"),
        ({"pre": [1, 2]}, "unknown cells"),
        ({"pre": [1, 0.5]}, "unknown cells"),
        ({"max": [0.6, np.inf]}, "not finite"),
        ({"pre": [0, 1], "post": [1, 0]}, "each edge once"),
        ({"pre": [1, 0, 0], "post": [0, 1, 1], "min": [0.4] * 3, "max": [0.6] * 3}, "each edge once"),
        ({"min": [0.4, 0.7]}, "each edge once"),
        ({"min": [0.4, 0], "max": [0.6, 0]}, "each edge once"),
        ({"min": [0.4, 0.55]}, "own weights"),
        ({"max": [0.6, 0.45]}, "own weights"),
        ({"pre": [1], "post": [0], "min": [0], "max": [0.6]}, "own weights"),
    ],
)
def test_a_stored_hull_is_refused_unless_it_is_well_formed(changes, problem):
    with pytest.raises(InputError, match=problem):
        RateModel(network(PAIR), uncertainty={"hull": STORED | changes})


def test_a_stored_hull_gives_a_cell_of_either_sign_only_magnitudes():
    both = network(PAIR, either=[0, 1])
    assert RateModel(both, uncertainty={"hull": STORED}).weights.hull.lo.tolist() == [0.4, 0.4]
    with pytest.raises(InputError, match="as magnitudes"):
        RateModel(both, uncertainty={"hull": STORED | {"min": [0.4, -0.1]}})


@pytest.mark.parametrize("animals", [["other.csv"], [network(PAIR), 3], ""])
def test_a_hull_lists_networks(animals):
    with pytest.raises(InputError, match="should list networks"):
        RateModel(network(PAIR), uncertainty={"hull": animals, "weights": 0.1})


def test_an_animal_has_no_scale_of_its_own():
    with pytest.raises(InputError, match="scale of its own"):
        hull_of(network(PAIR), network(PAIR), network(PAIR).with_scale(2))


def test_an_animal_with_no_cell_in_common_is_named():
    with pytest.raises(InputError, match=r"^far\.csv in uncertainty\.hull shares no cell"):
        hull_of(network(PAIR), read_from("far.csv", labels=["x", "y"]))


@pytest.mark.parametrize(
    ("first", "other"),
    [(network(PAIR), network(PAIR, either=[0])), (network(PAIR, either=[0]), network(PAIR * [-1, 1]))],
)
def test_a_sign_is_open_in_every_animal_or_in_none(first, other):
    with pytest.raises(InputError, match=r"^1: of either sign in one network"):
        hull_of(first, other)


def test_a_cell_that_only_another_animal_has_keeps_its_open_sign():
    joined = hull_of(network(PAIR), network(np.ones((3, 3)), either=[2]))
    assert joined.network.either.tolist() == [False, False, True]


def test_a_doubt_about_any_animal_names_its_file_once():
    doubted = read_from("b.csv", warnings=("no signs", "b.csv has no header"), files=("b.csv",))
    origin = hull_of(read_from("a.csv", files=("a.csv",)), doubted).network.provenance
    assert (origin.warnings, origin.files) == (("b.csv: no signs", "b.csv has no header"), ("a.csv", "b.csv"))


def test_an_animal_joined_by_number_is_named():
    joined = hull_of(read_from("a.csv", numbered=2), read_from("b.csv", np.ones((3, 3)), numbered=3))
    assert joined.network.provenance.warnings[0].startswith("b.csv in uncertainty.hull was joined by number")


def test_the_delays_of_another_animal_are_not_dropped_silently():
    delayed = replace(read_from("b.csv"), delays=np.array([0.0, 2.0]))
    assert hull_of(network(PAIR), delayed).network.provenance.warnings[0].startswith("the delays of b.csv")


def test_the_edges_of_a_hull_share_one_delay():
    assert family(PAIR, hull=[2 * PAIR], delay={"all": 0.5}).delays is not None
    for uneven in ([0.5, 1.0], [0.5, {"form": "sinusoid", "offset": 1, "amplitude": 0.1, "omega": 1}]):
        with pytest.raises(InputError, match="delays of their own"):
            family(PAIR, hull=[2 * PAIR], delay={"all": uneven})
    with pytest.raises(InputError, match="delays of their own"):
        hull_of(replace(network(PAIR), delays=np.array([1.0, 2.0])), Network.from_matrix(2 * PAIR))


def test_a_cell_of_another_class_in_another_animal_is_named():
    notes = family(PAIR, hull=[PAIR * [1, -1]]).notes
    assert [note.rpartition(": ")[2] for note in notes if "another class" in note] == ["2."]
