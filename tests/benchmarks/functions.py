"""The paper's functions and forms at large sizes."""

from systems import CHECK, ours, python, table

TRIANGLES = ["stirling1", "stirling2", "eulerian", "Ps", "PS", "Sc", "Tc"]
FORMS = ["expanded", "factored", "faulhaber", "triangular", "bernoulli", "binomial", "stirling"]
OPTIONS = [
    *(f"--form {form}" for form in [*FORMS, "fibonacci", "all"]),
    *(f"--basis {basis}" for basis in ["P", "Q", "Pc", "Qc"]),
]


def slowest(timings):
    name = max(timings, key=lambda name: timings[name].seconds)
    return f"{timings[name]} (`{name}`)"


def rows():
    for text, call in [("F(10^7)", "fmpz.fib_ui(10**7)"), ("B(10^5)", "fmpq.bernoulli(10**5)")]:
        mine = ours(f"v = exact('{text}')", f"v.at().numerator % {CHECK}")
        theirs = python("from flint import *", f"v = {call}", f"v.numerator % {CHECK}")
        assert mine.answer == theirs.answer
        yield f"`{text}`", mine, theirs
    yield "`P(5000,x)`", ours("exact('P(5000,x)')"), ""
    triangles = {name: ours(f"exact('{name}(1000,k), k=0..1000')") for name in TRIANGLES}
    yield "Row 1,000 of a triangle, the slowest", slowest(triangles), ""
    forms = {option: ours(f"repr(powersum('k^200 {option}'))") for option in OPTIONS}
    yield "A form of `k^200`, shown, the slowest", slowest(forms), ""


def main():
    table("Functions and forms", ["Work", "Ours", "FLINT's own call"], rows())
