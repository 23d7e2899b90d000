"""Limits and Ctrl-C wind a script down, and end one that never winds down."""
import os
import re
import resource
import subprocess
import time

from harness import DISC, ENCLOSES_PI, PAV, TOO_FINE, PavTest, limits_address_space

ENDLESS = "f n = f (n + 1)\n"


class Stopping(PavTest):
    def test_time_limit(self) -> None:
        done = self.pav("--time-limit", "0.1", "-e", DISC + TOO_FINE + ENCLOSES_PI, status=3)
        self.assertEqual(done.stdout, "true\n")
        self.assertIn("time limit of 0.1 s", done.stderr)

    def test_limits_that_are_not_reached(self) -> None:
        done = self.pav("--time-limit", "1h", "--memory-limit", "1G", "-e",
                        DISC + "p = pave<disc, 1e-3> X")
        self.assertEqual(done.stderr, "")

    def test_memory_limit_leaves_room_to_use_the_result(self) -> None:
        uses = 'print (volume (o | i | b) > 15)\nplot "a.png" (o, i, b)\nsave "a.pvg" (o, i, b)\n'
        done = self.pav("--memory-limit", "300M", "--stats", "-e",
                        DISC + TOO_FINE + ENCLOSES_PI + uses, status=3)
        self.assertEqual(done.stdout, "true\ntrue\n")
        self.assertIn("memory limit of 300 MB", done.stderr)
        self.assertLessEqual(float(re.findall(r"peak memory: +(\S+) MB", done.stderr)[0]), 300)
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.png", "a.pvg"])

    @limits_address_space
    def test_the_default_limit_heeds_the_address_space(self) -> None:
        done = self.pav("-e", DISC + TOO_FINE + ENCLOSES_PI, status=3,
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (500 << 20,) * 2))
        self.assertEqual(done.stdout, "true\n")

    def test_endless_loops_end_after_the_time_limit(self) -> None:
        for call in ["f 0", "map (fn b -> f 0) X"]:
            done = self.pav("--time-limit", "0.1", "-e", ENDLESS + DISC + call, status=3)
            self.assertIn("aborted at -e:1: the script did not wind down", done.stderr)

    def test_endless_growth_ends_at_the_memory_limit(self) -> None:
        done = self.pav("--memory-limit", "100M", "-e", "f t = f (t, 1)\nf 0", status=3)
        self.assertIn("memory limit of 100 MB was reached", done.stderr)

    def test_slow_output_is_left_to_finish(self) -> None:
        with subprocess.Popen([PAV, "--time-limit", "0.1", "-e", "print (1..100000)\nprint 7"],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            time.sleep(5)  # past the allowance for a loop, with the pipe full
            self.assertTrue(process.communicate()[0].endswith(b"100000)\n7\n"))

    def test_progress_and_the_first_ctrl_c(self) -> None:
        slow = "(o, i, b) = setinv<(fn b -> outer disc b), inner disc, 1e-14> X\n"
        terminal = self.terminal("-e", DISC + slow + ENCLOSES_PI)
        self.assertRegex(terminal.expect(" s"), r"round \d+, \d+ boxes pending, [\d.]+ .B, \d")
        terminal.send("\x03")
        terminal.expect("true\n")
        terminal.expect("interrupted by Ctrl-C")
        self.assertEqual(terminal.status(), 3)

    def test_the_second_ctrl_c_aborts(self) -> None:
        terminal = self.terminal("-e", ENDLESS + "f 0")
        terminal.expect("round")
        terminal.send("\x03")
        terminal.expect("Ctrl-C again aborts")
        time.sleep(0.05)
        terminal.send("\x03")
        terminal.expect("aborted")
        self.assertEqual(terminal.status(), 3)

    def test_quiet_shows_no_progress(self) -> None:
        terminal = self.terminal("-q", "--time-limit", "0.6", "-e", DISC + TOO_FINE)
        self.assertEqual(terminal.expect("stopped"), "pav: stopped")
