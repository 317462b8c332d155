"""Each trick is really in use and changes no result. benchmarks/run.py shows what it is worth."""

import platform
import subprocess
import sys

import numpy as np
import pytest

from krigeage_lib._maths.speed import triangular


@pytest.mark.parametrize("unlocked", [True, False])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(("m", "n"), [(1, 1), (7, 30), (30, 7)])
def test_both_routes_give_the_plain_product(m, n, order, unlocked, monkeypatch):
    if unlocked:
        monkeypatch.setattr(triangular, "blas", None)  # so that falling back on it fails
    else:
        monkeypatch.setattr(triangular, "_unlocked_dtrmm", lambda: None)
    rng = np.random.default_rng(0)
    lower, vectors = np.tril(rng.random((n, n))).copy(order), rng.random((m, n)).copy(order)
    expected = vectors @ lower.T
    np.testing.assert_allclose(triangular.triangular_product(lower, vectors), expected)


PAGES = """
import resource, numpy as np, krigeage_lib as kl
from krigeage_lib._maths.speed.allocator import keep_freed_memory
print(keep_freed_memory.cache_info().currsize)
x = np.random.default_rng(0).random((6500, 2))
ok = kl.OrdinaryKriging(kl.Exponential(partial_sill=1, scale=1)).fit(x[:200], x[:200, 0])
for _ in range(3):
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    ok.predict(x[200:], return_variance=True)
print(resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before)
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc is concerned")
def test_chunks_reuse_their_memory_and_importing_tunes_nothing():
    output = subprocess.check_output([sys.executable, "-c", PAGES], text=True)
    tuned_on_import, fresh_pages = map(int, output.split())
    assert not tuned_on_import
    assert fresh_pages < 2000  # about 9,000 without the trick
