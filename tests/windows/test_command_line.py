"""The installed command line, where Windows differs."""

import shutil

from support import make_book


def test_the_doctor_through_the_launcher(user):
    done = user.run("cmd", "/c", "Local\\xlrel\\xlrel.cmd", "doctor")
    assert done.returncode == 0 and "starts and computes" in done.stdout, done.stdout


def test_arguments_are_not_expanded_but_check_expands_its_own(user):
    make_book(user.home / "in.xlsx", {"β": {"A1": "=REL_BETA(8,3,3,4)"}})
    mine = user.home / "out1.xlsx"
    shutil.copy(user.home / "in.xlsx", mine)
    before = mine.read_bytes()
    assert "β!A1" in user.xlrel("calc", "in.xlsx", "-o", "out[1].xlsx").stdout
    assert mine.read_bytes() == before and (user.home / "out[1].xlsx").exists()
    assert user.xlrel("eval", '="$OS %OS%"').stdout == "$OS %OS%\n"
    (user.home / "~$in.xlsx").write_text("Excel's lock")
    done = user.xlrel("check", "*.xlsx")
    assert done.returncode == 0 and done.stdout.count("OK ") == 3, done.stdout


def test_a_library_that_cannot_load(user):
    (library,) = user.python.parents[1].glob("Lib/site-packages/formualizer/*.pyd")
    kept = library.rename(library.with_suffix(".kept"))
    library.write_text("as an antivirus may leave it")
    try:
        doctor, calc, install = user.xlrel("doctor"), user.xlrel("eval", "=1"), user.xlrel("addin", "install")
    finally:
        kept.replace(library)
    assert [done.returncode for done in (doctor, calc, install)] == [1, 2, 2]
    assert all("formualizer" in done.stdout and "Traceback" not in done.stdout for done in (doctor, calc, install))
