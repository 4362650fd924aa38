"""A watch process: how soon a save is built, and what it costs to keep it running."""

import json
import statistics
import subprocess
import time
from pathlib import Path

from tests.bench.measure import unit
from tests.bench.rows import body_edit

_IDLE_SECONDS = 10


def watch(table, project, saves):
    source, edit = body_edit(project.folder)
    command = [project.command[0], "watch", "--json"]
    process = subprocess.Popen(command, cwd=project.folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    try:
        process.stdout.readline()
        y, waits, sizes = unit(), [], []
        for _ in range(saves):
            time.sleep(0.15)
            began = time.perf_counter()
            edit()
            (built,) = json.loads(process.stdout.readline())["built"]
            waits.append(time.perf_counter() - began)
            assert Path(built).stem.lower() == source.stem.lower()
            sizes.append(_usage(process.pid)[0])
        wait = statistics.median(waits)
        table.say(
            "watch, from a save to the build's report", f"{wait / y:7.2f} Y {'':9}   {wait:7.3f} s, Y = {y:.3f} s"
        )
        table.say("", f"{sizes[saves // 10]:.0f} MB after {saves // 10} saves, {sizes[-1]:.0f} MB after {saves}")
        time.sleep(1)
        before = _usage(process.pid)[1]
        time.sleep(_IDLE_SECONDS)
        table.say("", f"{_usage(process.pid)[1] - before:.2f} s of CPU in {_IDLE_SECONDS} idle seconds")
    finally:
        process.kill()
        process.communicate()


def _usage(pid):
    """Resident megabytes and seconds of CPU."""
    import psutil

    process = psutil.Process(pid)
    return process.memory_info().rss / (1 << 20), sum(process.cpu_times()[:2])
