"""What a run returns, and how it is written to a file."""

import io
import os
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ._support.files import write_whole

# Endings that promise some other format than a table in plain text.
_NOT_TEXT = {
    ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods", ".doc", ".docx", ".pdf",
    ".gz", ".bz2", ".xz", ".zst", ".zip", ".7z", ".tar",
    ".npy", ".npz", ".h5", ".hdf", ".hdf5", ".nc", ".mat", ".pkl", ".pickle", ".parquet",
    ".json", ".xml", ".html", ".ipynb", ".vtk", ".vtu",
    ".png", ".jpg", ".jpeg", ".gif", ".svg", ".mp4",
}  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run:
    """The states that a run kept.

    `u[k, j]` is at time `t[k]` and position `x[j]`; on a plate `u[k, i, j]` is at `x[i]`,
    `y[j]`. `steps` counts the steps taken. If `finished` is false the run ended before
    `t_end`, and `t[-1]` and `u[-1]` tell when and how.
    """

    x: np.ndarray
    y: np.ndarray | None
    t: np.ndarray
    u: np.ndarray
    dt: float
    r: float
    cfl: float
    scheme: str | float
    steps: int
    finished: bool
    _joints: tuple[float, ...] = ()  # Where the layers of a wall meet, for `animate` to mark.

    def __repr__(self) -> str:
        scheme = self.scheme if isinstance(self.scheme, str) else f"theta = {self.scheme:g}"
        nodes = " x ".join(map(str, self.u.shape[1:]))
        ending = "finished" if self.finished else f"stopped early at t = {self.t[-1]:g}"
        return (
            f"Run({scheme}, {nodes} nodes, {self.steps} steps of dt = {self.dt:g}, "
            f"r = {self.r:g}, cfl = {self.cfl:g}, {len(self.t)} snapshots, {ending})"
        )

    def save(self, path: str | os.PathLike, *, overwrite: bool = False) -> None:
        """Write a row per node: its position, then u at each kept time.

        The file is CSV if its name ends in `.csv`, else text for gnuplot and `numpy.loadtxt`.
        An existing file with other contents is left alone unless `overwrite` is true.
        """
        target = Path(path).expanduser()
        text = self._as_text(csv=target.suffix.lower() == ".csv").encode()
        if not target.parent.is_dir():
            raise FileNotFoundError(f"Cannot save {path}: there is no folder {target.parent}.")
        if target.exists() and not overwrite and target.read_bytes() != text:
            raise FileExistsError(
                f"{path} already exists. Choose another name, or pass overwrite=True."
            )
        if target.is_char_device() or target.is_fifo():  # Such as /dev/stdout.
            target.write_bytes(text)
        else:
            write_whole(target, text)
        if target.suffix.lower() in _NOT_TEXT:
            warnings.warn(
                f"{target.name} holds plain text, whatever its name says. Use .csv for a "
                "spreadsheet and .dat for numpy.loadtxt, or call np.save on run.u.",
                stacklevel=2,
            )

    def _as_text(self, csv: bool) -> str:
        axes = {"x": self.x} if self.y is None else {"x": self.x, "y": self.y}
        names = [*axes, *(f"u(t={t:.12g})" for t in self.t)]
        table = np.stack([*np.meshgrid(*axes.values(), indexing="ij"), *self.u], axis=-1)
        out = io.StringIO()
        out.write(",".join(names) + "\n" if csv else f"# {self!r}\n# {' '.join(names)}\n")
        for block in table.reshape(-1, *table.shape[-2:]):
            np.savetxt(out, block, fmt="%.17g", delimiter="," if csv else " ")
            if self.y is not None and not csv:
                out.write("\n")  # gnuplot's splot wants a blank line after each x.
        return out.getvalue()
