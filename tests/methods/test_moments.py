import numpy as np
import pytest

from waldboot.methods import moments
from waldboot.methods.resampling import Weights, counts


@pytest.mark.parametrize("room", [1, 5000, 1 << 20])
def test_product_sums_equal_weighted_gram_matrices_however_the_cases_are_divided(monkeypatch, room):
    monkeypatch.setattr(moments, "_PRODUCT_BYTES", room)
    variables = np.random.default_rng(1).standard_normal((4, 3, 25))
    weights = Weights(counts, 25, 7, np.random.SeedSequence(2), sets=2, block_bytes=1200)
    drawn = np.concatenate([block for _, block in weights.blocks()], axis=1).repeat(2, axis=0)
    whole = np.einsum("rin,rjn,rbn->rijb", variables, variables, drawn)
    rows, columns = np.triu_indices(3)
    np.testing.assert_allclose(moments.product_sums(variables, weights), whole[:, rows, columns])
