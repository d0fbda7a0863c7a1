import json
import time

import pytest
from support import calculated, close, make_book, rewrite, run

from xlrel.cli import progress
from xlrel.functions import FUNCTIONS
from xlrel.hosts.headless import calculating


def test_eval():
    assert json.loads(run("eval", "=REL_BETA(27;2,7;19;3,8)", "--json").output) == close(1.7161692805605766)
    assert ["bolts", 6] in json.loads(run("eval", "FLANGE_DESIGN(20,16,5.6)", "--json").output)
    failed = run("eval", "=REL_BETA(27,-2.7,19,3.8)", "--json")
    assert failed.exit_code == 1
    assert json.loads(failed.output) == {
        "error": "#NUM!",
        "message": "REL_BETA: sd_r is -2.7, but it must be 0 or more.",
    }
    assert run("eval", "-REL_BETA(8,3,3,4)").output == "-1\n"
    assert run("eval", "=REL_BETA(1,").exit_code == 2


def test_functions():
    assert all(name in run("functions").output for name in FUNCTIONS)
    assert "[target_pf=0.001]" in run("functions", "flange_bolts").output
    unknown = run("functions", "REL_BETTA")
    assert unknown.exit_code == 2 and "did you mean REL_BETA?" in unknown.stderr


@pytest.mark.parametrize(
    ("row", "status"),
    [
        (["β", 1.72, 0.005, "=REL_BETA(27,2.7,19,3.8)", "OK"], 0),
        (["β", "1,72", 0.005, "=REL_BETA(27,2.7,19,3.8)", None], 0),
        (["β", 1.73, 0.005, "=REL_BETA(27,2.7,19,3.8)", "OK"], 1),
        (["β", 1.72, 0.005, "=REL_BETA(27,2.7,19,3.8)", "FAIL"], 1),
        (["β", 1.72, 0.005, None, "OK"], 1),
    ],
)
def test_check_finds_anyones_table(tmp_path, row, status):
    table = [["What", "PRINTED VALUE", "Tolerance", "Computed", "Verdict"], row]
    result = run("check", make_book(tmp_path / "mine.xlsx", {"Any": {"C5": table}}))
    assert result.exit_code == status and f"{1 - status} of 1 check" in result.output


def test_check_finds_a_stale_value_however_small(tmp_path):
    calculated(
        make_book(
            tmp_path / "a.xlsx", {"S": {"A1": 9, "A2": "=REL_BETA_TO_PF(A1)", "A3": "=NOW()+RAND()", "A4": "=A3*2"}}
        )
    )
    assert run("check", tmp_path / "out.xlsx").exit_code == 0
    rewrite(tmp_path / "out.xlsx", {"xl/worksheets/sheet1.xml": lambda xml: xml.replace("<v>9</v>", "<v>10</v>")})
    result = run("check", tmp_path / "out.xlsx")
    assert result.exit_code == 1 and "S!A2  stale" in result.output and result.output.count("stale:") == 1


def test_a_slow_command_shows_progress_on_the_error_stream(tmp_path, monkeypatch):
    for name in "ab":
        make_book(tmp_path / f"{name}.xlsx", {"S": {"A1": "=1+1"}})
    monkeypatch.setattr(progress, "INTERVAL_SECONDS", 0.01)
    recalculate = calculating.recalculate_file
    monkeypatch.setattr(calculating, "recalculate_file", lambda path: time.sleep(0.5) or recalculate(path))
    result = run("check", tmp_path)
    assert "b.xlsx, 2 of 2" in result.stderr and result.stdout.count("\n") == 2
