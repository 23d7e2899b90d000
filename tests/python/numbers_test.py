"""Numbers arrive exactly or outward, whatever the host's floating-point modes are."""
import math
import platform
import random
import unittest
import warnings
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pav

from common import in_new_process, x


class Conversion(unittest.TestCase):
    def check_tightest(self, given: object, exact: Fraction) -> None:
        number = pav.Number(given)
        self.assertTrue(number.lo <= exact <= number.hi, given)
        self.assertEqual(number.lo == number.hi, number.lo == exact, given)
        self.assertLessEqual(number.hi, math.nextafter(number.lo, math.inf), given)

    def test_each_kind_is_enclosed_tightly(self) -> None:
        rng = random.Random(1)
        for _ in range(300):
            whole = rng.choice((-1, 1)) * rng.getrandbits(rng.choice((10, 54, 63, 200, 1100, 5000)))
            fraction = Fraction(whole, rng.getrandbits(rng.choice((4, 70, 1200, 5000))) + 1)
            decimal = Decimal(f"{whole % 10**30 - 10**29}e{rng.randint(-400, 400)}")
            kinds: list[Any] = [whole, fraction, decimal, rng.uniform(-9, 9)]
            for given in kinds:
                self.check_tightest(given, Fraction(given))

    def test_numpy_scalars(self) -> None:
        real: Any
        whole: Any
        for real in (np.float16(0.1), np.float32(1e-45), np.float64(0.1), np.longdouble(1) / 3,
                     np.longdouble("1e400"), np.longdouble("-1e-400")):
            self.check_tightest(real, Fraction(*real.as_integer_ratio()))
        for whole in (np.int8(-128), np.int64(2**62 + 1), np.uint64(2**64 - 1)):
            self.check_tightest(whole, Fraction(int(whole)))
        self.assertEqual(pav.sum(np.array([2**62 + 1, -2**62])), 1)

    def test_fractions_stay_exact_and_floats_are_doubles(self) -> None:
        self.assertIs(pav.Number(Decimal("0.1")) + Fraction(2, 10) == Decimal("0.3"), pav.true)
        self.assertIs(pav.Number(0.1) > Fraction(1, 10), pav.true)
        self.assertIs(Fraction(1, 10) < pav.Number(0.1), pav.true)
        self.assertIs(Decimal("0.1") * pav.Number(10) == 1, pav.true)
        self.assertIs(pav.Number(10**30 + 1) - 10**30 == 1, pav.true)
        self.assertEqual(pav.Number(Decimal("1e999999999")).hi, math.inf)
        self.assertEqual(pav.Number(Decimal("-1e-999999999")).lo, -5e-324)

    def test_a_fraction_on_the_left_is_not_made_a_float(self) -> None:
        third = Fraction(1, 3)
        same = pav.Number(third)
        for value in (third * pav.Number(3), third + 2 * same, third / same):
            self.assertIs(value == 1, pav.true)
        self.assertIs(third**pav.Number(-1) == 3, pav.true)
        self.assertEqual(repr(np.float32(0.5) * x), repr(0.5 * x))

    def test_nan_and_other_objects_are_refused(self) -> None:
        for nan in (math.nan, np.float32("nan"), Decimal("nan"), Decimal("snan")):
            self.assertRaisesRegex(pav.Error, "NaN", lambda: x + nan)
        for other in (1j, None, {1, 2}, np.timedelta64(1, "s"), np.ma.masked):
            self.assertRaises(TypeError, pav.sum, other)
        self.assertRaises(TypeError, lambda: x * np.array([1], "timedelta64[ns]"))

    def test_an_enclosure_never_passes_for_a_float(self) -> None:
        self.assertRaisesRegex(TypeError, "`lo`, `hi` or `mid`", math.sin, pav.pi)
        self.assertEqual((float(pav.Number(0.1)), list(range(pav.Number(2)))), (0.1, [0, 1]))
        self.assertEqual(f"{pav.pi:.3f} {-pav.pi:.1f}", "[3.141, 3.142] [-3.2, -3.1]")

    def test_a_format_never_cuts_a_double(self) -> None:
        eighth = pav.Number(0.125)
        self.assertEqual(f"{eighth:.2f} {eighth:.3f} {eighth:.2e}", "[0.12, 0.13] 0.125 1.25e-01")
        self.assertEqual(Fraction(f"{pav.Number(0.1):f}"), 0.1)

    def test_a_numeral_is_exact(self) -> None:
        self.assertIs(pav.Number("-0.1") * 10 == -1, pav.true)
        self.assertIs(pav.Number("0.1", "0.3").contains(Fraction(3, 10)), pav.true)
        self.assertRaisesRegex(pav.Error, "not a numeral", pav.Number, "tenth")

    def test_a_float_that_stands_for_a_constant_gets_a_warning(self) -> None:
        mistake: Any
        for mistake in (lambda: pav.box(x=(1, math.pi)), lambda: x * (np.pi / 180),
                        lambda: x >= -3 * np.pi / 4, lambda: pav.Number(0, math.tau),
                        lambda: pav.run("", a=np.array([np.pi / 3])), lambda: math.e**x):
            with self.assertWarnsRegex(pav.Caution, "`pav.(pi|exp)`"):
                mistake()
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            self.assertIs(pav.Number(math.pi) > 3.14, pav.true)

    def test_an_undecided_comparison_is_neither_true_nor_false(self) -> None:
        undecided = pav.Number(0, 2) > 1
        self.assertRaisesRegex(TypeError, "pav.proved", lambda: not undecided)
        self.assertEqual((pav.proved(~undecided), pav.possibly(undecided)), (False, True))


