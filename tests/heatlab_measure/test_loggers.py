"""Real loggers' layouts (with invented values), and other forms of the same quirks."""

import datetime as dt
from pathlib import Path

import matplotlib
import numpy as np
import openpyxl
import pytest
from matplotlib import pyplot
from pytest import approx

import heatlab as hl

FILES = Path(__file__).with_name("recordings")
NAN = np.nan


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, **options):
        (tmp_path / "log.txt").write_text(text, encoding="utf-8")
        return hl.read_recording(tmp_path / "log.txt", **options)

    return write_and_read


@pytest.mark.parametrize(
    ("name", "options", "rows", "end", "first", "note"),
    [
        ("glx_counter.txt", {"step": 2}, 20, 38, [1, 21.5, 22.41, 23.64, 25.19], "2 s apart"),
        (
            "toa5_time_of_max.dat",
            {"time": "TIMESTAMP"},
            12,
            950400,
            [0, 26.8, 21.5],
            "left out",
        ),
        ("toa5_time_of_max.dat", {}, 12, 950400, [0, 26.8, 21.5], "left out"),
        ("hoboware_logged.csv", {}, 21, 11500, [1, 21.5, 22.41], "nearly empty"),
        ("picolog_nul.txt", {}, 20, 95, [21.5, 22.41, 23.64], "NUL"),
        ("benchlink_comma.csv", {}, 20, 38, [1, 21.5, 0, NAN, 0, 23.64, 0], "overload"),
        ("terminal_brackets.log", {}, 20, 38, [21.5, 22.41, 23.64, 25.19], "since"),
        ("terminal_brackets.log", {"step": 2}, 20, 38, [21.5, 22.41, 23.64, 25.19], "apart"),
        ("split_clock.csv", {}, 20, 190, [0, 2025, 3, 17, 10, 57, 55, 21.5], "'elapsed'"),
        ("picoscope_names.txt", {}, 20, 4.75, [2.15, 2.241], "['Canal A', 'Canal B']"),
        ("arduino_banner.txt", {}, 20, 19, [21.5], "now ready"),
    ],
)
def test_real_layouts(name, options, rows, end, first, note):
    found = hl.read_recording(FILES / name, **options)
    assert (len(found.t), found.t[0], found.t[-1]) == (rows, 0, approx(end))
    assert found.values[0, : len(first)] == approx(first, nan_ok=True)
    assert note in repr(found)


@pytest.mark.parametrize(
    "name", ["#", "No.", "Nr", "N°", "Index", "Sample #", "Scan", "ID", "Lfd. Nr."]
)
def test_a_counter_is_not_time(read, name):
    with pytest.raises(ValueError, match=r"counts the rows.*step="):
        read(f"{name};a;b\n1;20.5;3\n2;20.6;4\n3;20.7;5\n")


def test_an_unnamed_count_is_read_with_a_warning(read):
    with pytest.warns(UserWarning, match="step="):
        assert list(read("1,20.5\n2,20.6\n3,20.7\n").t) == [1, 2, 3]


@pytest.mark.parametrize(
    "form",
    [
        "%H:%M:%S:000,{}", "[%H:%M:%S] {}", "[%Y-%m-%d %H:%M:%S]\t{}", "(%H:%M:%S);{}",
        "%d-%b-%Y %H:%M:%S,{}", "%d %B %Y %H:%M:%S\t{}", "%b %d, %Y %I:%M:%S %p\t{}",
        "%a %b %d %H:%M:%S %Y;{}", "%d déc. %Y %H:%M:%S;{}", "%d. Dez %Y %H:%M:%S;{}",
        "%H:%M:%S\t{}\tRun 1", "%H:%M:%S.000 -> T1={}", "%d-%b-%y,%H:%M:%S,{}",
    ],
)  # fmt: skip
def test_time_stamps(read, form):
    start = dt.datetime(2025, 12, 9, 23, 59, 55)
    lines = [
        (start + dt.timedelta(seconds=4 * n)).strftime(form).format(20.5 + n) for n in range(4)
    ]
    found = read("\n".join([*lines, ""]))
    assert list(found.t) == [0, 4, 8, 12]
    assert found.values.tolist() == [[20.5], [21.5], [22.5], [23.5]]


@pytest.mark.parametrize(
    ("template", "changes", "note"),
    [
        ("{n},{u}", {3: "3,23.5,heater on"}, "remark beside"),
        ("{n},{u}", {0: "0,20.5,,room:,19.5"}, "remark beside"),
        ("{n},{u},", {1: "1,21.5,Logged"}, "nearly empty"),
        ("{n},{u}", {5: "\x00\x005,25.5"}, "NUL"),
        ("{n},{u}", {5: "Battery is low\n5,25.5"}, "message"),
        ("10:00:{n:02} -> {u}", {4: "10:00:04 -> Found 2 probes\n10:00:04 -> 24.5"}, "message"),
    ],
)
def test_what_is_stray_gets_a_note(read, template, changes, note):
    lines = [changes.get(n, template.format(n=n, u=20.5 + n)) for n in range(12)]
    found = read("\n".join(["t,a"] * ("," in template) + lines + [""]))
    assert list(found.t) == list(range(12))
    assert list(found.values[:, 0]) == list(20.5 + found.t)
    assert note in repr(found)


