"""Headless Chromium, driven over its DevTools pipe with the standard library alone. It opens no socket."""

import base64
import json
import os
import select
import shutil
import signal
import tempfile
import time
from pathlib import Path

PATIENCE = 60  # seconds, for a machine under load

_FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--disable-extensions", "--disable-dev-shm-usage",
    "--host-resolver-rules=MAP * ~NOTFOUND", "--hide-scrollbars", "--remote-debugging-pipe",
)  # fmt: skip
_KEY_CODES = {"Tab": 9, "Enter": 13, "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
# After an action: a frame for its events to be handled, and then until the report says that its view is complete.
_SETTLED = """new Promise((done) => {
  const check = () => (document.querySelector("main[aria-busy=true]") ? setTimeout(check, 2) : done());
  requestAnimationFrame(() => setTimeout(check));
})"""


def find_chromium():
    """Its path, or None. The pipe needs POSIX."""
    names = ("chromium", "chromium-browser", "google-chrome") if os.name == "posix" else ()
    return next(filter(None, map(shutil.which, names)), None)


class Browser:
    """One tab. `problems` gathers exceptions and console errors, and `requests` every address that was asked for."""

    def __init__(self, program):
        self.problems, self.requests = [], []
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._received, self._count, self._session, self._loaded = b"", 0, None, False
        self._start(program)
        target = self.send("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.send("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.send(f"{domain}.enable")
        self.send("Emulation.setFocusEmulationEnabled", enabled=True)
        self.resize(1400, 900)

    def _start(self, program):
        import fcntl

        (commands, self._commands), (self._answers, answers) = os.pipe(), os.pipe()
        # Chromium reads descriptor 3 and writes 4; its ends are first moved out of the way of those.
        ends = [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 10) for end in (commands, answers)]
        actions = [(os.POSIX_SPAWN_DUP2, end, number) for number, end in enumerate(ends, 3)]
        actions += [(os.POSIX_SPAWN_OPEN, number, os.devnull, os.O_WRONLY, 0) for number in (1, 2)]
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        command = [program, *_FLAGS, *as_root, f"--user-data-dir={self._profile.name}"]
        self._process = os.posix_spawn(program, command, os.environ, file_actions=actions, setpgroup=0)
        for end in (commands, answers, *ends):
            os.close(end)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        os.killpg(self._process, signal.SIGKILL)
        os.waitpid(self._process, 0)
        os.close(self._commands)
        os.close(self._answers)
        self._profile.cleanup()

    def send(self, method, **params):
        self._count += 1
        message = {"id": self._count, "method": method, "params": params}
        message |= {"sessionId": self._session} if self._session else {}
        os.write(self._commands, json.dumps(message).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._count:
            pass
        if "error" in answer:
            raise RuntimeError(f"{method}: {answer['error']}")
        return answer["result"]

    def _receive(self):
        while b"\0" not in self._received:
            if not select.select([self._answers], [], [], PATIENCE)[0]:
                raise TimeoutError(f"Chromium does not answer; problems so far: {self.problems}")
            if not (more := os.read(self._answers, 1 << 20)):
                raise RuntimeError("Chromium has quit")
            self._received += more
        text, _, self._received = self._received.partition(b"\0")
        match message := json.loads(text):
            case {"method": "Runtime.exceptionThrown", "params": {"exceptionDetails": details}}:
                self.problems.append(details.get("exception", {}).get("description", details["text"]))
            case {"method": "Log.entryAdded", "params": {"entry": {"level": "error", "text": text}}}:
                self.problems.append(text)
            case {"method": "Network.requestWillBeSent", "params": {"request": {"url": url}}}:
                self.requests.append(url)
            case {"method": "Page.loadEventFired"}:
                self._loaded = True
        return message

    def evaluate(self, expression):
        answer = self.send("Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True)
        if "exceptionDetails" in answer:
            raise RuntimeError(f"{expression}: {answer['result'].get('description')}")
        return answer["result"].get("value")

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(condition)
            time.sleep(0.02)

    def open(self, path, fragment=""):
        """Load a file afresh, as from a bookmark."""
        for url in ("about:blank", Path(path).resolve().as_uri() + fragment):
            self._loaded = False
            self.send("Page.navigate", url=url)
            while not self._loaded:
                self._receive()
        self.evaluate(_SETTLED)

    def back(self):
        self.evaluate("new Promise((done) => { addEventListener('hashchange', () => done()); history.back(); })")
        self.evaluate(_SETTLED)

    def each(self, selector, expression="node.textContent"):
        """The value of an expression of `node`, for every match that is displayed."""
        nodes = f"[...document.querySelectorAll({json.dumps(selector)})].filter((node) => node.checkVisibility())"
        return self.evaluate(f"{nodes}.map((node) => {expression})")

    def click(self, selector):
        """With the mouse, in the middle of the first match."""
        x, y = self.evaluate(
            f"""{{ const node = document.querySelector({json.dumps(selector)});
            node.scrollIntoView({{block: "nearest", inline: "nearest"}});
            const box = node.getClientRects()[0]; [box.x + box.width / 2, box.y + box.height / 2] }}"""
        )
        for kind in ("mousePressed", "mouseReleased"):
            self.send("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)
        self.evaluate(_SETTLED)

    def press(self, *keys):
        for key in keys:
            text = "\r" if key == "Enter" else key if len(key) == 1 else ""
            code = _KEY_CODES.get(key, 0)
            self.send("Input.dispatchKeyEvent", type="keyDown", key=key, text=text, windowsVirtualKeyCode=code)
            self.send("Input.dispatchKeyEvent", type="keyUp", key=key, windowsVirtualKeyCode=code)
            self.evaluate(_SETTLED)

    def resize(self, width, height, scale=1):
        self.send(
            "Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=scale, mobile=False
        )

    def screenshot(self, path):
        Path(path).write_bytes(base64.b64decode(self.send("Page.captureScreenshot")["data"]))
