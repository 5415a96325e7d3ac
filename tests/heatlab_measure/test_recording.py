"""Files as loggers and spreadsheets write them give the numbers of a clean file."""

import datetime as dt
import doctest
import importlib
import pkgutil

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import heatlab as hl
from heatlab_measure import reader, recording

NAN = np.nan


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "données.csv"

    def write_and_read(contents, **options):
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return hl.read_recording(path, **options)

    return write_and_read


def one_of(*options):
    return st.sampled_from(options)


def since(start, form):
    return lambda t: format(start + dt.timedelta(seconds=t), form)


EVENING = dt.datetime(2026, 2, 1, 23, 59, 50)
CLOCKS = [
    ("Time", "s", lambda t: t),
    ("Temps", "ms", lambda t: 1000 * t),
    ("Zeit", "min", lambda t: t / 60),
    ("Heure", "", since(EVENING, "%H:%M:%S")),
    ("timestamp", "", since(EVENING, "%Y-%m-%dT%H:%M:%S")),
    ("Date", "", since(EVENING, "%d/%m/%Y %H:%M:%S")),
    ("Date", "", since(EVENING, "%m/%d/%Y %I:%M:%S %p")),
]
tables = st.integers(1, 3).flatmap(
    lambda n: st.lists(
        st.lists(st.integers(-9999, 99999).filter(bool), min_size=n, max_size=n),
        min_size=4,
        max_size=12,
    )
)