def test_bytes_lost_inside_a_number_are_not_closed_up(read):
    with pytest.raises(ValueError, match="line 3"):
        read("t,a\n0,20.5\n1,2\x00\x001.5\n2,20.7\n3,20.8\n")


@pytest.mark.parametrize("mark", [-127, 85, 9999, -99.9])
def test_a_repeated_far_value_gets_a_note(read, mark):
    found = read("t,a\n" + "".join(f"{n},{20 + n / 9 if n % 4 else mark}\n" for n in range(20)))
    assert f"{mark} is far from all else" in repr(found)


def test_a_date_does_not_take_the_time_of_the_maximum(read):
    found = read(
        "Date,Max,Time of max\n2025-05-14,26,17:20:00\n2025-05-15,27,15:05:00\n", time=0
    )
    assert list(found.t) == [0, 86400]


def test_a_split_clock_asks_for_the_step_that_settles_it(read):
    text = "hour,minute,second,T\n10,59,55,20.5\n11,0,5,20.6\n"
    with pytest.raises(ValueError, match=r"split.*step="):
        read(text)
    assert list(read(text, step=10).t) == [0, 10]


def test_elapsed_time_in_a_workbook_passes_24_hours(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Time", "T"])
    for n in range(8):
        book.active.append([n / 3, 20.5 + n])
        book.active.cell(n + 2, 1).number_format = "hh:mm:ss"
    book.save(tmp_path / "long.xlsx")
    assert hl.read_recording(tmp_path / "long.xlsx").t == approx(28800 * np.arange(8))


def test_sensors_by_name_and_a_look_at_them(read, monkeypatch):
    found = read("t,near,$far^$,x,x\n0,1,2,3,4\n5,6,7,8,9\n")
    assert list(found["near"]) == [1, 6]
    assert found[["$far^$", "near"]].tolist() == [[2, 1], [7, 6]]
    for name, words in ("naer", "Did you mean 'near'"), ("x", "Several"):
        with pytest.raises(ValueError, match=words):
            found[name]
    matplotlib.use("agg")
    monkeypatch.setattr(pyplot, "show", lambda: pyplot.gcf().canvas.draw())
    found.plot()
    assert [ax.get_title() for ax in pyplot.gcf().axes] == found.names
    pyplot.close()


NEAR = [24.0, 24.72, 25.26, 25.5, 25.36, 24.9, 24.21, 23.47, 22.86, 22.53, 22.56, 22.94]


def table(times, separator=",", sensors=1):
    rows = ([f"{t}", *[f"{u}"] * sensors] for t, u in zip(times, NEAR))
    return "".join(separator.join(row) + "\n" for row in rows)


@pytest.mark.parametrize(
    "changes", [{}, {".": ","}, {"\t": ","}, {"X_Value": ""}, {"21.570000": "21.570000\tgo"}]
)
def test_settings_above_an_empty_first_column(read, changes):
    text = (FILES / "labview_no_x_column.lvm").read_text()
    for old, new in changes.items():
        text = text.replace(old, new)
    found = read(text, step=2)
    assert (found.names, list(found.t)) == (["Near", "Far"], list(range(0, 120, 2)))
    assert list(found.values[0]) == [24, 21.57]
    with pytest.raises(ValueError, match="step="):
        read(text)


def test_a_remark_before_the_first_reading_does_not_make_it_a_setting(read):
    found = read("Event,t,T\nStart,0,19.5\n" + "".join(f",{t},20.5\n" for t in range(1, 30)))
    assert (found.t[0], found["T"][0]) == (0, 19.5)


@pytest.mark.parametrize(
    ("cell", "value"), [("XFD1048576", None), ("XFD3", None), ("A1048576", None), ("XFD3", "x")]
)
def test_a_far_cell_of_a_workbook_is_no_part_of_the_table(tmp_path, cell, value):
    book = openpyxl.Workbook()
    book.active.append(["Time (s)", "Near"])
    for n, u in enumerate(NEAR):
        book.active.append([2 * n, u])
    book.active[cell] = value
    book.active[cell].number_format = "0.00"
    book.save(tmp_path / "far.xlsx")
    found = hl.read_recording(tmp_path / "far.xlsx")
    assert (found.names, list(found.t)) == (["Near"], list(range(0, 24, 2)))
    assert list(found["Near"]) == NEAR


@pytest.mark.parametrize("separator", [",", " ", "\t"])
@pytest.mark.parametrize(
    ("rows", "columns", "words"),
    [
        (1, 8000, "8,000 columns, and the limit is 1,000"),
        (9, 1001, "1,001 columns, and the limit is 1,000"),
        (12, 50_001, "line 1 has 50,001 columns, and the limit is 50,000"),
        (1, 200_001, "line 1 has 1,000,004 characters, and the limit is 1,000,000"),
    ],
)
def test_what_is_too_wide_is_refused(read, separator, rows, columns, words):
    with pytest.raises(ValueError, match=words):
        read((separator.join(["22.5"] * columns) + "\n") * rows, step=1)


def test_what_is_wide_but_a_table_is_read(read):
    assert read(table(range(0, 20, 2), sensors=3000)).values.shape == (10, 3000)
    padded = table([0, 2, 4]).replace("\n", "," * 16382 + "\n")
    assert read(padded).values.tolist() == [[24], [24.72], [25.26]]


def test_a_memory_card_s_blank_end_is_no_long_line(tmp_path):
    (tmp_path / "card.csv").write_bytes(table([0, 2, 4]).encode() + b"\xff" * 2_000_000)
    assert list(hl.read_recording(tmp_path / "card.csv").t) == [0, 2, 4]


def test_a_count_that_misses_a_row_is_still_doubted():
    with pytest.warns(UserWarning, match="goes up by 1.*step="):
        found = hl.read_recording(FILES / "tenths_one_row_missing.txt")
    assert list(found.t) == [0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12]


@pytest.mark.parametrize("count", [[1, 2, 2, 3, 4], [1, 2, "", 4, 5], [1, 2, 3, 90, 91, 99]])
def test_so_is_a_count_with_other_flaws(read, count):
    with pytest.warns(UserWarning, match="goes up by 1"):
        read(table(count))


def test_a_skipped_header_and_a_second_time_are_named():
    with pytest.warns(UserWarning, match=r"header in line 3, 'STATE Time.*'column 5' equals"):
        found = hl.read_recording(FILES / "two_takes_side_by_side.txt")
    assert (found.t[-1], list(found["column 2"])) == (5.5, NEAR)


@pytest.mark.parametrize(
    ("header", "line"), [("Take Time Va Take Time Va", 1), ("No Time\nprobe (ms) a b c", 2)]
)
def test_other_skipped_headers_are_named(read, header, line):
    with pytest.warns(UserWarning, match=f"header in line {line}"):
        read(f"{header}\n{table(range(0, 24, 2), ' ', sensors=2)}")


@pytest.mark.parametrize(
    "title", ["Temperature against time", "Sampling time (s): 2", "Copper bar (first run)"]
)
def test_a_title_is_no_skipped_header(read, title):
    found = read(f"{title}\n{table(range(0, 24, 2))}")
    assert not any("header" in note for note in found.notes)


def test_a_spreadsheet_s_days_are_not_seconds():
    with pytest.raises(ValueError, match='time_unit="d"'):
        hl.read_recording(FILES / "excel_serial_time.csv")
    found = hl.read_recording(FILES / "excel_serial_time.csv", time_unit="d")
    assert np.diff(found.t) == approx(60, abs=0.1)


@pytest.mark.parametrize(
    ("start", "seconds"),
    [(46085.5, 1), (46085.5, 7.3), (36000, 600), (46085, 3600), (0.5, 60), (739000.1, 10)],
)
def test_other_counts_of_days(read, start, seconds):
    with pytest.raises(ValueError, match='time_unit="d"'):
        read(table(f"{start + n * seconds / 86400:.8f}" for n in range(12)))


@pytest.mark.parametrize(
    ("start", "step"), [(46085.5, 0.5), (46085.5, 0.01), (46085, 0.001), (0, 1e-4), (0, 1 / 24)]
)
def test_seconds_are_not_taken_for_days(read, start, step):
    t = start + step * np.arange(12)
    assert list(read("time,T\n" + table(t)).t) == list(t)


def test_runs_tell_sensors_of_one_name_apart():
    found = hl.read_recording(FILES / "run_row.csv")
    assert found.names == ["Temperature (°C) Run #1", "Temperature (°C) Run #2"]
    assert list(found[found.names][0]) == [24, 21.57]


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("A,,,B\nt,T,V,T,V", ["T A", "V A", "T B", "V B"]),
        ("t,T,T,V,W\n,near,far,,", ["T near", "T far", "V", "W"]),
        ("Copper,,,,\nt,T,T,V,W", ["T", "T", "V", "W"]),
        (",A,A,B,B\nt,T1,T2,T3,T4", ["T1", "T2", "T3", "T4"]),
    ],
)
def test_labels_are_added_only_where_they_help(read, header, names):
    assert read(f"{header}\n{table(range(12), sensors=4)}").names == names


@pytest.mark.parametrize("remark", ["# a\n# 5", "# a", "# s", "# copper", "# copper bar"])
@pytest.mark.parametrize("sensors", [1, 2])
@pytest.mark.parametrize("options", [{}, {"time": 0}])
def test_a_remark_of_few_words_does_not_spoil_the_time(read, remark, sensors, options):
    found = read(f"{remark}\n{table(range(0, 36, 3), ' ', sensors)}", **options)
    assert (list(found.t), list(found.values[:, 0])) == (list(range(0, 36, 3)), NEAR)
