"""Under each `ulimit`, a run takes fewer threads or less memory, and gives the same result."""
import os
import re
import resource
import shutil
import subprocess
import unittest
from collections.abc import Callable

from harness import DISC, ENCLOSES_PI, PATIENCE, PAV, TOO_FINE, PavTest, limits_address_space

KB, MB = 1 << 10, 1 << 20
SPACES = {"-v": resource.RLIMIT_AS, "-d": resource.RLIMIT_DATA}
PAVING = DISC + "(o, i, b) = pave<disc, 1e-4> X\nprint (count b)\n" + ENCLOSES_PI
NESTED = "(" * 499 + "1" + ")" * 499
ENDLESS = "f n = 1 + f n\nf 0"


def under(limits: dict[int, int]) -> Callable[[], None]:
    def lower() -> None:
        for kind, value in limits.items():
            resource.setrlimit(kind, (value, value))
    return lower


def threads_in(stats: str) -> int:
    return int(re.findall(r"threads: +(\d+)", stats)[0])


class Ulimits(PavTest):
    @limits_address_space
    def test_address_space(self) -> None:
        expected = self.pav("-", input=PAVING).stdout
        for flag, kind in SPACES.items():
            for size, asked, given in [(900_000 * KB, 2, 2), (900_000 * KB, 1024, 27),
                                       (500 * MB, 64, 15), (3000 * MB, 4, 4)]:
                with self.subTest(flag=flag, size=size, threads=asked):
                    done = self.pav("-j", str(asked), "--stats", "-", input=PAVING,
                                    preexec_fn=under({kind: size}))
                    self.assertEqual((done.stdout, threads_in(done.stderr)), (expected, given))

    @limits_address_space
    def test_running_out_of_address_space(self) -> None:
        for flag, kind in SPACES.items():
            with self.subTest(flag):
                limit = under({kind: 400 * MB})
                done = self.pav("-j", "4", "-", input=DISC + TOO_FINE + ENCLOSES_PI, status=3,
                                preexec_fn=limit)
                self.assertEqual(done.stdout, "true\n")
                done = self.pav("-", input=ENDLESS, status=1, preexec_fn=limit)
                self.assertIn("too deep", done.stderr)

    def test_a_small_stack(self) -> None:
        limit = under({resource.RLIMIT_STACK: 64 * KB})
        self.assertEqual(self.pav(input=NESTED, preexec_fn=limit).stdout, "1 :: NUM\n")
        self.assertIn("true", self.pav("-j", "2", "-", input=PAVING, preexec_fn=limit).stdout)
        self.assertIn("250000", self.pav(input=ENDLESS, status=1, preexec_fn=limit).stderr)

    @limits_address_space
    @unittest.skipUnless(resource.getrlimit(resource.RLIMIT_STACK)[1] == resource.RLIM_INFINITY,
                         "the stack cannot be made larger")
    def test_a_stack_larger_than_the_address_space(self) -> None:
        limit = under({resource.RLIMIT_STACK: 2000 * MB, resource.RLIMIT_AS: 900 * MB})
        self.assertIn("true", self.pav("-j", "2", "-", input=PAVING, preexec_fn=limit).stdout)


@unittest.skipUnless(os.geteuid() == 0, "only a user with no other process has a known count")
class Processes(PavTest):
    def run_with(self, threads: int, *arguments: str) -> "subprocess.CompletedProcess[str]":
        self.folder.chmod(0o755)
        program = shutil.copy(PAV, self.folder)
        unused_user = 2_000_000 + os.getpid()
        try:
            return subprocess.run([program, "-j", "8", *arguments], input=PAVING, encoding="utf-8",
                                  capture_output=True, timeout=PATIENCE, user=unused_user,
                                  preexec_fn=under({resource.RLIMIT_NPROC: threads}))
        except OSError as error:
            self.skipTest(f"cannot run as another user: {error}")

    def test_fewer_threads(self) -> None:
        expected = self.pav("-", input=PAVING).stdout
        for allowed, used in [(2, 1), (3, 2), (5, 4)]:
            with self.subTest(allowed):
                done = self.run_with(allowed, "--stats", "-")
                self.assertEqual((done.returncode, done.stdout), (0, expected), done.stderr)
                self.assertEqual(threads_in(done.stderr), used)
                in_repl = self.run_with(allowed)
                self.assertTrue(in_repl.stdout.endswith(expected), in_repl.stderr)

    def test_no_thread_for_the_limits(self) -> None:
        done = self.run_with(1, "-")
        self.assertEqual(done.returncode, 1)
        self.assertIn("ulimit -u", done.stderr)
