import ctypes

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import pyts_core as pt
from pyts_core import kernels

AR, MA, Y = [0.5, 0, -0.2], [0.4, 0.3], pt.datasets.nile() / 100
PROCESS = pt.Process(AR, MA, 1, sigma2=2)


def test_kernels_agree_with_scipy_and_the_main_interface():
    phi, theta, rows = [1, *np.negative(AR)], [1, *MA], Y.reshape(4, 25)
    assert_allclose(kernels.residuals(AR, MA, Y), lfilter(phi, theta, Y))
    assert_allclose(kernels.simulate(AR, MA, rows), lfilter(theta, phi, rows))
    assert_allclose(
        [kernels.psi(AR, MA, 9, d=1), kernels.pi(AR, MA, 9, d=1)], [PROCESS.psi(9), PROCESS.pi(9)]
    )
    assert kernels.loglik(AR, MA, Y, 2, d=1) == pytest.approx(PROCESS.loglik(Y))
    out = np.empty(12)[::2]
    assert kernels.autocovariances(Y, 5, out=out) is out
    assert_allclose(out, pt.acovf(Y, 5))


def test_bad_input():
    with pytest.raises(pt.InputError, match=r"out must be .* shape \(3,\)"):
        kernels.psi(AR, MA, 3, out=np.empty(4))
    with pytest.raises(pt.InputError, match="not stationary"):
        kernels.loglik([1.5], [], Y)
    with pytest.raises(pt.InputError, match="explosive"):
        kernels.residuals([], [1e9], Y)


def test_the_rest_of_the_c_table():
    from ctypes import CFUNCTYPE, POINTER, c_double, c_int, c_ssize_t, c_void_p

    class Shape(ctypes.Structure):
        _fields_ = (("periods", c_int), ("orders", POINTER(c_int)))

    class Table(ctypes.Structure):
        _fields_ = (
            ("version", c_int),
            ("autocovariances", CFUNCTYPE(c_int, c_void_p, c_ssize_t, c_int, c_void_p)),
            ("weights", CFUNCTYPE(c_int, Shape, c_void_p, c_int, c_ssize_t, c_void_p)),
            ("loglik", CFUNCTYPE(c_int, Shape, c_void_p, c_double, c_void_p, c_ssize_t, c_void_p)),
        )

    get = ctypes.PYFUNCTYPE(POINTER(Table), ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    api, out, values = get(kernels._C_API, b"pyts_api").contents, np.empty(6), np.array(AR + MA)
    shape, y, c, into = (
        Shape(1, (c_int * 4)(3, 1, 2, 1)),
        Y.ctypes.data,
        values.ctypes.data,
        out.ctypes.data,
    )
    assert api.autocovariances(y, 100, 5, into) == 0
    assert_allclose(out, pt.acovf(Y, 5))
    assert api.weights(shape, c, 1, 6, into) == 0
    assert_allclose(out, PROCESS.pi(6))
    assert api.loglik(shape, c, 2.0, y, 100, into) == 0
    assert out[0] == pytest.approx(PROCESS.loglik(Y))
    assert api.weights(Shape(1, (c_int * 4)(-1, 0, 0, 1)), c, 1, 6, into) == 6
