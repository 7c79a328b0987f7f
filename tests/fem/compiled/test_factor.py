"""The block factorisation, against a dense solution."""

import numpy as np
import pytest

from planefatigue.fem.compiled.factor import Factor, fill_reducing_rank


@pytest.mark.parametrize("seed", range(5))
def test_any_pattern(seed):
    random = np.random.default_rng(seed)
    count = 60
    linked = np.triu(random.random((count, count)) < 0.02 * (1 + seed)) | np.eye(count, dtype=bool)
    matrix = random.normal(size=(2 * count, 2 * count)) * np.kron(linked, np.ones((2, 2)))
    matrix = matrix + matrix.T + 30 * np.eye(2 * count)
    i, j = np.nonzero(linked)
    factor = Factor(fill_reducing_rank(i, j), i, j)
    factor.blocks.ravel()[factor.slots(i, j)] = matrix.reshape(count, 2, count, 2)[i, :, j].reshape(
        -1, 4
    )
    factor.factorise()
    force = random.normal(size=(count, 2, 3))
    exact = np.linalg.solve(matrix, force.reshape(-1, 3)).reshape(force.shape)
    assert np.allclose(factor.solve(force), exact, atol=1e-12)
    assert np.allclose(factor.solve(force[..., 1]), exact[..., 1], atol=1e-12)
