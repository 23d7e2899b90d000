"""Runs the program that the environment variable PAV names, through pipes or a pseudo-terminal."""
import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import tempfile
import termios
import time
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PAV = Path(os.environ.get("PAV", ROOT / "build" / "pav")).resolve()
PATIENCE = 60  # seconds; only a hang should take so long
ESCAPE = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|\r")

DISC = "var x, y\ndisc = x^2 + y^2 <= 1\nX = box(x in [-2, 2], y in [-2, 2])\n"
TOO_FINE = "(o, i, b) = pave<disc, 1e-14> X\n"
ENCLOSES_PI = "print (volume i < pi < volume (i | b))\n"
MODEL = "Variables\n  x in [0, 2];\nConstraints\n  x^2 = 2;\nend\n"

limits_address_space = unittest.skipIf(b"__asan_init" in PAV.read_bytes(),
                                       "the address sanitizer reserves terabytes")


class Terminal:
    """The program in a session of its own, so that Ctrl-C reaches it as a signal."""

    def __init__(self, arguments: list[str], folder: Path, environment: dict[str, str]) -> None:
        self.master, slave = pty.openpty()
        fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("HHHH", 30, 100, 0, 0))
        self.process = subprocess.Popen(
            [PAV, *arguments], stdin=slave, stdout=slave, stderr=slave, cwd=folder, env=environment,
            start_new_session=True, preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(slave)
        self.raw = b""
        self.seen = 0

    def send(self, keys: str) -> None:
        os.write(self.master, keys.encode())

    def expect(self, text: str) -> str:
        """Waits for the text, and returns all that came since the last wait, without escapes."""
        deadline = time.monotonic() + PATIENCE
        while True:
            fresh = ESCAPE.sub("", self.raw.decode(errors="replace"))[self.seen:]
            if text in fresh:
                end = fresh.index(text) + len(text)
                self.seen += end
                return fresh[:end]
            if not select.select([self.master], [], [], max(0, deadline - time.monotonic()))[0]:
                raise AssertionError(f"waited for {text!r}, and got {fresh!r}")
            try:
                self.raw += os.read(self.master, 1 << 16)
            except OSError:
                raise AssertionError(f"it ended before {text!r}, after {fresh!r}") from None

    def enter(self, line: str, prompt: str = "pav> ") -> str:
        """Types a line, and returns the answer."""
        self.send(line + "\r")
        self.expect("\n")
        return self.expect(prompt).removesuffix(prompt)

    def status(self) -> int:
        return self.process.wait(PATIENCE)

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.master)


class PavTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def pav(self, *arguments: str, status: int = 0, input: str = "",
            **more: Any) -> "subprocess.CompletedProcess[str]":
        more.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run([PAV, *arguments], cwd=self.folder, input=input, encoding="utf-8",
                              stderr=subprocess.PIPE, timeout=PATIENCE, **more)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def terminal(self, *arguments: str, **variables: str) -> Terminal:
        environment = {"TERM": "xterm", "HOME": str(self.folder), "INPUTRC": os.devnull}
        terminal = Terminal(list(arguments), self.folder, environment | variables)
        self.addCleanup(terminal.close)
        return terminal
