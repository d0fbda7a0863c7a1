"""What has been released keeps working: interface.json records it, and format_1/ holds the workbooks as they were."""

import json
from importlib import import_module
from pathlib import Path

import pytest
from released import interface
from support import close, make_book, run

from xlrel import udfs
from xlrel.cli import main
from xlrel.functions import FUNCTIONS
from xlrel.hosts.headless.calculating import recalculate_file

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text())


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_only_gains_optional_arguments_and_choices(name):
    was, now = RELEASED["functions"][name], interface.worksheet_function(FUNCTIONS[name])
    count = len(was["arguments"])
    assert now["arguments"][:count] == was["arguments"]
    assert not any(required for _, required, *_ in now["arguments"][count:])
    assert all(set(options) <= set(now["choices"][argument]) for argument, options in was["choices"].items())
    assert now["table"] == was["table"]
    assert callable(getattr(udfs, name))


@pytest.mark.parametrize("command", RELEASED["commands"])
def test_a_command_keeps_its_flags(command):
    was, now = RELEASED["commands"][command], dict(interface.commands(main))[command]
    for flag, (kind, required, default) in was.items():
        assert (now[flag][0], now[flag][2]) == (kind, default) and now[flag][1] <= required, flag
    assert not any(required for flag, (_, required, _) in now.items() if flag not in was)
    assert [flag for flag in now if flag in was and was[flag][0] == "argument"] == [
        flag for flag in was if was[flag][0] == "argument"
    ]


@pytest.mark.parametrize("module", RELEASED["python"])
def test_public_imports_keep_their_arguments(module):
    now = dict(interface.python_names(module))
    for name, parameters in RELEASED["python"][module].items():
        assert hasattr(import_module(module), name), name
        if name in now:  # and not imported from where it has moved
            assert now[name][: len(parameters)] == parameters, name
            assert all(default is not None for _, default in now[name][len(parameters) :]), name


def test_exit_statuses(tmp_path):
    good = make_book(tmp_path / "good.xlsx", {"S": {"A1": "=REL_BETA(8,3,3,4)"}})
    bad = make_book(tmp_path / "bad.xlsx", {"S": {"A1": "=REL_BETA(8,-3,3,4)"}})
    beam = ("analyze", HERE / "format_1" / "beam_check.xlsx", "--variables", "variables", "--margin")
    for status, arguments in [
        *((status, (command, book)) for command in ("calc", "check") for status, book in enumerate((good, bad, "no"))),
        (0, ("eval", "=REL_BETA(8,3,3,4)")),
        (1, ("eval", "=REL_BETA(8,-3,3,4)")),
        (2, ("eval", "=REL_BETA(8")),
        (2, ("functions", "NO_SUCH")),
        (2, ("no-such-command",)),
        (0, (*beam, "margin", "--target-beta", 3.8)),
        (1, (*beam, "margin", "--target-beta", 6)),
        (2, (*beam, "no_such_name")),
    ]:
        assert run(*arguments).exit_code == status, arguments


@pytest.mark.parametrize("path", sorted((HERE / "format_1").glob("*.xlsx")), ids=lambda path: path.stem)
def test_a_released_workbook_recalculates_whole(path):
    result = recalculate_file(path)
    assert not result.uncomputed and not list(result.errors())
    simulates = path.stem == "limit_state"
    for cell, fresh in result.values.items():
        stored = result.book.stored(cell)
        if not isinstance(stored, float):
            assert type(fresh) is type(stored), cell
        elif not simulates:
            assert fresh == pytest.approx(stored, rel=1e-7, abs=1e-12 * (abs(stored) < 1e-12)), cell
        elif abs(stored) < 1000:  # and not a count of evaluations
            assert fresh == close(stored, 0.06), cell
