"""The product with a triangular matrix, where kriging with all the data spends its time.

BLAS does it in half the operations of a full product, with ``dtrmm``. But `scipy.linalg.blas`
holds the interpreter's lock during the call, so threads could not share the work. SciPy also
publishes the routine's address, for Cython; called there, through ctypes, it runs with no lock.
"""

import ctypes
import functools
from collections.abc import Callable

import numpy as np
from scipy.linalg import blas, cython_blas

from ..inputs.arrays import Array


def triangular_product(lower: Array, vectors: Array) -> Array:
    """Return ``vectors @ lower.T``, for shapes (m, n) and (n, n). It may overwrite ``vectors``."""
    dtrmm = _unlocked_dtrmm()
    if dtrmm is None or lower.shape != (vectors.shape[1],) * 2:  # SciPy's wrapper checks shapes
        return blas.dtrmm(1.0, lower, vectors.T, lower=True, overwrite_b=True).T
    lower = np.require(lower, float, ["F_CONTIGUOUS", "ALIGNED"])
    vectors = np.require(vectors, float, ["C_CONTIGUOUS", "ALIGNED", "WRITEABLE"])
    m, n = (ctypes.byref(ctypes.c_int(size)) for size in vectors.shape)
    one = ctypes.byref(ctypes.c_double(1))
    # On the Left, Lower triangular, Not transposed, with a Non-unit diagonal.
    dtrmm(b"L", b"L", b"N", b"N", n, m, one, lower.ctypes.data, n, vectors.ctypes.data, n)
    return vectors


@functools.cache
def _unlocked_dtrmm() -> Callable[..., None] | None:
    """The routine, or None if this Python or this SciPy does not offer it in the expected form."""
    capsule = getattr(cython_blas, "__pyx_capi__", {}).get("dtrmm")
    if capsule is None or not hasattr(ctypes, "pythonapi"):
        return None
    get_name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)
    get_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    signature = get_name(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    if not signature.startswith(b"void (char *, char *, char *, char *, int *, int *,"):
        return None
    address = get_pointer(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, signature)
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 11)(address)
