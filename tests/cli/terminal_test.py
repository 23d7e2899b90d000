"""The REPL through a pseudo-terminal."""
import time

from harness import DISC, PavTest, Terminal

UP, HOME, CTRL_C, CTRL_D = "\x1b[A", "\x01", "\x03", "\x04"
SCRIPT = """var x, y
c = x <= 1
\tand y <= 2

even n = if n = 0 then true else odd (n - 1)
odd n = if n = 0 then false else even (n - 1)
f a =
  let b = a + 1
  in (a, b)
print (c, even 4, f 1)"""


class Repl(PavTest):
    def start(self, **variables: str) -> Terminal:
        terminal: Terminal = self.terminal(**variables)
        terminal.expect("pav> ")
        return terminal

    def test_editing_and_leaving(self) -> None:
        terminal = self.start()
        self.assertEqual(terminal.enter("+ 2" + HOME + "1 "), "3 :: NUM\n")
        self.assertEqual(terminal.enter("εε\x7f = 4"), "ε = 4 :: NUM\n")
        self.assertIn("unknown name", terminal.enter("nope"))
        self.assertEqual(terminal.enter(" ε"), "4 :: NUM\n")
        terminal.send(CTRL_D)
        self.assertEqual(terminal.status(), 0)

    def test_history_lasts(self) -> None:
        first = self.start(XDG_STATE_HOME=str(self.folder))
        first.enter("6 * 7")
        first.enter("\x1b[200~1\r  + 2\x1b[201~")
        self.assertTrue((self.folder / "pav" / "history").exists())
        second = self.start(XDG_STATE_HOME=str(self.folder))
        second.send(UP + UP + "\r")
        second.expect("42 :: NUM")

    def recall_from(self, history: str) -> None:
        """Two sessions in turn must find the last entry whole, and the first adds none."""
        (self.folder / "pav").mkdir()
        self.write("pav/history", history + "#1700000000\n40\n  + 2\n")
        for _ in range(2):
            terminal = self.start(XDG_STATE_HOME=str(self.folder))
            terminal.send(UP + "\r")
            terminal.expect("42 :: NUM")

    def test_a_full_history_loses_only_its_oldest_entries(self) -> None:
        entries = [f"#{1600000000 + n}\n{n}\n  + 1\n" for n in range(5000)]
        self.recall_from("".join(entries))
        file = self.folder / "pav" / "history"
        self.assertEqual(file.read_text(), "".join(entries[-3999:]) + "#1700000000\n40\n  + 2\n")
        self.assertEqual(file.stat().st_mode & 0o077, 0)

    def test_a_history_that_starts_inside_an_entry(self) -> None:
        self.recall_from("  + 1\n#1600000000\n7\n")

    def test_completion(self) -> None:
        self.write("my script.pav", "answer = 42\n")
        terminal = self.start()
        self.assertIn("loaded", terminal.enter(":lo\tmy\t"))
        self.assertEqual(terminal.enter("1+answ\t"), "43 :: NUM\n")
        self.assertEqual(terminal.enter('print "my s\t'), "my script.pav\n")
        terminal.send("volum\t\t")
        terminal.expect("volume_sum")

    def test_typing_several_lines(self) -> None:
        terminal = self.start()
        terminal.enter("f :: NUM -> NUM", "...> ")
        terminal.enter("f n =", "...> ")
        self.assertEqual(terminal.enter("n"), "f :: NUM -> NUM\n")
        terminal.enter("  + 1")
        self.assertEqual(terminal.enter("f 2"), "3 :: NUM\n")
        self.assertIn("error", terminal.enter("f true"))
        terminal.enter("(1 +", "...> ")
        terminal.enter("", "...> ")
        self.assertIn("never closed", terminal.enter(""))

    def test_pastes(self) -> None:
        for before, after in [("", ""), ("\x1b[200~", "\x1b[201~")]:
            terminal = self.start()
            terminal.send(before + SCRIPT.replace("\n", "\r") + after + "\r")
            self.assertNotIn("error", terminal.expect("(x <= 1 and y <= 2, true, (1, 2))"))

    def test_ctrl_c_drops_the_input_and_keeps_definitions(self) -> None:
        terminal = self.start()
        terminal.enter("a = 1")
        terminal.enter("a = (2 +", "...> ")
        terminal.send("3")
        terminal.expect("3")
        terminal.send(CTRL_C)
        terminal.expect("pav> ")
        self.assertEqual(terminal.enter("a"), "1 :: NUM\n")

    def test_ctrl_c_stops_and_then_aborts_a_statement(self) -> None:
        terminal = self.start()
        for line in DISC.splitlines() + ["f n = f n"]:
            terminal.enter(line)
        terminal.send("p = pave<disc, 1e-14> X\r")
        terminal.expect("round")
        terminal.send(CTRL_C)
        terminal.expect("stopped early")
        terminal.expect("pav> ")
        terminal.send("f 0\r")
        terminal.expect("round")
        terminal.send(CTRL_C)
        terminal.expect("again aborts")
        time.sleep(0.05)
        terminal.send(CTRL_C)
        terminal.expect("aborted")
        terminal.expect("pav> ")
        self.assertEqual(terminal.enter("count (pave<disc, 0.01> X)[3] > 100"), "true :: BOOL\n")

    def test_reload_reads_the_file_and_its_imports_again(self) -> None:
        terminal = self.start()
        for k, command in [(1, ":load a.pav"), (2, ":reload")]:
            self.write("b.pav", f"base = {10 * k}\n")
            self.write("a.pav", f'import "b.pav"\nf n = g n + base\ng n = {k}\n')
            terminal.enter(command)
            self.assertEqual(terminal.enter("f 0"), f"{11 * k} :: NUM\n")
        self.write("a.pav", "f n = (")
        self.assertIn("a.pav:1:", terminal.enter(":reload"))
        self.assertEqual(terminal.enter("f 0"), "22 :: NUM\n")

    def test_colour(self) -> None:
        for no_color, has_colour in [("", True), ("1", False)]:
            terminal = self.start(NO_COLOR=no_color)
            for line in ["nope", "var x", "box(x in [0, 1])", ":show", ":help sin"]:
                terminal.enter(line)
            self.assertEqual(b"\x1b[0m" in terminal.raw, has_colour)
