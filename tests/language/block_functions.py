#!/usr/bin/env python3
"""Runs random functions on whole blocks and box by box, and demands the same boxes in the same
order, the same errors and the same warnings.

A short list is left to the evaluator, so mapping one box at a time gives the
second path. PAV_CAMPAIGN multiplies the number of functions, and PAV_SEED changes them.
"""
import os
import random
import re
import subprocess
import sys

FUNCTIONS = 150
PRELUDE = """var x, y, u; int k
way = "blocks"
grid = fold<fn (K, _) -> map* bisect K, box(x in [-2, 2], y in [-1, 3])> (1..5)
few = (box(x = 0.5, y = 1), box(x in [0.1, 0.3], y in [-1, 0]), box(x in [0, inf], y in [1, 2]))
K = take<9> grid | union few | map outer(x + y <= 0.7) grid | drop<9> grid
S = take<9> (drop<11> grid)
(C, D) = (hc4 (x + y <= 1), hc4 (x^2 + y >= 1))
turn = mapping(x = y - 1, y = x * 0.5 + 1)
twice f v = f (f v)
radius :: (NUM, NUM) -> NUM
radius (a, b) = sqrt (a^2 + b^2)
halved b = if b = empty or width b < 0.6 or width b > 99 then b
           else halved (b & box(x in [-9, mid b[x]], y in [-9, mid b[y]]))
parts m f = if way = "blocks" then (flatten (m f K),) else (flatten (m f b) for b in boxes K)
show results = print ((b for r in results for b in boxes r[i]) for i in 1..length results[1])
"""
NUMBERS = ["({n} + {n})", "({n} - {n})", "({n} * {n})", "({n} / {n})", "(-{n})", "({n}^2)",
           "({n}^3)", "({n}^-1)", "(abs {n}^0.5)", "(2^{n})", "(abs {n})", "(sqrt {n})",
           "(sin {n})", "(exp {n})",
           "(log {n})", "(tan {n})", "(floor {n})", "(sign {n})", "atan2({n}, {n})",
           "min({n}, {n})", "max(0.1, 1, {n})", "(lo {n})", "(hi {n})", "(mid {n})", "(width {n})",
           "(width {b})", "{b}[x]", "(if {t} then {n} else {n})", "(if proved {t} then {n} else 1)",
           "(let (p, q) = ({n}, {n}) in p * q - p)", "sum({n} * i for i in 1..3 if i != 2)",
           "radius({n}, {n})", "(twice (fn v -> v * b[y] - 0.1) {n})", "(count {s})",
           "(fold<fn (a, v) -> a + b[v], {n}> (axes b))", "([lo b[x], hi b[x] + 0.1] & [-1, 9])",
           "(norm {v})", "dot({v}, {v})", "(det {m})", "{v}[2]",
           "det(({n}, 0.1, 2), (1, {n}, {n}), (0.3, 0.1, {n}))"]
VECTORS = ["({n}, {n})", "({v} + {v})", "({v} - {v})", "(-{v})", "({n} * {v})", "({v} / {n})",
           "({m} * {v})", "({v} * {m})"]
MATRICES = ["({v}, {v})", "({m} * {m})", "({m} - {m})", "(transpose {m})", "zip({v}, {v})",
            "({m} * {n})"]
TRUTHS = ["({n} < {n})", "({n} <= {n})", "({n} > {n})", "({n} = {n})", "({n} != {n})",
          "(0.1 <= {n} <= 2)", "({n} in [0, 1.5])", "({n} in {n})", "(0.5 in b[x])", "(not {t})",
          "({n} in ([-1, 0], 1))", "({t} and {t})", "({t} or {t})", "(possibly {t})", "({t} = {t})",
          "all({t}, {t})", "any({t}, false)", "({b} = empty)", "({s} != empty)", "({b} in S)",
          "({s} & S = empty)", "({s} in S)", "({b} = {b})", "(({n}, {n}) in S)",
          "({b} \\ S = empty)", "({b} in {b})", "(if {t} then {t} else {t})",
          "(posdef {m})", "(at_least<2> ({t}, {t}, {t}))", "({n} in [{n}, 9])",
          "(outer (x in [y - 1, y]) {b} = empty)"]
