"""Reading and writing files: what survives, and what is refused."""

import errno
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from openpyxl.comments import Comment
from support import WORKBOOKS, calculated, make_book, parts, rewrite, run, with_rows

from xlrel.workbook.xlsx import package, reading

OLE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)


@pytest.fixture
def book(tmp_path):
    return make_book(tmp_path / "book.xlsx", {"Лист 1": {"A1": "β", "B1": "=REL_BETA(8,3,3,4)"}})


def assert_refused(result, *words):
    assert (result.exit_code, len(result.stderr.splitlines())) == (2, 1), result.output
    assert all(word in result.stderr for word in words), result.stderr


def test_only_stored_values_change(tmp_path):
    def edit(book):
        book["S"]["A1"].comment = Comment("mine", "me")
        book["S"].merge_cells("C1:E1")

    path = make_book(tmp_path / "book.xlsm", {"S": {"A1": "=REL_BETA(8,3,3,4)", "C1": "Title"}}, edit=edit)
    rewrite(path, {"xl/vbaProject.bin": OLE})
    original, before = path.read_bytes(), parts(path)
    calculated(path)
    after, sheet = parts(tmp_path / "out.xlsm"), "xl/worksheets/sheet1.xml"
    assert after.pop(sheet) == before.pop(sheet).replace(b"<v></v>", b"<v>1.0</v>").replace(b"<v />", b"<v>1.0</v>")
    assert after == before and path.read_bytes() == original


def test_charts_survive(tmp_path):
    path = shutil.copy(WORKBOOKS / "flange.xlsx", tmp_path)
    assert run("calc", path, "-o", tmp_path / "out.xlsx").exit_code == 0
    before, after = (
        {name: xml for name, xml in parts(p).items() if "worksheets/sheet" not in name}
        for p in (path, tmp_path / "out.xlsx")
    )
    assert after == before and "xl/charts/chart2.xml" in after


def zipped(path, name):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(name, "x")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.unlink(), "does not exist"),
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_text("a;b"), "not an .xlsx"),
        (lambda path: path.write_bytes(path.read_bytes()[:900]), "corrupt"),
        (lambda path: path.write_bytes(OLE + "EncryptedPackage".encode("utf-16-le")), "password"),
        (lambda path: path.write_bytes(OLE + "Workbook".encode("utf-16-le")), ".xls format"),
        (lambda path: zipped(path, "xl/workbook.bin"), ".xlsb"),
        (lambda path: zipped(path, "word/document.xml"), "not an Excel workbook"),
        (lambda path: rewrite(path, {"xl/worksheets/sheet1.xml": lambda xml: xml[:-30]}), "corrupt"),
        (
            lambda path: rewrite(path, {"xl/workbook.xml": lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml}),
            "document type",
        ),
        (lambda path: with_rows(path, '<row><c r="A1" t="s"><v>77</v></c></row>'), "corrupt"),
        (lambda path: with_rows(path, '<row><c r="A1"><f t="array" ref="A1:XFD99999">1</f></c></row>'), "too large"),
    ],
)
@pytest.mark.parametrize("command", ["calc", "check"])
def test_unusable_files(book, spoil, words, command):
    spoil(book)
    assert_refused(run(command, book), words)


@pytest.mark.parametrize(("module", "limit"), [(package, "MAX_UNPACKED_BYTES"), (reading, "MAX_CELLS")])
def test_limits(book, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, book.stat().st_size if module is package else 1)
    assert_refused(run("calc", book), "too large", "limit")


def test_outputs_that_are_refused(book, tmp_path):
    original = book.read_bytes()
    protected = tmp_path / "protected.xlsx"
    protected.write_text("mine")
    protected.chmod(0o444)
    os.link(book, tmp_path / "twin.xlsx")
    for output, words in [
        (book, "is the input"),
        (tmp_path / "twin.xlsx", "is the input"),
        (protected, "read-only"),
        (tmp_path / "no" / "x.xlsx", "folder"),
        (tmp_path, "not an ordinary file"),
        (tmp_path / "x.xlsm", "would not open"),
    ]:
        assert_refused(run("calc", book, "-o", output), words)
    assert book.read_bytes() == original and protected.read_text() == "mine"


@pytest.mark.parametrize(
    ("step", "failure", "status", "words"),
    [
        ("fsync", OSError(errno.ENOSPC, "full"), 2, "disk is full"),
        ("replace", PermissionError(errno.EACCES, "in use"), 2, "close it in Excel"),
        ("fsync", KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_a_failed_write_leaves_what_was_there(book, tmp_path, monkeypatch, step, failure, status, words):
    def fail(*_):
        raise failure

    output = tmp_path / "out.xlsx"
    output.write_text("earlier")
    monkeypatch.setattr(os, step, fail)
    result = run("calc", book, "-o", output)
    assert result.exit_code == status and words in result.stderr
    assert output.read_text() == "earlier" and set(tmp_path.iterdir()) == {book, output}


def test_a_console_that_is_not_utf8(book):
    done = subprocess.run(
        [sys.executable, "-m", "xlrel", "calc", book],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp437"},
    )
    assert done.returncode == 0 and b"!B1" in done.stdout and not done.stderr


def test_a_folder_with_lock_files_and_one_bad_workbook(book, tmp_path):
    (tmp_path / "~$book.xlsx").write_text("owner")
    assert run("check", tmp_path).exit_code == 0
    (tmp_path / "a.xlsx").write_text("broken")
    result = run("check", tmp_path)
    assert result.exit_code == 2 and "OK" in result.stdout
