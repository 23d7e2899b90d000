"""The REPL with its input from a pipe."""
import re
import subprocess

from harness import DISC, ENCLOSES_PI, PAV, ROOT, TOO_FINE, PavTest

PARITY = "even n = if n = 0 then {} else odd (n - 1)\n{}odd n = n > 0 and even (n - 1)\neven 4\n"


class Statements(PavTest):
    def last_line(self, text: str) -> str:
        return self.pav(input=text).stdout.splitlines()[-1]

    def test_values_have_types_and_there_are_no_prompts(self) -> None:
        done = self.pav(input='var x\n(a, _) = (1, 2)\n"s"\nprint a\nx <= 1')
        self.assertEqual(done.stdout, 'a = 1 :: NUM\n"s" :: STRING\n1\nx <= 1 :: CONSTRAINT\n')
        self.assertEqual(done.stderr, "")

    def test_it_goes_on_after_errors(self) -> None:
        done = self.pav(input="a = 1\n\nnope\nb = 1 +\nvar x\nf n = oops\ng n = n\ng a\n", status=1)
        self.assertEqual(re.findall(r"<stdin>:(\d+):\d+: error", done.stderr), ["3", "4", "6"])
        self.assertTrue(done.stdout.endswith("1 :: NUM\n"))

    def test_continued_lines(self) -> None:
        for text in ["a = 5\n\n// why\n  - 2\na", "1 +\n2", "sum(1,\n2)", "/* a\nb */\n3",
                     "f :: NUM -> NUM\nf n =\n  let m = n\n  in m + 1\nf 2", "  a = 3\n  a",
                     "\ufeffa = 1\r\n\t+ 2\r\na\r\n"]:
            with self.subTest(text):
                self.assertEqual(self.last_line(text), "3 :: NUM")

    def test_utf16(self) -> None:
        done = subprocess.run([PAV], input="ε = 3\nε\n".encode("utf-16"), capture_output=True)
        self.assertTrue(done.stdout.endswith(b"\n3 :: NUM\n"))

    def test_mutual_recursion(self) -> None:
        self.assertEqual(self.last_line(PARITY.format("true", "")), "true :: BOOL")
        self.assertEqual(self.last_line(PARITY.format("true", "k = 1\n")), "true :: BOOL")
        self.assertEqual(self.last_line(PARITY.format("true", "") + PARITY.format("false", "")),
                         "false :: BOOL")

    def test_it_answers_before_the_input_ends(self) -> None:
        with subprocess.Popen([PAV], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                              bufsize=1) as process:
            assert process.stdin and process.stdout
            for line, value in [("n = 1", 1), ("n = n + 1", 2), ("  + 5", 7)]:
                process.stdin.write(line + "\n")
                self.assertEqual(process.stdout.readline(), f"n = {value} :: NUM\n")

    def test_limits_apply_to_each_statement(self) -> None:
        after = "(_, _, e) = pave<disc, 1e-3> X\nprint (count e > 1000)\n"
        for limit in ["--time-limit=0.5", "--memory-limit=200M"]:
            done = self.pav(limit, input=DISC + TOO_FINE + after, status=3)
            self.assertTrue(done.stdout.endswith("true\n"))
            self.assertEqual(done.stderr.count("stopped early"), 1)

    def test_hidden_values_are_released(self) -> None:
        again = "(o, i, b) = pave<disc, 3e-5> X\n" * 30
        done = self.pav("--memory-limit=600M", input=DISC + again + ENCLOSES_PI)
        self.assertTrue(done.stdout.endswith("true\n"))

    def test_a_function_keeps_the_value_that_it_saw(self) -> None:
        self.assertEqual(self.last_line("t = (3,)\nf n = t[n]\nt = (4,)\n0\nf 1"), "3 :: NUM")


class Commands(PavTest):
    def test_help_on_every_documented_name(self) -> None:
        manual = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
        names = re.findall(r"`(.+?)`", "".join(re.findall(r"^### .*", manual, re.MULTILINE)))
        answers = self.pav(input="".join(f':help {name}\nprint "@@"\n' for name in names)).stdout
        overview = self.pav(input=":help").stdout.split()
        for name, answer in zip(names, answers.split("@@\n")):
            with self.subTest(name):
                self.assertIn(name, answer)
                self.assertIn("Example:", answer)
                self.assertIn(name, overview)

    def test_help_by_topic(self) -> None:
        for topic, name in [("sivia", "pave<c, eps>"), ("outliers", "at_least"),
                            ("OUTLIER", "qinter"), ("SepInverse", "preimage"), ("lmi", "posdef A"),
                            ("positive definite", "posdef"), ("CtcUnion", "C1 | C2")]:
            with self.subTest(topic):
                self.assertIn(name, self.pav(input=f":help {topic}").stdout)

    def test_the_latest_value_has_a_name(self) -> None:
        for text, last in [("6 * 7\nans + 1\nprint 0\nans * 2", "86 :: NUM"),
                           ("(a, b) = (1, 2)\n:type ans", "ans :: (NUM, NUM)"),
                           ("5\nf n = n + ans\n9\nans\nf 1", "6 :: NUM"),
                           ("5\nans = ans + 1\n9\nans", "6 :: NUM"),
                           ("5\nans\nf n = n + ans\nans = 2\nf 1", "3 :: NUM"),
                           ("5\nk = ans 1\nans n = n + 1\nk", "2 :: NUM")]:
            with self.subTest(text):
                self.assertEqual(self.pav(input=text).stdout.splitlines()[-1], last)
        self.assertIn("`ans`", self.pav(input="ans", status=1).stderr)

    def test_mistakes(self) -> None:
        for line, message in [(":hepl", "`:help`"), (":help setinw", "`setinv`"), (":load", "FILE"),
                              (":reload", "no file"), (":show 1", "a NUM"), (":show", "no value"),
                              (":load nope.pav", "nope.pav"), (":type a = 1", "one expression")]:
            with self.subTest(line):
                self.assertIn(message, self.pav(input=line, status=1).stderr)

    def test_type(self) -> None:
        self.assertEqual(self.pav(input=":type (1,\ntrue)\n:t print 5").stdout,
                         "(1,\n  true) :: (NUM, BOOL)\nprint 5 :: ()\n")

    def test_source(self) -> None:
        text = "// Twice.\nf :: NUM -> NUM\nf n =\n  2 * n  // even\n"
        self.assertEqual(self.pav(input=text + ":source f").stdout, "f :: NUM -> NUM\n" + text)
        self.assertIn("map* bisect", self.pav(input=":source setinv").stdout)

    def test_time_show_and_quit(self) -> None:
        answer = self.pav(input=DISC + ":time p = pave<disc, 0.1> X\n:show\n:quit\nnope").stdout
        self.assertRegex(answer, r"time: [\d.]+ m?s")
        self.assertIn("inside", answer)
        self.assertNotIn("\x1b", answer)
