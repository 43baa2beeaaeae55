import numpy as np
import pytest

from syncert.claims.conclusion import Agreement, Box, Conclusion, NearAgreement, Property, Silence
from syncert.claims.population_conclusions import CloseGates

BOTH = np.ones(2, bool)
SILENT = Silence(Property.FULL_SYNC, BOTH)
INTERVAL = (np.zeros(2), np.array([0.0, 1.0]))


@pytest.mark.parametrize(
    ("conclusion", "shown"),
    [
        (SILENT, "full-sync partial-sync excitatory-silence local-sync near-sync"),
        (Silence(Property.PARTIAL_SYNC, BOTH, covers_E=False), "partial-sync"),
        (Agreement(Property.FULL_SYNC, BOTH), "full-sync partial-sync local-sync near-sync"),
        (NearAgreement(Property.NEAR_SYNC, BOTH, 1e-9), "near-sync"),
        (NearAgreement(Property.NEAR_SYNC, BOTH, 2e-9), ""),
        (CloseGates(Property.NEAR_SYNC, 2, 1e-10), "near-sync"),
        (CloseGates(Property.NEAR_SYNC, 2, 2e-9), ""),
        (Box(Property.BOUNDED, INTERVAL), "bounded"),
        (
            Box(Property.PARTIAL_SYNC, INTERVAL, Silence(Property.PARTIAL_SYNC, BOTH)),
            "partial-sync excitatory-silence bounded",
        ),
        (Conclusion(Property.GLOBAL_STABILITY), "global-stability local-stability"),
    ],
)
def test_what_a_conclusion_shows(conclusion, shown):
    served = {wanted for wanted in Property if conclusion.shows(wanted, 1e-9)}
    assert served == set(shown.split())


def test_a_cell_is_silent_only_if_both_its_bounds_are_0():
    box = Box(Property.BOUNDED, INTERVAL)
    assert (box.silent(2).tolist(), box.to_json("ab")["silent"]) == ([True, False], ["a"])


def test_what_a_conclusion_lacks_reads_as_none():
    bare = Conclusion(Property.ENTRAINMENT)
    assert (bare.to_json("ab"), bare.spread, hasattr(bare, "speed")) == ({"limit": None}, None, False)
