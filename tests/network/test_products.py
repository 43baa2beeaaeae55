from decimal import Decimal

import numpy as np

from syncert.network.products import product


def test_short_decimals_multiply_exactly():
    rng = np.random.default_rng(0)
    texts = [[f"{rng.integers(-9999, 9999)}e{rng.integers(-7, 2)}" for _ in range(500)] for _ in range(3)]
    factors = np.array(texts, dtype=float)
    exact = [Decimal(a) * Decimal(b) * Decimal(c) for a, b, c in zip(*texts, strict=True)]
    assert [Decimal(repr(value)) for value in product(*factors).tolist()] == exact
    assert (factors.prod(axis=0) != product(*factors)).any()


def test_other_products_are_those_of_floats():
    a, b = np.array([1 / 3, 1e-20, 1e200, 123456789.1, 1e200]), np.array([3, 1e-20, 0, 987654321.1, 1e200])
    assert product(a, b).tolist() == [1, 1e-20 * 1e-20, 0, 123456789.1 * 987654321.1, np.inf]
