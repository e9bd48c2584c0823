"""The symbolic Q against the paper's table, and the library's Taylor coefficients against both."""

import csv
import re
import subprocess
import sys

import multipoles as mp
import numpy as np
import pytest
from common import ROOT


def printed(p):
    """{(i, j): [the text that multiplies W3, W4, ...]}, with a(1,0) written a10."""
    text = subprocess.check_output([sys.executable, ROOT / "examples/q_table.py", str(p)], text=True)
    lines = re.findall(r"Q\((\d),(\d)\) = (.*)", re.sub(r"a\((\d),(\d)\)", r"a\1\2", text))
    return {(int(i), int(j)): re.findall(r"\[(.*?)\]", line) for i, j, line in lines}


def terms(column):
    return sorted(sorted(term.split()) for term in column.split("+"))


def test_table_1():
    with (ROOT / "tests/data/table1.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    assert len(rows) == 10
    for i, j, *columns in rows:
        found, expected = printed(int(i) + int(j)), [column for column in columns if column]
        assert [terms(column) for column in found[int(i), int(j)]] == [terms(column) for column in expected]
        swapped = [re.sub(r"a(\d)(\d)", r"a\2\1", column) for column in expected]
        assert [terms(column) for column in found[int(j), int(i)]] == [terms(column) for column in swapped]


def test_the_coefficients_obey_the_papers_recurrence():
    lens = mp.Lens([1, 0.3, 0.1], [0, 1.2, 1j], shear=0.1j)
    w = lens.w(lens.images(0.2, 0.1), 8)
    names = [f"a{p - n}{n}" for p in range(1, 10) for n in range(p + 1)]
    a, w2 = dict(zip(names, mp.taylor(w).T)), w[:, 0]
    mu0 = 1 / (1 - abs(w2) ** 2)
    assert a["a10"] == pytest.approx(mu0 * (1 + w2.conj())) and a["a01"] == pytest.approx(
        1j * mu0 * (1 - w2.conj())
    )

    def factor(text):
        name, _, power = text.partition("^")
        return a[name] ** int(power or 1) if name in a else np.full(len(w), int(name))

    for p in range(2, 10):
        for (i, j), columns in printed(p).items():
            sums = [
                sum(np.prod([factor(f) for f in term], 0) for term in terms(column)) for column in columns
            ]
            q = sum(w[:, k] * column for k, column in enumerate(sums, 1))
            assert a[f"a{i}{j}"] == pytest.approx(mu0 * (q.conj() + w2.conj() * q), rel=1e-9)