BOXES = ["(C {b})", "(D {b})", "((C . D) {b})", "(turn {b})", "(mid {b})", "({b} & {b})",
         "(if {t} then {b} else {b})", "(if {t} then empty else {b})", "(hull {s})", "(halved {b})",
         "box(x in {n}, y = {n})", "box(x in [0, 1], y in [{n}, inf])", "(hull ({b} & S))",
         "(if {t} and lo b[y] > 1.7 then fail \"far\" else {b})", "((twice C . fn c -> D c) {b})",
         "(proj<x> {b} * box(y in {n}))", "(whole<fn c -> if c[x] > 0 then empty else c> {b})"]
SETS = ["(bisect {b})", "({s} | {s})", "(if {t} then {s} else {s})", "(trace<C> {b})[1]",
        "(map D {s})", "(map* bisect {s})", "{b}", "(split<3> {b})",
        "(proj<x> {b} * (box(y = 1) | box(y = 2)))"]
LEAVES = {"n": ["b[x]", "b[y]", "b[x]", "b[y]", "(lo b[x])", "(mid b[y])", "0.1", "1", "2", "0"],
          "t": ["(b[x] > 0)", "(hi b[y] <= 1)", "(b[x] < b[y])", "true"], "b": ["b"], "s": ["b"],
          "v": ["(b[x], b[y])", "(0.1, mid b[x])", "(0.3, 2)"],
          "m": ["((b[x], 0.1), (1, b[y]))", "((2, 0.1), (lo b[x], 3))", "((0.1, 1), (3, 0.7))"]}
FORMS = {"n": NUMBERS, "t": TRUTHS, "b": BOXES, "s": SETS, "v": VECTORS, "m": MATRICES}
USES = ["map (fn b -> {b})", "map* (fn b -> {s})", "map** (fn b -> ({s}, {b}))",
        "map (fn b -> box(u = {n}, k in {n}))", "map (id & fn_b)",
        "map (fn b -> box(u = (if proved {t} then 1 else 0), x = (if possibly {t} then 1 else 0)))"]


def expand(rng: random.Random, form: str, depth: int) -> str:
    def fill(hole: re.Match[str]) -> str:
        if depth == 0 or rng.random() < 0.15:
            return rng.choice(LEAVES[hole[1]])
        return expand(rng, rng.choice(FORMS[hole[1]]), depth - 1)
    return re.sub(r"\{(\w)\}", fill, form)


def outcome(pav: str, script: str, way: str) -> tuple[tuple[int, str, list[str]], bool]:
    """What the run shows, and whether most of its boxes ran on blocks."""
    done = subprocess.run([pav, "-j", "1", "--stats", "-D", f'way="{way}"', "-"], input=script,
                          text=True, capture_output=True, check=False, timeout=20)
    # After an error, which warnings came before it is open.
    kind = "warning" if done.returncode == 0 else "error"
    messages = sorted(re.findall(rf"^<stdin>:\d+:\d+: {kind}:.*", done.stderr, re.M))
    fallen = sum(map(int, re.findall(r"^ *(\d+) boxes  ", done.stderr, re.M)))
    return (done.returncode, done.stdout, messages), done.returncode == 0 and fallen < 24


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit("usage: block_functions.py PAV")
    seed, count = int(os.getenv("PAV_SEED", "0")), FUNCTIONS * int(os.getenv("PAV_CAMPAIGN", "1"))
    faults, on_blocks = [], 0
    for trial in range(count):
        rng = random.Random(f"{seed} {trial}")
        use = expand(rng, rng.choice(USES).replace("fn_b", "(fn b -> {b})"), rng.randint(1, 3))
        script = f"{PRELUDE}show (parts {use})\n"
        (first, is_fast), (second, _) = (outcome(sys.argv[1], script, w) for w in ("blocks", "one"))
        on_blocks += is_fast
        if first != second or first[0] not in (0, 1):
            faults.append(f"{use}\n  on blocks: {first}\n  box by box: {second}")
    print("\n".join([*sorted(faults, key=lambda fault: fault.index("\n"))[:5],
                     f"{count} functions, {on_blocks} mostly on blocks, {len(faults)} faults"]))
    return 1 if faults or on_blocks < count / 4 else 0


if __name__ == "__main__":
    sys.exit(main())
