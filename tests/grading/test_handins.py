import io
import tarfile
import zipfile

import pytest

import terzetto
from terzetto.grading.handins import copying
from terzetto.grading.handins.handin import HandIn, hand_ins
from terzetto.grading.ocaml.session.folder import Folder
from tests.grading.students import RIGHT, changed, glance, hand_in

SKELETON = "type exp = Eint of int | Sum of exp * exp\nlet rec eval = function Eint n -> n | Sum (a, b) -> eval a + eval b"  # fmt: skip


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return data.getvalue()


def tarred(files):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as archive:
        for name, text in files.items():
            member = tarfile.TarInfo(name)
            if text is None:
                member.type, member.linkname = tarfile.SYMTYPE, ".."
            member.size = len(text or "")
            archive.addfile(member, io.BytesIO((text or "").encode()))
    return data.getvalue()


def copied(handed_in, tmp_path):
    folder = Folder(handed_in, tmp_path)
    files = (each for each in folder.copy.rglob("*") if each.is_file())
    return sorted(each.relative_to(folder.copy).as_posix() for each in files), folder


def test_the_work_in_an_archive_is_preferred_to_the_skeleton_beside_it(tmp_path):
    final = zipped({"_progetto/interprete.ml.txt": changed(RIGHT, ("int a + int b", "0"))})
    report = glance(hand_in(tmp_path, SKELETON, None, finale_zip=final))
    assert report.files == ["finale.zip/_progetto/interprete.ml.txt"]


@pytest.mark.parametrize(
    ("name", "data", "reason"),
    [
        ("finale.zip", zipped({"a.ml": RIGHT})[:200], "finale.zip: it cannot be opened"),
        ("finale.tar.gz", tarred({"a.ml": RIGHT})[:300], "finale.tar.gz: it cannot be opened"),
        ("finale.rar", b"Rar!", "only zip and tar"),
        ("finale.ml", b"\x89PNG\0\0\0" * 99, "finale.ml"),
        ("a.zip", zipped({"b.zip": zipped({"c.zip": zipped({"d.zip": ""})})}), "nested"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_skeleton_does_not_pass_for_what_cannot_be_read(tmp_path, name, data, reason):
    (hand_in(tmp_path, SKELETON, None) / name).write_bytes(data)
    report = glance(tmp_path)
    assert report.verdict == "untested"
    assert reason in report.reason


@pytest.mark.parametrize(("name", "pack"), [("a.zip", zipped), ("a.tar.gz", tarred)])
def test_nothing_unpacks_outside_the_copy(tmp_path, name, pack):
    outside = ("../up.ml", "../../up.ml", "a/../../up.ml", "..\\up.ml", f"{tmp_path}/up.ml")
    link = {"link": None} if pack is tarred else {}
    (tmp_path / name).write_bytes(pack(dict.fromkeys(outside, "1") | link | {"link/in.ml": "1"}))
    files, folder = copied(HandIn.at(str(tmp_path / name)), tmp_path)
    assert (files, len(folder.notes)) == (["link/in.ml"], 4)
    assert not list(tmp_path.rglob("up.ml"))


@pytest.mark.parametrize(("bound", "reason"), [("MOST_BYTES", "past"), ("MOST_FILES", "more than")])
def test_an_archive_is_bounded(tmp_path, monkeypatch, bound, reason):
    monkeypatch.setattr(copying, bound, 3)
    (tmp_path / "a.zip").write_bytes(zipped({f"{n}.ml": "1" for n in range(5)}))
    assert reason in glance(tmp_path / "a.zip").reason


def test_only_the_sources_and_what_they_name_are_copied(tmp_path):
    files = {"a.ml": 'open_in "in.txt"', "in.txt": "", "notes.txt": "", "_build/b.ml": ""}
    (tmp_path / "a.zip").write_bytes(zipped(files | {"__MACOSX/._a.ml": ""}))
    assert copied(HandIn.at(str(tmp_path / "a.zip")), tmp_path)[0] == ["a.ml", "in.txt"]


DOWNLOADS = {
    "Moodle": ("{}_101_assignsubmission_file_/{}", "{}_101"),
    "Moodle, flat": ("{}_101_assignsubmission_file_{}", "{}_101"),
    "Canvas": ("submissions/{}_LATE_4401_9900123_{}", "{}_4401"),
    "Blackboard": ("Project 2_{}_attempt_2024-01-31-23-59-00_{}", "{}"),
    "Gradescope": ("assignment_7_export/submission_{}/{}", "submission_{}"),
}


@pytest.mark.parametrize("platform", DOWNLOADS)
def test_a_class_is_told_apart(tmp_path, platform):
    member, student = DOWNLOADS[platform]
    files = {member.format(1, "env.ml"): "1", member.format(1, "my_eval.ml"): "1"}
    path = tmp_path / "class.zip"
    path.write_bytes(zipped(files | {member.format(2, "work.zip"): zipped({"b.ml": "1"})}))
    one, two = hand_ins(str(path))
    assert one.name == f"{path}/{student.format(1)}"
    assert copied(one, tmp_path)[0] == ["env.ml", "my_eval.ml"]
    assert copied(two, tmp_path)[0] == ["work.zip/b.ml"]
    with pytest.raises(ValueError, match="holds a class"):
        terzetto.check(path)


def test_plain_folders_are_a_class_only_when_that_is_said(tmp_path):
    hand_in(tmp_path, None, None, **{"all/one/a_ml": "1", "all/two_ml": "1"})
    assert len(hand_ins(str(tmp_path))) == 1
    names = [each.name for each in hand_ins(str(tmp_path), is_a_class=True)]
    assert names == [str(tmp_path / "one"), str(tmp_path / "two.ml")]
