#!/usr/bin/env python3
"""Attacks the language with random scripts that hold interval constants.

Each script is run as it is, and again with exact values drawn from its constants. The exact runs
must agree with Python's fractions. Whatever the first run claims, on a line with no warning about
an undecided condition, must hold in all the exact runs. PAV_CAMPAIGN multiplies the number of
scripts, and PAV_SEED changes them.
"""
import math
import operator
import os
import random
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, TypeVar

SCRIPTS, CLAIMS, SAMPLES = 12, 60, 5
POINTS = [Fraction(n, 4) for n in (-8, -3, 0, 1, 4, 6)]
Real = Fraction | None  # None is undefined
Values = dict[str, Fraction]
Result = TypeVar("Result")


@dataclass
class Term(Generic[Result]):
    text: str
    value: Callable[[Values], Result]


UNARY: dict[str, Callable[[Fraction], Real]] = {
    "(-{})": operator.neg,
    "(abs {})": abs,
    "(floor {})": lambda a: Fraction(math.floor(a)),
    "(ceil {})": lambda a: Fraction(math.ceil(a)),
    "({}^2)": lambda a: a * a,
    "({}^-1)": lambda a: 1 / a if a else None,
    "(root {})": lambda a: a if a >= 0 else None,
}
BINARY: dict[str, Callable[[Fraction, Fraction], Real]] = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} / {})": lambda a, b: a / b if b else None,
    "min({}, {})": min,
    "max({}, {})": max,
}
RELATIONS: dict[str, Callable[[Fraction, Fraction], bool]] = {
    "<": operator.lt, "<=": operator.le, "=": operator.eq, "!=": operator.ne, ">=": operator.ge}


def strict(function: Callable[..., Result],
           *terms: Term[Real]) -> Callable[[Values], Result | None]:
    def value(values: Values) -> Result | None:
        operands = [term.value(values) for term in terms]
        return None if None in operands else function(*operands)
    return value


def test(text: str, function: Callable[..., bool], *terms: Term[Real]) -> Term[bool]:
    return Term(text, lambda values: bool(strict(function, *terms)(values)))


def is_between(x: Fraction, lo: Fraction, hi: Fraction) -> bool:
    return lo <= x <= hi


def choice_of(c: Term[bool], a: Term[Result], b: Term[Result]) -> Term[Result]:
    return Term(f"(if {c.text} then {a.text} else {b.text})",
                lambda values: a.value(values) if c.value(values) else b.value(values))


class Generator:
    def __init__(self, rng: random.Random, names: str) -> None:
        self.rng, self.names = rng, names

    def number(self, depth: int) -> Term[Real]:
        choice = self.rng.random()
        if depth == 0 or choice < 0.1:
            if self.rng.random() < 0.6:
                name = self.rng.choice(self.names)
                return Term(name, lambda values: values[name])
            tenths = self.rng.randint(0, 20)
            return Term(f"{tenths / 10}", lambda _: Fraction(tenths, 10))
        a, b = self.number(depth - 1), self.number(depth - 1)
        if choice < 0.35:
            form, unary = self.rng.choice(list(UNARY.items()))
            return Term(form.format(a.text), strict(unary, a))
        if choice < 0.75:
            form, binary = self.rng.choice(list(BINARY.items()))
            return Term(form.format(a.text, b.text), strict(binary, a, b))
        if choice < 0.8:
            return self.filtered_sum(depth)
        c = self.condition(depth - 1)
        return choice_of(c, a, b)

    def filtered_sum(self, depth: int) -> Term[Real]:
        c = Generator(self.rng, "iAB").condition(depth - 1)
        items = [Fraction(n, 10) for n in (1, 3, 12)]
        return Term(f"sum(i for i in (0.1, 0.30, 1.2) if {c.text})", lambda values: sum(
            (i for i in items if c.value({**values, "i": i})), Fraction()))

    def ends(self, depth: int) -> tuple[Term[Real], Term[Real]]:
        constants = Generator(self.rng, self.names.replace("v", ""))
        low, width = constants.number(depth), constants.number(depth)
        size = Term(f"abs {width.text}", strict(UNARY["(abs {})"], width))
        return low, Term(f"{low.text} + {size.text}", strict(operator.add, low, size))

    def shared_parts(self) -> Term[bool]:
        """A parity, which uses each earlier condition twice."""
        parts = [self.condition(0) for _ in range(9)]
        return Term(f"(fold<xor, false> ({', '.join(part.text for part in parts)}))",
                    lambda values: sum(part.value(values) for part in parts) % 2 == 1)

    def condition(self, depth: int) -> Term[bool]:
        choice = self.rng.random()
        if depth == 0 or choice < 0.4:
            a, b = self.number(depth), self.number(depth)
            symbol, relation = self.rng.choice(list(RELATIONS.items()))
            return test(f"({a.text} {symbol} {b.text})", relation, a, b)
        if choice < 0.55:
            a, (low, high) = self.number(depth), self.ends(depth - 1)
            return test(f"({a.text} in [{low.text}, {high.text}])", is_between, a, low, high)
        if choice < 0.6:
            return self.shared_parts()
        p, q, r = (self.condition(depth - 1) for _ in range(3))
        forms: list[Term[bool]] = [
            Term(f"(not {p.text})", lambda v: not p.value(v)),
            Term(f"({p.text} and {q.text})", lambda v: p.value(v) and q.value(v)),
            Term(f"({p.text} or {q.text})", lambda v: p.value(v) or q.value(v)),
            Term(f"all({p.text}, not {q.text})", lambda v: p.value(v) and not q.value(v)),
            choice_of(p, q, r)]
        return self.rng.choice(forms)


