"""Prints the Q_(p-n,n) of Cassan (2017), table 1, for any order: python3 q_table.py P

Q is a derivative of W_1(z), less its W_2 term. So each comes from the one before by the chain
rule: a derivative turns W_k into W_(k+1) times a first derivative of z, or raises one a_(i,j).
"""

import sys
from collections import Counter

Index = tuple[int, int]
Term = tuple[int, tuple[Index, ...]]  # k of W_k, and the a_(i,j) that multiply it


def differentiate(terms: Counter[Term], step: Index) -> Counter[Term]:
    result: Counter[Term] = Counter()
    for (k, factors), count in terms.items():
        result[k + 1, tuple(sorted((*factors, step)))] += count
        for at, (i, j) in enumerate(factors):
            raised = (*factors[:at], (i + step[0], j + step[1]), *factors[at + 1 :])
            result[k, tuple(sorted(raised))] += count
    return result


def q_terms(p: int, n: int) -> Counter[Term]:
    terms: Counter[Term] = Counter({(1, ()): 1})
    for step in [(1, 0)] * (p - n) + [(0, 1)] * n:
        terms = differentiate(terms, step)
    return Counter({term: count for term, count in terms.items() if term[0] > 2})


def product(count: int, factors: tuple[Index, ...]) -> str:
    powers = [
        f"a({i},{j})" + (f"^{power}" if power > 1 else "") for (i, j), power in Counter(factors).items()
    ]
    return " ".join(([str(count)] if count > 1 else []) + powers)


def show(p: int, n: int) -> str:
    terms = sorted(q_terms(p, n).items())
    columns = [" + ".join(product(count, f) for (k, f), count in terms if k == w) for w in range(3, p + 2)]
    return f"Q({p - n},{n}) = " + " + ".join(f"W{k} [{column}]" for k, column in enumerate(columns, 3))


if __name__ == "__main__":
    if len(sys.argv) != 2 or not sys.argv[1].isdecimal() or int(sys.argv[1]) < 2:
        sys.exit("usage: q_table.py P, for an order P of 2 or more")
    for n in range(int(sys.argv[1]) + 1):
        print(show(int(sys.argv[1]), n))
