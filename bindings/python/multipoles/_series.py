"""The paper's series, from W_k that you have found yourself."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Complexes, Reals, checked_order, complexes, plain, reals, rows
from ._calls import call
from ._errors import require
from ._generated import ERROR_BAD_DEGREE, MAX_ORDER


def _paper(function: str, order: int, Wk: ArrayLike, rho: float, Gamma: float) -> Reals:
    Wk = complexes(Wk)
    require(Wk.ndim in (1, 2) and len(Wk) >= order + 3)
    w, count = rows(Wk[2 : order + 3].T)
    a = np.empty(order // 2 + 1)
    call(function, count, w, rho, Gamma, a)
    return a


def quadrupole(Wk: ArrayLike, rho: float, Gamma: float) -> Reals:
    """[A0, A2], where Wk[k] holds W_k for every image, k = 2 .. 4. The rest is as for hexadecapole."""
    return _paper("quadrupole", 2, Wk, rho, Gamma)


def hexadecapole(Wk: ArrayLike, rho: float, Gamma: float) -> Reals:
    """[A0, A2, A4], where Wk[k] holds W_k for every image, k = 2 .. 6. Rows 0 and 1 are unused.

    rho is the source's radius, from 0 to 1000, and Gamma its linear limb darkening, from 0 to 1. The series
    is summed whether or not it is valid.
    """
    return _paper("hexadecapole", 4, Wk, rho, Gamma)


def mu(w: ArrayLike) -> Reals:
    """mu_0, mu_2 .. mu_order on the last axis, from W_2 .. W_(order+2) on the last axis of w."""
    w, count = rows(w)
    order = w.shape[-1] - 1
    terms = np.empty((*w.shape[:-1], order // 2 + 1))
    call("mu", order, count, w, terms)
    return terms


def totals(
    n_images: ArrayLike, w: ArrayLike, rho: float, gamma: float = 0.0, moments: ArrayLike | None = None
) -> Reals:
    """The series for each source, whose n_images rows of w follow one another.

    `moments`, <(r/rho)^2> .. <(r/rho)^order>, replaces the linear law.
    """
    counts = np.require(plain(n_images).astype(np.int64, casting="same_kind"), None, ("C", "A"))
    w, count = rows(w)
    order, a = w.shape[-1] - 1, np.empty(counts.shape)
    require(counts.sum() == count)
    if moments is None:
        call("totals", order, counts.size, counts, w, rho, gamma, a)
    else:
        moments = reals(moments)
        require(moments.size == order // 2)
        call("totals_moments", order, counts.size, counts, w, rho, moments, a)
    return a


def taylor(w: ArrayLike) -> Complexes:
    """a_10, a_01, a_20, a_11, a_02 .. a_0p on the last axis, from W_2 .. W_(p+1) on that of w."""
    w, count = rows(w)
    degree = w.shape[-1]
    require(degree <= MAX_ORDER + 1, ERROR_BAD_DEGREE)
    a = np.empty((*w.shape[:-1], degree * (degree + 3) // 2), np.complex128)
    call("taylor", degree, count, w, a)
    return a


def gamma_from_u(u: float) -> float:
    """The linear law's gamma, 2u / (3 - u), from the u of I = 1 - u (1 - mu), which is from 0 to 1."""
    gamma = np.empty(())
    call("gamma_from_u", u, gamma)
    return float(gamma)


def moments(law: int, coefficients: ArrayLike, order: int = 4) -> Reals:
    """<(r/rho)^2> .. <(r/rho)^order> for a law and its coefficients, as in Lens.magnify_extended."""
    coefficients, means = reals(coefficients), np.empty(checked_order(order) // 2)
    call("moments", law, coefficients.size, coefficients, order, means)
    return means
