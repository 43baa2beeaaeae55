"""The two checks of the circle and Popov LMI, against the form typed again in fractions."""

from dataclasses import replace

import numpy as np
import pytest

from soak.rational import exact
from soak.sector import form_is_negative
from soak.specimen import Specimen
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.sector_lmi import SectorLmi
from syncert.claims.rate.slopes import Slopes
from syncert.errors import ProofError, Undecided
from syncert.proofs.real import Real
from syncert.search.bisection import bisect, halving

CELL = Specimen("sector", np.array([[0.5]]), np.ones(1), np.ones(1), np.ones(1))


def lmi_of(s, k1, k2, rate):
    return SectorLmi(Quantities(s.model()), Slopes(Real.of(np.array(k1)), Real.of(np.array(k2))), rate)


def passes(lmi, values):
    try:
        lmi.check(values)
    except ProofError:
        return False
    return True


@pytest.mark.parametrize("form", ["diagonal", "full", "with K1"])
@pytest.mark.parametrize("seed", range(3))
def test_the_boundary_in_the_scale_is_the_exact_one(form, seed):
    random = np.random.default_rng(seed)
    tau, b, p, lambdas, theta = random.uniform(0.7, 1.4, (5, 3))
    s = Specimen("sector", random.normal(size=(3, 3)), tau, b, np.ones(3), activation="tanh", gamma=3.0)
    k1, k2 = ([0.2, 1.5, 0.0] if form == "with K1" else [0.0] * 3), [1.2, 1.5, 0.0]
    P = p if form == "diagonal" else np.diag(p) + 0.05
    values, rate = {"P": P, "Lambda": lambdas, "Theta": theta}, 0.1

    def holds(scale):
        return form_is_negative(replace(s, scale=scale), values | {"K1": k1, "K2": k2}, exact(rate).item())

    good, bad = bisect(holds, 0.001, 64.0, halving(29))
    assert passes(lmi_of(replace(s, scale=good), k1, k2, rate), values)
    assert not passes(lmi_of(replace(s, scale=bad), k1, k2, rate), values)


@pytest.mark.parametrize("shaped", [np.array, np.diag], ids=["diagonal", "full"])
def test_each_unknown_has_its_sign(shaped):
    lmi, values = lmi_of(CELL, [0.0], [1.0], 0.0), {"P": shaped([1.0]), "Lambda": [1.0], "Theta": [0.0]}
    assert passes(lmi, values)
    assert not passes(lmi, values | {"Theta": [-1e-9]})
    # With the slopes reversed, or the cell unstable, a negative unknown would make the form negative.
    unstable = lmi_of(replace(CELL, scale=4.0), [1.0], [1.0], 0.0)
    assert not passes(unstable, values | {"P": shaped([-1.0])})
    assert not passes(lmi_of(CELL, [1.0], [1.0], 0.0), values | {"Lambda": [-1.0]})
    assert not passes(lmi, values | {"P": shaped([-1.0])})
    assert not passes(lmi_of(CELL, [0.0], [0.0], 1.5), values)


@pytest.mark.parametrize("shaped", [np.array, np.diag], ids=["diagonal", "full"])
def test_the_enclosure_is_tight_on_one_linear_cell(shaped):
    """Ṡ = 1 − S/2 has the rate 1/2 and rests at 2. At 2.1 the field is −0.05."""
    lmi, values = lmi_of(CELL, [1.0], [1.0], 0.499), {"P": shaped([4.0]), "Lambda": [0.0]}
    lmi.check(values)
    lmi.check_enclosure(values, Real.of(2.1), np.array([0.1003]))
    lmi.check_enclosure(values, Real.of(2), np.array([1e-12]))
    for width, failure in ((0.1001, "stated widths"), (0.0, "not exact"), (1e-200, "overflows")):
        with pytest.raises(ProofError, match=failure):
            lmi.check_enclosure(values, Real.of(2.1), np.array([width]))
    popov = lmi.squared_distance(values | {"Theta": [8.0]}, Real.of(2.1)).near[0]
    assert popov == pytest.approx((4 * 0.05**2 + 8 * 0.025**2) / 0.499**2)
    with pytest.raises(ProofError, match="without a rate"):
        replace(lmi, rate=0.0).check_enclosure(values, Real.of(2.1), np.array([1.0]))


def test_the_enclosure_allows_for_the_entries_off_the_diagonal():
    s = Specimen("sector", np.zeros((2, 2)), np.ones(2), np.ones(2), np.ones(2))
    lmi, values = lmi_of(s, [1.0, 1.0], [1.0, 1.0], 0.99), {"P": np.array([[1, 0.9], [0.9, 1]])}
    assert lmi.squared_distance(values, Real.of(np.array([2.0, 2.0]))).lo[0] >= 3.8
    with pytest.raises(ProofError, match="stated widths"):
        lmi.check_enclosure(values, Real.of(np.array([2.0, 2.0])), np.array([3.0, 3.0]))


def test_a_diagonal_p_is_checked_where_the_dense_lmi_is_too_large(monkeypatch):
    monkeypatch.setattr("syncert.proofs.ball.LARGEST_DENSE", 1)
    lmi = lmi_of(CELL, [0.0], [1.0], 0.0)
    lmi.check({"P": [1.0], "Lambda": [1.0]})
    with pytest.raises(Undecided):
        lmi.check({"P": [[1.0]], "Lambda": [1.0]})
