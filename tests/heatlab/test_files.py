"""Saved runs and parameter files."""

from pathlib import Path

import numpy as np
import pytest

import heatlab as hl

RUN = hl.solve(hl.Rod(hl.exact.parabola), 7, 0.1, cfl=0.9, snapshots=3)


def test_a_saved_rod_loads_back_exactly(tmp_path):
    RUN.save(tmp_path / "run.dat")
    RUN.save(str(tmp_path / "run.CSV"))
    table = np.column_stack([RUN.x, *RUN.u])
    assert np.array_equal(np.loadtxt(tmp_path / "run.dat"), table)
    assert np.array_equal(np.loadtxt(tmp_path / "run.CSV", delimiter=",", skiprows=1), table)
    assert (tmp_path / "run.CSV").read_text().startswith("x,u(t=0),")


def test_a_saved_plate_has_a_row_per_node_and_a_block_per_x(tmp_path):
    run = hl.solve(hl.Plate(lambda x, y: x + 3 * y, height=2), (3, 4), 0.1, cfl=1, snapshots=2)
    run.save(tmp_path / "plate.dat")
    table = np.loadtxt(tmp_path / "plate.dat").reshape(4, 5, 4)
    assert list(table[1, 3]) == [run.x[1], run.y[3], *run.u[:, 1, 3]]
    assert (tmp_path / "plate.dat").read_text().count("\n\n") == 4


def test_save_overwrites_only_when_told_to(tmp_path):
    path = tmp_path / "mine.dat"
    path.write_text("my notes")
    with pytest.raises(FileExistsError, match="overwrite=True"):
        RUN.save(path)
    assert path.read_text() == "my notes"
    RUN.save(path, overwrite=True)
    RUN.save(path)  # The same contents again lose nothing.
    assert np.loadtxt(path).shape == (8, 4)
    with pytest.raises(FileNotFoundError, match="no folder"):
        RUN.save(tmp_path / "missing" / "run.dat")


PARAMETERS = '# Créneau\nintervals = 51\nt_end = 0.1\ncfl = 0.9\ninitial = "square"\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_parameters_survive_notepad(tmp_path, encoding, line_end):
    path = tmp_path / "p.toml"
    path.write_bytes(PARAMETERS.replace("\n", line_end).encode(encoding))
    expected = {"intervals": 51, "t_end": 0.1, "cfl": 0.9, "initial": "square"}
    assert hl.read_parameters(path) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("intervals", "interval", "not 'interval'. Did you mean 'intervals'"),
        ("cfl = 0.9\n", "", "no value for cfl"),
        ("0.9", "0,9", "'cfl = 0,9'.*line 4.*decimal point"),
        ("0.9", "-1", "cfl must be positive, not -1"),
        ("0.1", '"0,1"', "t_end must be a number"),
        ("cfl", "CFL = 1\ncfl", "cfl is given twice"),
        ("51", "5.5", "intervals must be a whole number"),
        ('"square"', "square", "'initial = square'.*quotes"),
        ('"square"', '"two sine"', "Did you mean 'two sines'"),
        ('"square"', "[1]", "initial must be one of"),
    ],
)
def test_a_wrong_key_or_value_is_named(tmp_path, old, new, message):
    path = tmp_path / "p.toml"
    path.write_text(PARAMETERS.replace(old, new), encoding="utf-8")
    with pytest.raises(ValueError, match=f"p.toml: .*{message}"):
        hl.read_parameters(path)


def test_capitals_and_quoted_numbers_mean_what_they_say(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text('Intervals = "101"\nT-end = " 1e-2"\nCFL = \'0.9\'\ninitial = "Two_SINES "')
    expected = {"intervals": 101, "t_end": 0.01, "cfl": 0.9, "initial": "two sines"}
    assert hl.read_parameters(path) == expected


def test_a_save_that_fails_halfway_leaves_the_good_file(tmp_path, monkeypatch):
    path = tmp_path / "good.dat"
    path.write_text("good")

    def fill_the_disk(file, contents):
        file.write_text(contents[:10].decode())
        raise OSError("No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(OSError, match="No space"):
        RUN.save(path, overwrite=True)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["good"]


@pytest.mark.parametrize("name", ["run.xlsx", "run.NPY", "run.csv.gz", "run.png"])
def test_a_name_that_promises_another_format_gets_a_warning(tmp_path, name):
    with pytest.warns(UserWarning, match="plain text.*csv"):
        RUN.save(tmp_path / name)
    assert (tmp_path / name).read_text().startswith("# Run(")