@dataclass
class Claim:
    """A line of Pav that prints a tuple, and whether that is true of exact values. With `is_exact`
    the constants were exact too, so the result must also be sharp."""
    text: str
    is_true: Callable[[list[str], Values, bool], bool]


def encloses(printed: list[str], value: Real, is_exact: bool) -> bool:
    if value is None or printed[0] == "empty":
        return value is None and (printed[0] == "empty" or not is_exact)
    lo, hi = map(float, printed)
    return lo <= value <= hi and (not is_exact or hi <= math.nextafter(lo, math.inf))


def agrees(certain: str, possible: str, truth: bool, is_exact: bool) -> bool:
    is_sound = possible == "true" if truth else certain == "false"
    return is_sound and (certain == possible or not is_exact)


def paving_claim(text: str, c: Term[bool]) -> Claim:
    return Claim(f"verdicts ({text})", lambda out, values, _: all(
        agrees(out[2 * i], out[2 * i + 1], c.value({**values, "v": point}), False)
        for i, point in enumerate(POINTS)))


def random_claim(rng: random.Random) -> Claim:
    constants, with_variable = Generator(rng, "AB"), Generator(rng, "ABvv")
    kind = rng.randrange(6)
    if kind == 0:
        e = constants.number(3)
        return Claim(f"ends {e.text}", lambda out, v, exact: encloses(out, e.value(v), exact))
    if kind == 1:
        c = constants.condition(2)
        return Claim(f"(proved {c.text}, possibly {c.text})",
                     lambda out, v, exact: agrees(out[0], out[1], c.value(v), exact))
    if kind <= 3:
        c = with_variable.condition(2)
        return paving_claim(c.text, c)
    low, high = constants.ends(1)
    span, v = f"t in [{low.text}, {high.text}]", Term[Real]("v", lambda values: values["v"])
    if kind == 4:
        below = test("", operator.lt, v, high)
        if rng.random() < 0.5:
            return paving_claim(f"exists<{span}> (v < t)", below)
        return paving_claim(f"not forall<{span}> (t <= v)", below)
    return Claim(f"ends (maximize<t, true, 0.01> box({span}))[1]", lambda out, values, _: (
        high.value(values) is None or encloses(out, high.value(values), False)))


PRELUDE = f"""var v, t; xor (a, b) = if a then not b else b; \
root a = sqrt (a * abs a); ends a = (lo a, hi a); \
verdicts c = let (outside, inside, _) = pave<c, 0.2> box(v in [-2.5, 2]) in \
((box(v = p) in inside, not (box(v = p) in outside)) for p in \
({", ".join(str(float(point)) for point in POINTS)}))"""


def faults(pav: str, claims: list[Claim], constants: str, samples: list[Values]) -> list[str]:
    script = "\n".join([f"{PRELUDE}; {constants}", *(f"print ({c.text})" for c in claims)])
    done = subprocess.run([pav, "-j", "1", "--time-limit", "60", "-"], input=script, text=True,
                          capture_output=True, check=False)
    if done.returncode != 0:
        return [f"{constants}\n{done.stderr[-2000:]}"]
    warned = re.findall(r"^<stdin>:(\d+):\d+: warning: this condition", done.stderr, re.M)
    if warned and len(samples) == 1:
        return [f"exact constants gave a warning: {constants}\n{done.stderr}"]
    found = []
    for number, (claim, line) in enumerate(zip(claims, done.stdout.splitlines(), strict=True), 2):
        printed = re.findall(r"[^(), ]+", line)
        wrong = [v for v in samples if not claim.is_true(printed, v, len(samples) == 1)]
        if wrong and str(number) not in warned:
            found.append(f"{constants}\nprint ({claim.text})\ngave {line}, wrong for {wrong[0]}")
    return found


def attack(pav: str, rng: random.Random) -> list[str]:
    ranges = {name: sorted(rng.sample(range(-15, 16), 2)) for name in "AB"}
    samples = [{name: Fraction(rng.choice([lo, hi, rng.randint(lo, hi), min(max(0, lo), hi)]), 10)
                for name, (lo, hi) in ranges.items()} for _ in range(SAMPLES)]
    claims = [random_claim(rng) for _ in range(CLAIMS)]
    written = "; ".join(f"{name} = [{lo / 10}, {hi / 10}]" for name, (lo, hi) in ranges.items())
    found = faults(pav, claims, written, samples)
    for sample in samples:
        found += faults(pav, claims, "; ".join(f"{n} = {x}" for n, x in sample.items()), [sample])
    return found


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit("usage: sampled_constants.py PAV")
    seed, count = int(os.getenv("PAV_SEED", "0")), SCRIPTS * int(os.getenv("PAV_CAMPAIGN", "1"))
    found = [fault for trial in range(count)
             for fault in attack(sys.argv[1], random.Random(f"{seed} {trial}"))]
    print("\n\n".join([*sorted(found, key=len)[:8], f"{count} scripts, {len(found)} faults"]))
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