@settings(max_examples=600)
@given(tables, st.data())
@pytest.mark.slow
def test_round_trip(read, table, data):
    def pick(*options):
        return data.draw(one_of(*options))

    values = np.array(table) / 100
    t = 3.0 * np.arange(len(values))
    separator, mark, form = pick(",", ";", "\t", " "), pick(".", ","), pick(".2f", ".4E")
    quoted = pick(False, True) or separator == mark
    header = pick("none", "names", "units row")
    name, unit, clock = CLOCKS[0] if header == "none" else pick(*CLOCKS)
    quoted |= separator == " " and name == "Date"
    names = ["Température", "T2", "EA3"][: values.shape[1]]
    places = [0] if header == "none" else pick([0], [1], range(len(names)))
    if pick(False, True):
        values[2, -1] = NAN
    gap = "NaN" if separator == " " else pick("", "NaN", "#N/A")

    def line(time, cells):
        cells = list(cells)
        for place in reversed(places):
            cells.insert(place, time)
        return separator.join(f'"{cell}"' if quoted else cell for cell in cells) + trailing

    def written(value, form):
        if isinstance(value, str):
            return value
        return gap if np.isnan(value) else format(value, form).replace(".", mark)

    trailing = pick("", separator)
    lines = list(
        pick([], ["Barre de cuivre n° 2, essai du matin; sans isolant"], ["# a", "# 5"])
    )
    if header == "names":
        names = [f"{name} (°C)" for name in names]
        lines.append(line(f"{name} ({unit})" if unit else name, names))
    elif header == "units row":
        lines += [line(name, names), line(unit or "hh:mm:ss", ["°C"] * len(names))]
    lines += [
        line(written(clock(time), ".3f"), (written(value, form) for value in row))
        for time, row in zip(t, values)
    ]
    lines.insert(-1, pick("", separator * 2))
    text = pick("\n", "\r\n", "\r").join([*lines, ""])
    found = read(text.encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252")))
    assert found.t == approx(t)
    assert found.values == approx(values, nan_ok=True)
    assert header == "none" or found.names == names


@pytest.mark.parametrize(
    ("text", "options", "t", "values", "note"),
    [
        (
            "0,0,0\n0,0,0\n1,20.5,3\n2,21,4\n",
            {},
            [1, 2],
            [[20.5, 3], [21, 4]],
            "zeros: lines 1, 2",
        ),
        (
            "t,a,b\n0,1,2\n1,3,4\n2,5",
            {},
            [0, 1],
            [[1, 2], [3, 4]],
            "cut short or not data: line 4",
        ),
        ("t;a\n0;20,5\n1;21,25\n2;2", {}, [0, 1], [20.5, 21.25], "cut short: line 4"),
        ("t;a\n0;20,5\n1;21,5\n2;22", {}, [0, 1, 2], [20.5, 21.5, 22], "may be cut short"),
        ("t,a\n0,1\n1,2\nEnd of recording\n", {}, [0, 1], [1, 2], "not data: line 4"),
        ("t,a\n0,1\n,7\n1,2\n", {}, [0, 1], [1, 2], "want of a time: line 3"),
        ("t,a\n0,1\nt,a\n1,2\n", {}, [0, 1], [1, 2], "repeat of the header"),
        ("t,a\n1,2\n0,1\n", {}, [0, 1], [1, 2], "reversed"),
        ("t,a,state\n0,1,OK\n1,2,OK\n", {}, [0, 1], [1, 2], "'state' holds text"),
        ("t,12,35\n0,1,2\n1,3,4\n", {}, [0, 1], [[1, 2], [3, 4]], "assumed to be in s"),
        (
            "Rate;10\nDate;01/02/2026\nt;a\n0;1\n1;2\n2;3\n",
            {},
            [0, 1, 2],
            [1, 2, 3],
            "lines 1, 2 above",
        ),
        (
            "Temps;EA0;Temps;EA1\n0;1;0;5\n;;1;6\n",
            {},
            [0, 1],
            [[1, 5], [NAN, 6]],
            "repeats the time",
        ),
        ("# time_ms T\n0 1.5\n500 2.5\n", {}, [0, 0.5], [1.5, 2.5], "read in ms"),
        ("T  t / min\n1.5  0\n2.5  1\n", {}, [0, 60], [1.5, 2.5], "read in min"),
        (
            "Datum;Uhrzeit;T\n31.12.2025;23:59;1\n01.01.2026;00:01;2\n",
            {"time_unit": "h"},
            [0, 120],
            [1, 2],
            "since",
        ),
        (
            "Date;Time;T\n31.12.2025;23:59;1\n01.01.2026;00:01;2\n",
            {},
            [0, 120],
            [1, 2],
            "since",
        ),
        (
            "2026-03-29T01:59:00+01:00,1\n2026-03-29T03:00:00+02:00,2\n",
            {},
            [0, 60],
            [1, 2],
            "since",
        ),
        ("59:59.5,1\n60:01.0,2\n", {}, [0, 1.5], [1, 2], "since"),
        ("12:30,1\n12:31,2\n", {"time_unit": "min"}, [0, 1], [1, 2], "since"),
        ("1/2/2026,1\n1/3/2026,2\n", {"day_first": False}, [0, 86400], [1, 2], "since"),
        (
            "t;a\n999,5;1\n1 000,5;2\n1.001,5;3\n",
            {},
            [999.5, 1000.5, 1001.5],
            [1, 2, 3],
            "comma",
        ),
        ("t\ta\n999\t1.5\n1,000\t2.5\n", {"decimal": "."}, [999, 1000], [1.5, 2.5], "tabs"),
        ("0,20\n1,21\n", {}, [0, 1], [20, 21], "the first is taken"),
        ("T\n20,5\n20,7\n", {"step": 2}, [0, 2], [20.5, 20.7], "2 s apart"),
        ("20.5,3\n20.1,4\n", {"step": 2}, [0, 2], [[20.5, 3], [20.1, 4]], "2 s apart"),
        (
            "20.5\n\n20.1\nNaN\n20.3\n",
            {"step": 1},
            [0, 1, 2, 3],
            [20.5, 20.1, NAN, 20.3],
            "empty",
        ),
        ("n,x,a\n1,0,5\n2,4,6\n", {"time": "x"}, [0, 4], [[1, 5], [2, 6]], "Time is 'x'"),
        ("1,0,5\n2,4,6\n", {"time": 1}, [0, 4], [[1, 5], [2, 6]], "Time is 'column 1'"),
    ],
)
def test_what_is_dropped_or_assumed_is_noted(read, text, options, t, values, note):
    found = read(text, **options)
    assert found.t == approx(t)
    assert found.values == approx(np.reshape(values, (len(t), -1)), nan_ok=True)
    assert note in repr(found)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no table"),
        ("just some\nwords\n", "no table"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0abcdefghijklmnopqrstuvwxyz" * 3, "CSV"),
        (b"PK\x03\x04 broken", "workbook.*CSV"),
        ("t,a\n0,1\n1,OVER\n2,3\n3,4\n", "line 3, a: 'OVER' is not a number"),
        ("0,ERR,1\n1,2,3\n2,3,4\n3,4,5\n", "line 1, column 1: 'ERR'"),
        ("t,a,b\n0,1,2\n1,3\n2,3,4\n3,4,5\n", "line 3 has 2 cells"),
        ("t,a\n0,1\n1,2\n2,3\n3,4,5\n", "line 5 has 3 cells"),
        ("t,a\n0,5,20,1\n1,5,20,3\n", "line 1 has 2 names.*4 cells"),
        ("t,a\n0,1\n5,2\n3,3\n", "line 4.*time=.*step="),
        ("T1 (°C),T2 (°C)\n20.1,3\n20.2,4\n", "time=.*step="),
        ("20.5\n20.7\n", "step="),
        ("Date,a,b\n1 Shevat 5786,1,5\n2 Shevat 5786,2,6\n", "times in 'Date'.*step="),
        ("t (ms),a\nca 0,20.5\n1,2\n2,3\n3,4\n", "line 2.*neither names nor numbers"),
        ("20,5\n20,7\n", "two numbers or one.*decimal="),
        ("t\ta\n999\t1.5\n1,000\t2.5\n", "line 3.*thousands.*decimal="),
        ("12:30,1\n12:31,2\n", "line 1.*time_unit="),
        ("Time (ticks),a\n0,1\n1,2\n", "'ticks'.*time_unit="),
        ("1/2/2026,1\n1/3/2026,2\n", "day_first="),
        ("Temps;EA0;Temps;EA1\n0;1;0;5\n1;2;2;6\n", "different times.*time=0 or time=2"),
    ],
)
def test_what_is_unreadable_or_ambiguous_is_refused(read, text, words):
    with pytest.raises(ValueError, match=f"^données.csv: .*{words}"):
        read(text)


