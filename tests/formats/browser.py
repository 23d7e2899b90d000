"""Drives headless Chromium through its DevTools pipe, with real pointer events."""

import fcntl
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any


class Browser:
    """One tab. `problems` collects script errors, and requests for anything but the page."""

    def __init__(self, program: str) -> None:
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        their_input, our_output = os.pipe()
        our_input, their_output = os.pipe()

        def attach_pipes() -> None:
            ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (their_input, their_output)]
            os.dup2(ends[0], 3)
            os.dup2(ends[1], 4)

        flags = ["--headless", "--remote-debugging-pipe", "--disable-gpu", "--no-first-run",
                 "--disable-background-networking", "--disable-component-update",
                 "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={self.profile.name}"]
        # Chromium's sandbox does not start for root, as whom containers run the tests.
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        self.process = subprocess.Popen([program, *flags, "about:blank"], preexec_fn=attach_pipes,
                                        close_fds=False, stderr=subprocess.DEVNULL)
        os.close(their_input)
        os.close(their_output)
        self.commands = open(our_output, "wb", buffering=0)
        self.replies = open(our_input, "rb", buffering=0)
        self.pending = b""
        self.count = 0
        self.url = ""
        self.is_loaded = False
        self.problems: list[str] = []
        self.session: dict[str, str] = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Network"):
            self.call(f"{domain}.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=800, height=700,
                  deviceScaleFactor=1, mobile=False)

    def close(self) -> None:
        self.commands.close()
        self.process.wait(60)
        self.replies.close()
        self.profile.cleanup()

    def receive(self) -> Any:
        while b"\0" not in self.pending:
            piece = self.replies.read(1 << 16)
            if not piece:
                raise RuntimeError("Chromium ended")
            self.pending += piece
        text, self.pending = self.pending.split(b"\0", 1)
        message = json.loads(text)
        if message.get("method") == "Page.loadEventFired":
            self.is_loaded = True
        elif message.get("method") == "Runtime.exceptionThrown":
            self.problems.append(str(message["params"]))
        elif message.get("method") == "Network.requestWillBeSent":
            url = message["params"]["request"]["url"]
            if url != self.url and not url.startswith("data:"):
                self.problems.append(url)
        return message

    def call(self, method: str, **params: Any) -> Any:
        self.count += 1
        command = {"id": self.count, "method": method, "params": params, **self.session}
        self.commands.write(json.dumps(command).encode() + b"\0")
        while (message := self.receive()).get("id") != self.count:
            pass
        if "error" in message:
            raise RuntimeError(message["error"])
        return message["result"]

    def open(self, page: Path) -> None:
        self.url = page.resolve().as_uri()
        self.is_loaded = False
        self.call("Page.navigate", url=self.url)
        while not self.is_loaded:
            self.receive()

    def evaluate(self, expression: str) -> Any:
        """The value of JavaScript code, once the next frame has been drawn."""
        frame = "new Promise((go) => requestAnimationFrame(() => setTimeout(go)))"
        reply = self.call("Runtime.evaluate", expression=f"{frame}.then(() => {expression})",
                          awaitPromise=True, returnByValue=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(reply["exceptionDetails"])
        return reply["result"].get("value")

    def mouse(self, kind: str, x: float, y: float, **more: Any) -> None:
        self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", x=x, y=y, **more)
        self.evaluate("0")

    def drag(self, x: float, y: float, dx: float, dy: float) -> None:
        self.mouse("Pressed", x, y, button="left", clickCount=1)
        self.mouse("Moved", x + dx, y + dy, button="left")
        self.mouse("Released", x + dx, y + dy, button="left", clickCount=1)
