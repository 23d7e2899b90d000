"""The command line, its inputs and its exit statuses."""
import re
import signal
import subprocess

from harness import DISC, MODEL, PAV, PavTest


class Inputs(PavTest):
    def test_code_prints_values_but_not_units(self) -> None:
        self.assertEqual(self.pav("-e", "-1", "-e", "[1,2]", "-e", "print 3").stdout,
                         "-1\n[1, 2]\n3\n")

    def test_a_script_prints_only_what_it_asks(self) -> None:
        self.assertEqual(self.pav(self.write("a.pav", "1\nprint 2\n")).stdout, "2\n")
        self.assertEqual(self.pav("-", input="1\nprint 2\n").stdout, "2\n")

    def test_an_error_names_its_place(self) -> None:
        done = self.pav("-", input="print 1\nprint nope\n", status=1)
        self.assertEqual(done.stdout, "")
        self.assertRegex(done.stderr, r"^<stdin>:2:7: error: ")
        self.assertIn("missing.pav", self.pav("missing.pav", status=1).stderr)

    def test_check_does_not_run(self) -> None:
        self.assertEqual(self.pav("--check", "-e", "print 1\nassert false").stdout, "")
        self.pav("--check", "-e", "nope", status=1)
        self.pav("--check", self.write("m.txt", MODEL))
        self.pav("--check", self.write("m.txt", MODEL.replace("x^2", "z^2")), status=1)


class Options(PavTest):
    def test_wrong_usage(self) -> None:
        for words, message in [
            ("--stat", "did you mean --stats?"), ("-e 1 -j", "-j needs a value"),
            ("-e 1 -j 0", "from 1"), ("-e 1 -j two", "`two`"), ("a b", "one file"),
            ("a -e 1", "either"), ("--check", "needs a file"), ("-D a=1", "needs a file"),
            ("-e 1 --seed -1", "whole number"), ("-e 1 --simd mmx", "scalar"),
            ("-e 1 --time-limit 0", "positive"), ("-e 1 --time-limit nan", "positive"),
            ("-e 1 --memory-limit 300", "unit"), ("-e 1 --memory-limit 3X", "300M"),
            ("-e 1 --eps 1", "model"), ("-e 1 -o a.csv", "model"), ("-e 1 --json", "model"),
            ("-e a=1 -D a", "NAME=EXPR"), ("-e a=1 -D a=1+", "expected an expression"),
            ("-e eps=1 -D esp=2", "did you mean `eps`?"), ("-e f(a)=a -D f=1", "function"),
        ]:
            with self.subTest(words):
                self.assertIn(message, self.pav(*words.split(), status=2).stderr)

    def test_overrides(self) -> None:
        script = self.write("a.pav", "n = 1\n(a, b) = (n + 1, 0)\nprint (a, b)\n")
        self.assertEqual(self.pav(script, "-D", "n=5", "-Dn=2*3", "-D", "b=[1,2]").stdout,
                         "(7, [1, 2])\n")

    def test_each_instruction_set(self) -> None:
        levels = re.findall(r"\w+", self.pav("--version").stdout.split(":")[1].split("(")[0])
        for level in levels:
            self.assertRegex(self.pav("--simd", level, "--stats", "-e", "1").stderr,
                             f"instruction set: +{level}")
        self.pav("--simd=AUTO", "-e", "1")
        lacking = "avx2" if "neon" in levels else "neon"
        self.assertIn(", ".join(levels), self.pav("--simd", lacking, "-e", "1", status=2).stderr)

    def test_seed(self) -> None:
        picks = [self.pav("--seed", seed, "-e", DISC + "pick X").stdout for seed in "112"]
        self.assertEqual(picks[0], picks[1])
        self.assertNotEqual(picks[0], picks[2])

    def test_sizes(self) -> None:
        for size, shown in [("300M", "300 MB"), ("1.5GB", "1.5 GB"), ("64mib", "64 MB")]:
            self.assertIn(shown, self.pav("--memory-limit", size, "--stats", "-e", "1").stderr)

    def test_stats_name_the_slow_line(self) -> None:
        script = self.write("a.pav", DISC + "p = pave<disc, 1e-5> X\nprint 1\n")
        done = self.pav("--stats", "-j", "2", script)
        self.assertEqual(done.stdout, "1\n")
        self.assertIn("a.pav:4:", done.stderr.splitlines()[1])
        self.assertRegex(done.stderr, r"boxes mapped: +[1-9].*\nthreads: +2\n")

    def test_stats_say_why_boxes_were_called_one_by_one(self) -> None:
        script = self.write("a.pav", "var x\nK = map* split<100> box(x in [0, 100])\n"
                            "f b = if b[x] < 89.5 then b else\n  box(x = volume b)\n"
                            "g b = if b[x] < 89.5 then b else empty\n"
                            "print (count (map f K), count (map g K))\n")
        done = self.pav("--stats", script)
        self.assertEqual(done.stdout, "(100, 89)\n")
        self.assertRegex(done.stderr, r"box by box:\n +11 boxes +\S*a.pav:4: `volume` .*\ntime:")


class Output(PavTest):
    def test_a_full_disk_is_an_error(self) -> None:
        with open("/dev/full", "w") as full:
            for words in ["-e 1", "-e print(1)", "--help", ""]:
                done = self.pav(*words.split(), input="1\n", stdout=full, status=1)
                self.assertIn("No space left", done.stderr)

    def test_a_closed_pipe_is_quiet(self) -> None:
        with subprocess.Popen([PAV, "-e", "f n = let _ = print n in f (n + 1)\nf 0"],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            assert process.stdout and process.stderr
            process.stdout.close()
            self.assertEqual(process.stderr.read(), b"")
        self.assertEqual(process.returncode, -signal.SIGPIPE)
