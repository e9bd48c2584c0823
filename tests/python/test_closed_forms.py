"""Derives the closed forms of the series, and holds the code's tables and docs/method.md to them.

Run this file to print the tables afresh.
"""

import re
from math import factorial

import sympy as sp
from common import ROOT

RING, xi, eta, *GENERATORS = sp.ring("xi eta a b c3 s3 c4 s4 c5 s5 c6 s6", sp.QQ)
a, b, *W = (generator.as_expr() for generator in GENERATORS)
c3, s3, c4, s4, c5, s5, c6, s6 = W
t = sp.Symbol("t")


def cut(series, degree):
    return RING({powers: value for powers, value in series.items() if powers[0] + powers[1] <= degree})


def times(p, q, degree):
    return cut(p[0] * q[0] - p[1] * q[1], degree), cut(p[0] * q[1] + p[1] * q[0], degree)


def image():
    """The image's offset for a source's offset (xi, eta), in the frame where W_2 is real."""
    stretches, w = GENERATORS[:2], GENERATORS[2:]
    z = (stretches[0] * xi, stretches[1] * eta)
    for degree in range(2, 6):
        power, (re_, im) = z, (xi, eta)
        for k in range(2, degree + 1):
            power = times(power, z, degree)
            term = times(w[2 * k - 4 : 2 * k - 2], power, degree)
            re_, im = re_ + term[0] / factorial(k), im - term[1] / factorial(k)
        z = (stretches[0] * re_, stretches[1] * im)
    return z


def terms(series):
    """D and 2 D^2 of a series at the centre (method eqs. 2.5 and 2.6)."""
    for n in (1, 2):
        series = (series.diff(xi).diff(xi) + series.diff(eta).diff(eta)) / 4
        yield n * cut(series, 0).as_expr()


def in_t(expression):
    """a + b = 2ab leaves one free number."""
    return sp.cancel(expression.subs({a: (1 + t) / (2 * t), b: (1 + t) / 2}))


def split(expression, factors):
    """The polynomial in t that goes with each factor. Nothing may be left over."""
    left = dict(sp.Poly(expression, *W).terms())
    for factor in factors:
        ((powers, scale),) = sp.Poly(factor, *W).terms()
        yield [float(value) for value in reversed(sp.Poly(in_t(left.pop(powers) / scale), t).all_coeffs())]
    assert all(in_t(rest) == 0 for rest in left.values())


Z = image()
MU0 = (Z[0].diff(xi) + Z[1].diff(eta)) / 2
MU2, MU4 = terms(MU0)


def tables():
    """The tables of src/series/rotated.rs, in its order, with the factors that it gives them."""
    mu0, d, x, y, r = a * b, a - b, c3 * a**2, s3 * a**2, b / a
    yy, c, s = r * y**2, c4 * a**3, s4 * a**3
    yield from split(MU2 / mu0 - d**2 * mu0 * c4 / 2, [x**2, yy])

    w4, w5 = 3 * d * a**2, 6 * mu0 * d * a**2
    factors = [3 * x**2 * yy, 3 * x**4, w4 * x**2 * c4, w4 * x * r * y * s4, w5 * x * c5, w5 * r * y * s5]
    factors += [r * yy**2, r * yy * c, r * c**2, r * s**2]
    yield from split(8 * MU4 / mu0 - 4 * c6 * d**3 * mu0**2 - 10 * (3 * yy + c) ** 2, factors)

    (re2, re4), (im2, im4) = (terms(cut(part * MU0, 4)) for part in Z)
    cubic, last = 3 * d / (8 * a), d**2 * mu0 * a / 4
    yield from split(re2 / (mu0 * a) - c3 * (r + 3) * a * d / 4, [])
    yield from split(-im2 / (mu0 * a), [s3 * r * a * d / 4])
    factors = [cubic * x**3, cubic * x * yy, x * c / 4, y * s * r / 4]
    yield from split(re4 / (mu0 * a) - c5 * last * (r + 5), factors)
    factors = [cubic * y * x**2, cubic * y * yy, x * s / 4, y * c / 4, s5 * last]
    yield from split(-im4 / (mu0 * a * r), factors)


def test_the_tables_in_the_code():
    source = (ROOT / "src/series/rotated.rs").read_text()
    written = [[float(v) for v in table.split(",")] for table in re.findall(r"horner\(t, \[(.*?)\]", source)]
    assert len(written) > 20 and written == list(tables())


def test_the_formulas_in_the_manual():
    page = (ROOT / "docs/method.md").read_text(encoding="utf-8")
    for name, derived in [("μ2", MU2), ("μ4", MU4)]:
        text = re.search(rf"{name} = (.*? \])", page, re.S)[1].translate(str.maketrans("−[]×\n", "-()  "))
        text = re.sub("[²³⁴⁵⁶]", lambda power: f"**{'²³⁴⁵⁶'.index(power[0]) + 2} ", text)
        text = re.sub(r"([ab])", r" \1 ", text)
        written = sp.parse_expr(text, {str(symbol): symbol for symbol in (a, b, *W)}, transformations="all")
        assert list(split(written - derived, [])) == []


def test_every_equation_that_the_code_cites_exists():
    code = "".join(path.read_text() for path in (ROOT / "src").rglob("*.rs"))
    cited = set(re.findall(r"[Mm]ethod eq\. (\d+\.\d+)", code))
    page = (ROOT / "docs/method.md").read_text(encoding="utf-8")
    assert len(cited) > 20 and cited <= set(re.findall(r"\((\d+\.\d+)\)$", page, re.M))


if __name__ == "__main__":
    print(*tables(), sep="\n")
