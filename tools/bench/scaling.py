"""Time and peak memory at ten times the nodes, the steps or the rows."""

import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import heatlab as hl

from . import row, table, timed


def cost(work: Callable) -> np.ndarray:
    """Seconds and peak bytes, measured apart, since tracing slows the work."""
    seconds, _ = timed(work, repeats=3)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return np.array([seconds, peak])


def march(scheme: str, nodes: int, steps: int) -> np.ndarray:
    on_plate = scheme == "adi"
    body = hl.Plate(1) if on_plate else hl.Rod(hl.exact.parabola)
    J = round(nodes**0.5 if on_plate else nodes)
    dt = (100 if on_plate else 0.4) / J**2
    return cost(partial(hl.solve, body, J, steps * dt, dt=dt, scheme=scheme, snapshots=20))


def read(rows: int) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "recording.csv")
        values = 20 + np.random.default_rng(0).random((rows, 8))
        np.savetxt(path, np.c_[np.arange(rows), values], fmt="%.3f", delimiter=";")
        path.write_bytes(path.read_bytes().replace(b".", b","))
        return cost(partial(hl.read_recording, path))


def main() -> None:
    def growth(base: np.ndarray, *larger: np.ndarray) -> list[str]:
        ratios = ["{:.1f}×, {:.1f}×".format(*(other / base)) for other in larger]
        return [f"{1000 * base[0]:.0f} ms, {base[1] / 1e6:.1f} MB", *ratios]

    table("work", "time, peak memory", "at 10× the nodes or rows", "at 10× the steps")
    for scheme, nodes, steps in (
        ("explicit", 10**4, 2000),
        ("implicit", 10**4, 500),
        ("adi", 10**5, 20),
    ):
        costs = (march(scheme, nodes * n, steps * k) for n, k in [(1, 1), (10, 1), (1, 10)])
        row(f"{scheme}, {nodes:,} nodes, {steps:,} steps", *growth(*costs))
    row("`read_recording`, 100,000 rows of 9 cells", *growth(read(10**5), read(10**6)), "")

    table("start Python and", "ms")
    for code in "pass", "import numpy, scipy.sparse.linalg", "import heatlab":
        seconds, _ = timed(partial(subprocess.run, [sys.executable, "-c", code], check=True))
        row(f"`{code}`", f"{1000 * seconds:.0f}")