# It prints results in ways that do not depend on the modes: as bytes.
UNDER_MODES = """
import ctypes, hashlib, pickle, struct
from decimal import Decimal
from fractions import Fraction
import numpy as np
tiny, tiny32, tenth = 5e-324, np.float32(1e-45), 0.1
array32 = np.array([[[0, 1e-45]]], np.float32)
libm = ctypes.CDLL("libm.so.6")
def control():
    state = ctypes.create_string_buffer(32)
    libm.fegetenv(state)
    return state, struct.unpack("I", state[28:])[0] & ~0x3f
libm.fesetround({rounding})
state, bits = control()
state[28:] = struct.pack("I", bits | {flush})
libm.fesetenv(state)
before = control()[1]
import pav
x, y = pav.var("x y")
results = [pav.Number(tiny) / 2, pav.Number(tiny32), pav.Number(Fraction(1, 3)), pav.sqrt(2),
           pav.Number(Decimal("1e-320")), pav.mid(pav.Number(tenth, 7)), pav.Number(tiny) > 0,
           x * tiny + tenth, (array32 * x)[0, 0, 1], pav.Subpaving.from_numpy(array32, ["x"]),
           pav.pave(pav.sin(x) + y**2 / 3 <= tenth, Fraction(1, 500),
                    pav.box(x=(-2, 2), y=(-2, 2))),
           pav.solve(x * x == 2, Fraction(1, 10**9), pav.box(x=(0, 2))),
           pav.run("v = (1e-310 / 3, exp (-740), text (1 / 3))")["v"]]
assert control()[1] == before
print([hashlib.md5(pickle.dumps(result)).hexdigest() for result in results])
libm.fesetround(0)  # where assertions are kept, CGAL checks this at exit
"""


@unittest.skipUnless(platform.machine() == "x86_64", "it sets the SSE control register")
class HostModes(unittest.TestCase):
    def test_modes_neither_matter_nor_change(self) -> None:
        outputs = []
        for rounding, flush in ((0, 0), (0x400, 0), (0x800, 0x8040), (0xc00, 0), (0, 0x8040)):
            done = in_new_process(UNDER_MODES.format(rounding=rounding, flush=flush))
            self.assertEqual((done.returncode, done.stderr), (0, ""))
            outputs.append(done.stdout)
        self.assertEqual(outputs, outputs[:1] * len(outputs))