BODY = "0\t20.1\t25.1\n500\t20.2\t25.2\n1000\t20.3\t25.3\n"


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("Temps d'acquisition\tT1\tT2", 1),
        ("Temps (ms) d'acquisition\tT1\tT2", 1e-3),
        ("Day two\tcopper\trun A", 1),
        ("t\tT1\tT2\nms\t°C\t°C\nTemps\tSonde 1\tSonde 2", 1e-3),
        ("Time\tT1\tT2\nmin\t°C\t°C\n\tnear\tfar", 60),
        ("Time\tT1\tP\nmin\tGrad C\thPa", 60),
        ("Time\tT1\tT2\nminutes\t°C\t°C", 60),
        ("# t(ms) T1 T2", 1e-3),
        ("# Time (ms)\tSensor 1\tSensor 2", 1e-3),
        ('"Time\n(min)"\t"T1\n(°C)"\tT2', 60),
        ("TimeMS\tT_h\tT min", 1e-3),
        ("0\t1\t2", 1),
        ("Delta_X\t1.0\t1.0\n***End_of_Header***\nX_Value\tT1\tT2\tComment", 1),
        ("04/03/2026\t10:15:00\nTemps (s)\tT1\tT2", 1),
        ("\t0.05\t0.10\nTemps (s)\tT1\tT2", 1),
    ],
)
def test_headers_of_many_makes(read, header, seconds):
    found = read(f"{header}\n{BODY}")
    assert found.t == approx(np.array([0, 500, 1000]) * seconds)
    assert found.values.tolist() == [[20.1, 25.1], [20.2, 25.2], [20.3, 25.3]]


@pytest.mark.parametrize(
    "text",
    [
        "Temps (min);T\n0:00;1\n1:00;2\n",
        "Zeit (h);T\n10:00;1\n10:01;2\n",
        "Date;Temps (mm:ss);T\n04/03/2026;00:00;1\n04/03/2026;01:00;2\n",
        "Time,T\n59:30.0,1\n00:30.0,2\n",
        "Time,T\n00:00:00,0\n10:00:00,1\n10:01:00,2\n",
        "10:15:00.123 -> 1\n10:16:00.123 -> 2\n",
        "0 min 1 C\n1 min 2 C\n",
    ],
)
def test_a_minute_is_a_minute(read, text):
    found = read(text)
    assert (found.t, found.values.tolist()) == (approx([0, 60]), [[1], [2]])


def test_a_curve_that_ends_early_does_not_leave_its_time_as_a_sensor(read):
    rows = [f"{n};20,5;" + (f"{n};25,5" if n < 3 else ";") for n in range(20)]
    assert read("\n".join(["Temps;EA0;Temps;EA1", *rows, ""])).names == ["EA0", "EA1"]


def test_a_late_fault_is_found_on_its_own_line(read):
    rows = [f"{n};20,5" for n in range(5000)]
    rows[4321] = "4321;2O,5"
    with pytest.raises(ValueError, match="line 4322"):
        read("\n".join(rows))


@pytest.mark.parametrize(
    "clock",
    [
        lambda t: t,
        lambda t: EVENING + dt.timedelta(seconds=t),
        lambda t: (EVENING + dt.timedelta(seconds=t)).time(),
        lambda t: dt.timedelta(seconds=t),
    ],
)
def test_workbook(tmp_path, clock):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Mesures")
    for row in ["Essai 2"], [], ["T1", "Temps", "T2"], ["°C", "s", "°C"]:
        sheet.append(row)
    for row in [20.125, clock(0), 3], ["21,5", clock(7.5), None], [22, clock(15), -1e-3]:
        sheet.append(row)
    book.save(tmp_path / "bar.xlsx")
    found = hl.read_recording(tmp_path / "bar.xlsx")
    assert (found.names, list(found.t)) == (["T1", "T2"], [0, 7.5, 15])
    assert found.values == approx(
        np.array([[20.125, 3], [21.5, NAN], [22, -1e-3]]), nan_ok=True
    )
    assert "only 'Mesures'" in repr(found)


def test_a_missing_or_huge_file_is_refused_at_once(tmp_path):
    with pytest.raises(FileNotFoundError, match="no file"):
        hl.read_recording(tmp_path / "nothing.csv")
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(recording._MOST_BYTES + 1)
    with pytest.raises(ValueError, match="limit is 250 MB"):
        hl.read_recording(tmp_path / "huge.csv")


def test_the_examples_in_the_readers_docstrings_are_true():
    results = [
        doctest.testmod(importlib.import_module(f"{reader.__name__}.{module.name}"))
        for module in pkgutil.iter_modules(reader.__path__)
    ]
    assert any(result.attempted for result in results)
    assert not any(result.failed for result in results)
