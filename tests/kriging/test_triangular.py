import numpy as np
import pytest

from krigeage_lib._maths.speed import triangular


@pytest.mark.parametrize("unlocked", [True, False])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(("m", "n"), [(1, 1), (7, 30), (30, 7)])
def test_both_routes_give_the_plain_product(m, n, order, unlocked, monkeypatch):
    if not unlocked:
        monkeypatch.setattr(triangular, "_unlocked_dtrmm", lambda: None)
    rng = np.random.default_rng(0)
    lower, vectors = np.tril(rng.random((n, n))).copy(order), rng.random((m, n)).copy(order)
    expected = vectors @ lower.T
    np.testing.assert_allclose(triangular.triangular_product(lower, vectors), expected)
