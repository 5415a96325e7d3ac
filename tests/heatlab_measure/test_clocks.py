"""A clock that is misread, or a header that is lost, is never passed over in silence."""

import numpy as np
import pytest

import heatlab as hl


@pytest.fixture
def read(tmp_path):
    def from_times(times, header="Time,T1", reading="20.5", **options):
        path = tmp_path / "log.csv"
        path.write_text("\n".join([header, *(f"{time},{reading}" for time in times), ""]))
        return hl.read_recording(path, **options)

    return from_times


@pytest.mark.parametrize(
    "times",
    [
        ["21.04.08 23:30:00", "21.04.08 23:45:00", "21.04.09 00:00:00", "21.04.09 00:15:00"],
        ["21/04/08 23:45:00", "21/04/09 00:00:00"],
        ["21-04-08", "21-04-09", "21-04-10"],
    ],
)
def test_a_short_year_that_comes_first(read, times):
    with pytest.warns(UserWarning, match="year of two digits is read last"):
        read(times)
    whole = ["20" + time.replace(".", "-").replace("/", "-") for time in times]
    assert read(whole).t[1] in (900, 86400)


@pytest.mark.parametrize(
    "times",
    [[202504172330, 202504180000], [20250417100000, 20250417100030], [20250430, 20250501]],
)
def test_a_stamp_that_is_all_digits(read, times):
    with pytest.raises(ValueError, match="digits of dates"):
        read(times)
    assert read(times, step=30).t.tolist() == [0, 30]


def test_seconds_since_1970_are_no_such_stamp(read):
    assert np.diff(read([1745000000, 1745000030]).t) == 30


@pytest.mark.parametrize("minutes", [range(0, 41, 10), range(60)])
def test_two_takes_on_a_clock_that_shows_its_hours(read, minutes):
    with pytest.raises(ValueError, match="two recordings"):
        read([f"00:{minute:02}:00" for minute in minutes] * 2)


@pytest.mark.parametrize(
    "take", [[f"{m}:00.0" for m in range(0, 41, 10)], [f"{h}:00:00" for h in range(14)]]
)
def test_two_takes_that_could_be_one_turn_of_the_clock(read, take):
    with pytest.warns(UserWarning, match="two recordings"):
        read(take * 2)


def test_any_wild_step_is_told_but_not_a_few_lost_rows(read):
    with pytest.warns(UserWarning, match="At line 5 the time jumps by 940 s"):
        read([0, 30, 60, 1000, 1030])
    assert len(read([0, 30, 60, 300, 330]).t) == 5


@pytest.mark.parametrize("options", [{}, {"decimal": ","}, {"step": 60}])
@pytest.mark.parametrize(
    "header", ["No,Date Time,Temp,RH", '"#","Date Time","Temp, C (S/N: 7)","RH, %"']
)
def test_decimal_commas_in_a_file_that_commas_separate(read, header, options):
    rows = [f"{k},10/21/2022 13:1{k}:23" for k in range(1, 6)]
    with pytest.warns(UserWarning, match="4 names, but the rows have 6 cells.*cut in two"):
        read(rows, header, "17,96,53,25", **options)
