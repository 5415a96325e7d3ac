"""A progress bar for a long run, which costs a short run nothing."""

import sys
import time
from collections.abc import Iterator
from typing import Any

_QUIET_SECONDS = 2.0  # A run that ends sooner shows no bar.
_SECONDS_BETWEEN_PAUSES = 0.05  # Often enough for the eye, and too seldom to slow the run.


def pauses(steps: int) -> Iterator[int]:
    """Rising step counts that end with `steps`. The caller marches to each in turn.

    The time that it takes to come back for the next tells how fast the run is going.
    """
    done, stride, bar = 0, 1, None
    started = time.perf_counter()
    try:
        while done < steps:
            before = time.perf_counter()
            done = min(done + stride, steps)
            yield done
            now = time.perf_counter()
            if now - before < _SECONDS_BETWEEN_PAUSES:
                stride *= 2
            if bar is not None:
                bar.update(done - bar.n)
            elif now - started > _QUIET_SECONDS and done < steps:
                bar = _open_bar(done, steps)
    finally:
        if bar is not None:
            bar.close()


def _open_bar(done: int, steps: int) -> Any:
    from tqdm import tqdm  # Slow to import, and most runs never need it.

    # Jupyter paints stderr red, as if something had gone wrong.
    in_notebook = "ipykernel" in sys.modules or "pyodide" in sys.modules
    out = sys.stdout if in_notebook else sys.stderr
    return tqdm(total=steps, initial=done, unit="step", leave=False, file=out)
