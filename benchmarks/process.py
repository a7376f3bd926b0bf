"""Time and memory of a whole process."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass

CAMGAUGE = [sys.executable, "-m", "camgauge"]
# An installed package has its bytecode. Without it, each run from a checkout would compile the source again.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cost(command, runs=3):
    """The quickest of some runs. Memory is the peak resident size, which only POSIX reports."""
    best = None
    for _ in range(runs):
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, env=ENVIRONMENT)
        _, status, usage = os.wait4(process.pid, 0)
        this = Cost(time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in (0, 1):
            raise SystemExit(f"{command} ended with status {process.returncode}")
        best = this if best is None or this.seconds < best.seconds else best
    return best
