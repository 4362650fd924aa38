"""Times whole processes. A time is given in Y, the time of `python -c "sum(range(10**7))"` in the same run."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from typing import NamedTuple


class Sample(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the largest process, or 0 where the system does not tell."""
    output: str


# A child's peak memory starts at its parent's, so each command is started by a small process of its own.
_LAUNCHER = """
import os, subprocess, sys, time
began = time.perf_counter()
process = subprocess.Popen(sys.argv[2:], stderr=int(sys.argv[1]))
peak = os.wait4(process.pid, 0)[2].ru_maxrss if hasattr(os, "wait4") else process.wait() * 0
print(time.perf_counter() - began, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10), file=sys.stderr)
"""


def measure(command, folder=None, errors=False):
    """With `errors`, the output has stderr too."""
    launch = [sys.executable, "-c", _LAUNCHER, subprocess.STDOUT if errors else subprocess.DEVNULL, *command]
    with tempfile.TemporaryFile() as output:
        done = subprocess.run(
            list(map(str, launch)), cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE
        )
        if done.returncode:
            sys.exit(done.stderr.decode(errors="replace"))
        output.seek(0)
        return Sample(*map(float, done.stderr.split()), output.read().decode(errors="replace"))


def settle():
    """Let the disk finish with the preparations."""
    getattr(os, "sync", int)()
    time.sleep(0.1)


def unit():
    return statistics.median(measure([sys.executable, "-c", "sum(range(10**7))"]).seconds for _ in range(3))


class Table:
    """Runs jobs in turn, so that a slow spell of the machine falls on all alike, and prints a row for each."""

    def __init__(self, runs):
        self.runs = runs

    def compare(self, jobs, runs=None):
        """Each job is a function that gives a `Sample`. Gives each one's median seconds and peak megabytes."""
        samples, units = {title: [] for title in jobs}, []
        for _ in range(runs or self.runs):
            units.append(unit())
            for title, job in jobs.items():
                samples[title].append(job())
        y, results = statistics.median(units), []
        for title, taken in samples.items():
            seconds = statistics.median(sample.seconds for sample in taken)
            results.append((seconds, max(sample.megabytes for sample in taken)))
            self.say(title, f"{seconds / y:7.2f} Y {results[-1][1]:6.0f} MB   {seconds:7.3f} s, Y = {y:.3f} s")
        return results

    @staticmethod
    def say(title, text):
        print(f"{title:<44}{text}", flush=True)
