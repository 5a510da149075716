"""Verdicts on the statements of known truth, and closed forms of ten named sums."""

import json
import statistics
import time
from collections import Counter, defaultdict
from math import isclose
from pathlib import Path

from systems import duration, maxima, ours, sympy, table

from faulhaber_magics import identity

DATA = Path(__file__).parents[1] / "data"
NAMED_SUMS = [
    ("Binomial theorem", "binomial(n,k)*x^k", "n"),
    ("Vandermonde", "binomial(m,k)*binomial(n,k)", "n"),
    ("Dixon", "(-1)^k*binomial(2*n,k)^3", "2*n"),
    ("Hockey stick", "binomial(m+k,k)", "n"),
    ("Mean of reciprocals", "binomial(n,k)/(k+1)", "n"),
    ("Central convolution", "binomial(2*k,k)*binomial(2*n-2*k,n-k)", "n"),
    ("Gosper's example", "(4*k+1)*factorial(k)/factorial(2*k+1)", "n"),
    ("Fibonacci squares", "fibonacci(k)^2", "n"),
    ("Binomial Fibonacci", "binomial(n,k)*fibonacci(k)", "n"),
    ("Harmonic moments", "k^2*harmonic(k)", "n"),
]


def judged(name):
    identity("sum(k, k=1..n) = n^2")  # Loads the modules.
    for line in (DATA / f"{name}.jsonl").read_text(encoding="utf-8").splitlines():
        row, start = json.loads(line), time.perf_counter()
        verdict = identity(f"{row['statement']} --no-repair")[-1].verdict
        seconds = time.perf_counter() - start
        allowed = {"holds": ("proved", "checked"), "fails": ("refuted",)}
        assert verdict in allowed.get(row["truth"], ("undefined",)), row["id"]
        yield row | {"verdict": verdict, "seconds": seconds}


def verdict_rows(results):
    classes = defaultdict(list)
    for row in results:
        kind = row.get("kind", "paper") if row["truth"] == "holds" else "false or undefined"
        classes[kind].append(row)
    for kind, rows in [*classes.items(), ("all", results)]:
        verdicts, times = Counter(row["verdict"] for row in rows), [row["seconds"] for row in rows]
        counts = (
            verdicts["proved"],
            verdicts["checked"],
            verdicts["refuted"] + verdicts["undefined"],
        )
        yield kind, len(rows), *counts, duration(statistics.median(times)), duration(max(times))


def repair_rows(results):
    for name, rows in results.items():
        failing = [row for row in rows if row["truth"] == "fails"]
        extra, found = [], 0
        for row in failing:
            start = time.perf_counter()
            found += bool(identity(row["statement"])[-1].repairs)
            extra.append(time.perf_counter() - start - row["seconds"])
        yield f"`{name}.jsonl`", f"{found} of {len(failing)}", duration(max(extra))


def named_rows():
    """The peers answer with gamma functions and surds, so values are compared as floats."""
    for name, term, high in NAMED_SUMS:
        mine = ours(
            f"f = powersum('{term}, k=0..{high}')", "float(exact(f.text).at(n=7, m=3, x=2))"
        )
        in_maxima = term.replace("fibonacci", "fib").replace("harmonic", "harmonic_number")
        peers = [
            sympy(
                f"f = summation({term.replace('^', '**')}, (k, 0, {high}))",
                "'none' if f.replace(Piecewise, lambda *p: p[0][0]).has(Sum, hyper) "
                "else float(f.subs({n: 7, m: 3, x: 2}).doit())",
            ),
            maxima(
                f"f: simplify_sum(sum({in_maxima}, k, 0, {high}))",
                "if freeof(nounify(sum), f) "
                "then float(ev(subst([n = 7, m = 3, x = 2], f), eval)) else none",
            ),
        ]
        for peer in peers:
            assert peer.seconds is None or isclose(float(peer.answer), float(mine.answer)), name
        yield name, f"`{term}, k=0..{high}`", mine, *peers


def main():
    results = {name: list(judged(name)) for name in ("identities", "paper")}
    heads = ["Class", "Rows", "Proved", "Checked", "Caught", "Median", "Longest"]
    table("Verdicts", heads, verdict_rows([row for rows in results.values() for row in rows]))
    table("Repairs", ["False rows of", "Repaired", "Most time added"], repair_rows(results))
    table("Ten named sums", ["Sum", "Input", "Ours", "SymPy", "Maxima"], named_rows())
