"""Timing, shared by the benchmarks."""

import itertools
import os
import statistics
import subprocess
import sys
import time

_inputs = itertools.count(1)


def seconds(work, repeats):
    """The median time of `work(shift)`. The shift is tiny and never the same, so that no cache can answer."""
    times = []
    for _ in range(repeats + 1):
        shift = next(_inputs) * 1e-12
        start = time.perf_counter()
        work(shift)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def process(*arguments):
    """The seconds and the peak megabytes of a Python process."""
    start = time.perf_counter()
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024
