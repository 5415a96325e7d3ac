"""Who handed in what: no student and no file is lost, and a doubt stops the marking."""

import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heatlab_classroom import download, layouts, submissions


def archive(names):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as file:
        for name in names:
            file.writestr(name, names[name] if isinstance(names, dict) else name)
    return out.getvalue()


def gather(folder, names, layout=None):
    (folder / "in.zip").write_bytes(archive(names))
    return submissions.gather(folder / "in.zip", layout)


@pytest.mark.parametrize(
    ("names", "layout", "students"),
    [
        (
            ["liann_12_901_lab.ipynb", "liann_12_902_a.pdf", "roebo_LATE_13_903_lab-1.ipynb"],
            "canvas",
            ["liann", "roebo"],
        ),
        (
            ["liann_12_901_lab.ipynb", "liann_14_text.html"],
            "canvas",
            ["liann (12)", "liann (14)"],
        ),
        (
            ["anon_qT7xK_901_lab.ipynb", "LATE_anon_3bZZ1_902_TP_3_2026.ipynb"],
            "canvas",
            ["anon (3bZZ1)", "anon (qT7xK)"],
        ),
        (
            ["ann/TP_3_2026_chaleur.ipynb", "bo/TP_3_2026_chaleur.ipynb"],
            "folders",
            ["ann", "bo"],
        ),
        (["ann/lab.ipynb", "ann/solvers.py"], "folders", ["ann"]),
        (["all/ann/lab.ipynb", "all/ann/report.pdf"], "folders", ["ann"]),
        (
            ["all/ann/lab.ipynb", "all/bo/lab.ipynb", "all/bo/.ipynb_checkpoints/a"],
            "folders",
            ["ann", "bo"],
        ),
        (["ann/lab.ipynb", "bo/report.pdf"], "folders", ["ann", "bo"]),
        (["ann/draft.ipynb", "ann/final.ipynb", "bo/lab.ipynb"], "folders", ["ann", "bo"]),
        (
            ["ann/.ipynb_checkpoints/a.ipynb", "bo/a.ipynb", "bo/x/", "cy/"],
            "folders",
            ["ann", "bo", "cy"],
        ),
        (["A_1_assignsubmission_file/B_2_assignsubmission_file/a.ipynb"], "moodle", ["A"]),
        (["Zoe\u0301.ipynb", "../bo.ipynb", "__MACOSX/bo.ipynb"], "files", ["Zoé", "bo"]),
        (["s1.ipynb", "s10.ipynb", "s1.pdf", "cy.pdf"], "files", ["cy", "s1", "s10"]),
        (
            [
                "Groupe par défaut_assignsubmission_file/a.ipynb",
                "G 2_7_assignsubmission_file/a.ipynb",
            ],
            "moodle",
            ["G 2", "Groupe par défaut"],
        ),
        (["ann/LabA.ipynb", "ann/my heat lab.ipynb", "bo/a.ipynb"], "folders", ["ann", "bo"]),
        (["A B_7_assignsubmission_file/x/a.ipynb"], "moodle", ["A B"]),
    ],
)
def test_layouts(tmp_path, names, layout, students):
    found_layout, found = gather(tmp_path, names)
    assert (found_layout, sorted(found)) == (layout, students)


