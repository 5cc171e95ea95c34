import os
from pathlib import Path

import pytest

from esterification import InputError
from esterification.report.output import Target, plan_targets


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def names():
    return sorted(path.name for path in Path().iterdir())


def test_a_file_that_excel_holds_open_stays_and_the_result_gets_another_name(monkeypatch):
    Path("r.xlsx").write_bytes(b"old")
    replace = Path.replace

    def as_on_windows(draft, target):
        if Path(target).name == "r.xlsx":
            raise PermissionError
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    assert Target(Path("r.xlsx")).save(b"new").read_bytes() == b"new"
    assert Path("r.xlsx").read_bytes() == b"old"
    assert names() == ["r-2.xlsx", "r.xlsx"]


def test_a_crash_while_writing_leaves_the_old_file_whole(monkeypatch):
    def crash(_):
        raise KeyboardInterrupt

    Path("r.xlsx").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", crash)
    with pytest.raises(KeyboardInterrupt):
        Target(Path("r.xlsx")).save(b"new")
    assert Path("r.xlsx").read_bytes() == b"old"
    assert names() == ["r.xlsx"]


def test_a_folder_that_vanished_during_the_run_loses_no_result():
    (target,) = plan_targets([Path("gone/r.csv")], "optimize", [".csv"])
    Path("gone").rmdir()
    assert target.save(b"new") == Path("r.csv")


def test_an_input_is_not_overwritten_however_it_is_spelt():
    Path("line.xlsx").touch()
    Path("sub").mkdir()
    with pytest.raises(InputError, match="an input of this run"):
        plan_targets([Path("sub/../line.xlsx")], "optimize", [".xlsx"], [Path("line.xlsx")])


def test_a_place_that_cannot_be_written_is_known_before_the_run():
    Path("file").touch()
    with pytest.raises(InputError, match="another folder"):
        plan_targets([Path("file/r.xlsx")], "optimize", [".xlsx"])


@pytest.mark.parametrize("name", ["what?.xlsx", "a:b.xlsx", "NUL.xlsx", "com1.old.xlsx"])
def test_a_name_that_windows_does_not_allow_is_refused_before_the_run(name, monkeypatch):
    monkeypatch.setattr("esterification.report.output._ON_WINDOWS", True)
    with pytest.raises(InputError, match=r"Windows .* another name"):
        plan_targets([Path("out", "x").with_name(name)], "optimize", [".xlsx"])
    assert plan_targets([Path("console.xlsx")], "optimize", [".xlsx"])
    assert names() == []


def test_a_name_that_the_disk_does_not_take_is_refused_and_else_replaced_by_a_safe_one():
    path = Path("what" + "?" * 300 + ".xlsx")
    with pytest.raises(InputError, match="another name"):
        plan_targets([path], "optimize", [".xlsx"])
    assert Target(path).save(b"new") == Path("petopt-what_.xlsx")
    assert names() == ["petopt-what_.xlsx"]
