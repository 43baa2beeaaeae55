"""A proof may choose constants from a range of inputs, also after an ablation."""

from syncert import Network, Property, RateModel, ablate, check, verify


def test_rivals_that_are_left_refute_entrainment():
    # With input 1, A and B can rest at (1, 0) and at (0, 1).
    network = Network.from_matrix([[0, -2, 0], [-2, 0, 0], [1, 1, 0]], ["A", "B", "C"])
    model = ablate(RateModel(network, input={"min": 0.9, "max": 1.1}), "C")
    result = verify(model, "equilibrium")
    assert Property.ENTRAINMENT in result.refuted
    assert check(result.certificate, model).refuted == result.refuted