@pytest.mark.parametrize(
    ("names", "layout", "students"),
    [
        (["ann/draft.ipynb", "ann/final.ipynb"], "folders", ["ann"]),
        (["class/ann.ipynb", "class/bo.ipynb"], "files", ["ann", "bo"]),
        (["class/ann.ipynb", "class/bo.pdf"], "files", ["ann", "bo"]),
        (["class/heather.ipynb", "class/bo.pdf"], "files", ["bo", "heather"]),
        (["a/Labib.ipynb", "a/bo.ipynb", "b/cy.ipynb"], "files", ["a/Labib", "a/bo", "b/cy"]),
        (["a/ann.ipynb", "a/bo.ipynb", "b/cy.ipynb"], "files", ["a/ann", "a/bo", "b/cy"]),
        (
            ["TP_3_2026_ann.ipynb", "TP_3_2026_bo.ipynb"],
            "files",
            ["TP_3_2026_ann", "TP_3_2026_bo"],
        ),
        (["lab_1_1_ann.ipynb", "lab_1_2_bo.ipynb"], "files", ["lab_1_1_ann", "lab_1_2_bo"]),
        (
            ["g/ann/a.ipynb", "g/bo/a.ipynb", "h/cy/a.ipynb"],
            "files",
            ["g/ann/a", "g/bo/a", "h/cy/a"],
        ),
        (["ann/a.ipynb", "bo.ipynb"], "folders", ["ann", "bo.ipynb"]),
        (["A_7_assignsubmission_file/a.ipynb", "b.ipynb"], "moodle", ["A", "b.ipynb"]),
        (
            ["Lab_ann_attempt_2026-01-05-10_lab.ipynb", "Lab_ann_attempt_2026-01-05-10.txt"],
            "",
            [],
        ),
        (
            ["123-456 - Ann Li - Jan 5 - lab.ipynb", "123-456 - Ann Li - Jan 5 - b.ipynb"],
            "",
            [],
        ),
        (["ann.ipynb", "ann (1).ipynb", "bo.ipynb"], "", []),
        (["ann.ipynb", "bo.ipynb", "solvers.py"], "", []),
    ],
)
def test_a_doubt_stops_it_until_the_layout_is_given(tmp_path, names, layout, students):
    with pytest.raises(layouts.UnclearLayout, match="--layout"):
        gather(tmp_path, names)
    if layout:
        assert sorted(gather(tmp_path, names, layout)[1]) == students


def test_two_files_that_would_collide_stop_it(tmp_path):
    with pytest.raises(layouts.UnclearLayout, match="the same file"):
        gather(tmp_path, ["ann/TP_3_2026_a.ipynb", "bo/TP_3_2026_a.ipynb"], "canvas")


def test_the_id_and_the_late_mark_are_kept(tmp_path):
    names = [
        "liann_12_901_lab.ipynb",
        "roebo_LATE_13_903_lab.ipynb",
        "LATE_anon_aB3dE_902_lab.ipynb",
    ]
    kept = {each.id: each.late for each in gather(tmp_path, names)[1].values()}
    assert kept == {"12": False, "13": True, "aB3dE": True}


def test_a_zip_inside_a_submission_keeps_its_folders(tmp_path):
    inner = archive(["tp/lab.ipynb", "tp/code/solvers.py", "__MACOSX/tp/._lab.ipynb"])
    _, found = gather(tmp_path, {"ann.zip": inner, "bo.zip": "damaged"})
    assert sorted(found["ann"].files) == ["tp/code/solvers.py", "tp/lab.ipynb"]
    assert list(found["bo"].files) == ["bo.zip"]


def test_a_single_notebook(tmp_path):
    (tmp_path / "TP_3_2026_ann.ipynb").write_text("{}")
    assert list(submissions.gather(tmp_path / "TP_3_2026_ann.ipynb")[1]) == ["TP_3_2026_ann"]


parts = st.sampled_from(["ann", "bo", "a_1_2_b", "a_1_3_b", "A_7_assignsubmission_file"])
paths = st.builds(
    lambda folders, suffix: "/".join(folders) + suffix,
    st.lists(parts, min_size=1, max_size=3),
    st.sampled_from([".ipynb", ".py"]),
)


@given(
    st.sets(paths, min_size=1, max_size=6),
    st.sampled_from([None, "folders", "files", "canvas", "moodle"]),
)
def test_every_file_reaches_one_student_or_the_marking_stops(tmp_path_factory, names, layout):
    try:
        _, found = gather(tmp_path_factory.mktemp("class"), sorted(names), layout)
    except ValueError as refusal:
        assert "--layout" in str(refusal)
    else:
        kept = [data.decode() for each in found.values() for data in each.files.values()]
        assert sorted(kept) == sorted(names)


def test_a_huge_zip_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "MOST_BYTES", 10)
    with pytest.raises(ValueError, match="limit"):
        gather(tmp_path, {"a": "x" * 11})
