"""Drives a real watch process."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time

PATIENCE = 40


class Watcher:
    """`lines` has all that the process prints. With `--json`, `results` has each build so far."""

    def __init__(self, folder, *arguments, program=("-m", "modbuild")):
        group = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP} if os.name == "nt" else {"process_group": 0}
        self.process = subprocess.Popen(
            [sys.executable, *program, "watch", *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            **group,
        )
        self.lines, self.results = [], []
        self._news = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self._reader.join(PATIENCE)
        self.process.stdout.close()
        assert "Traceback" not in self.text, self.text

    @property
    def text(self):
        return "".join(self.lines)

    def until(self, condition):
        """Wait for something that only the end of a build can bring about."""
        end = time.monotonic() + PATIENCE
        while not condition():
            assert self.process.poll() is None and time.monotonic() < end, self.text
            with contextlib.suppress(queue.Empty):
                self._news.get(timeout=0.2)

    def interrupt(self):
        """Ctrl-C, which a terminal sends to the workers too. Gives the exit status."""
        os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(PATIENCE)

    def _read(self):
        for line in self.process.stdout:
            self.lines.append(line)
            if line.startswith("{"):
                self.results.append(json.loads(line))
            self._news.put(None)
