import functools
import json
import math
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from problems import tail
from scipy import integrate, stats
from support import WORKBOOKS, calculated, close, flange_beta, named, parts, run

from xlrel import templates
from xlrel.functions import FUNCTIONS

build = functools.cache(templates.build)
EXCEL_2016 = """
ABS AND CHAR CHOOSE COS COUNT COUNTA COUNTIF EXACT EXP FACT FIXED IF IFERROR INDEX INT ISBLANK ISERROR ISNA ISNUMBER
ISTEXT LEFT LEN LN LOG10 MATCH MAX MEDIAN MIN N NA NOT OR PI RADIANS ROUNDDOWN ROUNDUP ROW ROWS SIGN SIN SMALL SQRT
SUBSTITUTE SUM SUMPRODUCT SUMXMY2 TRIM VLOOKUP
_xlfn.NORM.S.DIST _xlfn.NORM.S.INV
"""


@pytest.fixture(params=templates.TEMPLATES)
def name(request):
    return request.param


def same_text(first, second):
    """Numbers may differ in their last digits from one processor to another."""
    try:
        return first == second or math.isclose(float(first), float(second), rel_tol=1e-7, abs_tol=1e-14)
    except (TypeError, ValueError):
        return False


def test_the_committed_copy_is_current(name):
    fresh, committed = parts(build(name)), parts(WORKBOOKS / f"{name}.xlsx")
    assert fresh.keys() == committed.keys()
    for part in fresh:
        for new, old in zip(*(ElementTree.fromstring(side[part]).iter() for side in (fresh, committed)), strict=True):
            assert (new.tag, new.attrib) == (old.tag, old.attrib) and same_text(new.text or "", old.text or ""), (
                f"{part}: run xlrel templates workbooks --force"
            )


def test_every_check_passes():
    result = run("check", WORKBOOKS)
    assert result.exit_code == 0, result.output
    assert len(re.findall(r"^OK .*: (\d+) of \1 checks pass", result.output, re.MULTILINE)) == len(templates.TEMPLATES)
    assert re.findall(r"(\w+)\.xlsx: .*no stored value", result.output) == ["self_test"]


def test_simulations_give_the_same_numbers_on_an_older_processor():
    older = {"OPENBLAS_NUM_THREADS": "1", "OPENBLAS_CORETYPE": "Nehalem", "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4"}
    books = [WORKBOOKS / f"{name}.xlsx" for name in ("assessment", "test_results")]
    done = subprocess.run([sys.executable, "-m", "xlrel", "check", *books], env=os.environ | older, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_standard(name):
    book = openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx")
    for sheet in book:
        assert (
            sheet.page_setup.paperSize,
            sheet.page_setup.fitToHeight,
            sheet.sheet_properties.pageSetUpPr.fitToPage,
        ) == (9, 0, True)
        validated = {cell for rule in sheet.data_validations.dataValidation for cell in str(rule.sqref).split()}
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            assert (cell.coordinate in validated) == cell.fill.start_color.rgb.endswith("FFF9DB"), cell
            if cell.data_type == "f":
                assert set(re.findall(r"([\w.]+)\(", re.sub(r'"[^"]*"', "", cell.value))) <= {
                    *EXCEL_2016.split(),
                    *FUNCTIONS,
                }, cell.value
                assert all(len(text) <= 255 for text in re.findall(r'"([^"]*)"', cell.value))
        for chart in sheet._charts:
            assert chart.title.overlay is False and chart.x_axis.axPos == "b"
            assert all(axis.delete is False and axis.title for axis in (chart.x_axis, chart.y_axis))
            assert all((series.yVal or series.val).numRef.numCache.pt and not series.smooth for series in chart.series)
    assert not any(re.fullmatch(r"[a-z]{1,3}\d+|[rc]\d*", name, re.IGNORECASE) for name in book.defined_names)


def test_the_headline_result():
    output = run("calc", WORKBOOKS / "flange.xlsx").output
    assert "6 bolts" in output and "beta 3.916" in output


def test_the_self_test_calls_every_function():
    formulas = "".join(str(cell.value) for cell in openpyxl.load_workbook(WORKBOOKS / "self_test.xlsx").active["C"])
    assert all(f"{name}(" in formulas for name in FUNCTIONS)
    assert " " not in re.sub(r'"[^"]*"', "", "".join(re.findall(r"\{.*?\}", formulas)))


def test_the_self_test_stores_no_pass(tmp_path):
    stored = openpyxl.load_workbook(WORKBOOKS / "self_test.xlsx", data_only=True)
    assert named(stored, "verdict").value.startswith("Not run yet")
    assert {cell.value for cell in stored.active["E"]} == {None, "Verdict"}
    assert named(calculated(edited(tmp_path, "self_test", lambda book: None))[1], "verdict").value.startswith("PASS")


def edited(tmp_path, name, edit):
    book = openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx")
    edit(book)
    book.save(tmp_path / "copy.xlsx")
    return tmp_path / "copy.xlsx"


def ring_pf(force):
    factor = 0.3804907700289806 * force / 65
    scale = 0.3 * factor * math.sqrt(6) / math.pi
    load = stats.gumbel_r(factor - 0.5772156649015329 * scale, scale)
    return integrate.quad(lambda r: stats.norm.pdf(r, 1, 0.08) * load.sf(r), 0, 2, points=[1], epsabs=0)[0]


@pytest.mark.parametrize(
    ("name", "inputs", "results"),
    [
        ("flange", {"torque_knm": 30}, {"shaft_mm": 96, "bolts": 8, "beta": flange_beta(30, 96, 8)}),
        ("flange", {"bolt_mm": 8, "bolt_class": "4.6"}, {"bolts_max": 16, "bolts": 32}),
        (
            "silo",
            {"force_kn": 80, "process_pa": 400, "ribs": 24},
            {
                "ring_pf": ring_pf(80),
                "snow_mean_pa": 2 * 1186.9974198577056,
                "moment_knm": 0.7393259196142318 * 1.1869974198577056,
            },
        ),
        ("silo", {"service_years": 500}, {"right_side": math.log(math.sqrt(2 * math.pi) / 2555)}),
        (
            "uniform_sums",
            {"width_1": 0.1, "width_2": 2, "width_3": 0.1, "capacity_force": 100},
            {"two_pf": 0.525, "three_pf": 0.55, "seam_pf_force": 0.25},
        ),
        (
            "service_life",
            {"strength_mpa_new": 550, "elapsed_hours_wear": 6000},
            {"quantile_new": 1050 / (400 / 3 + 50), "gradual_pf_wear": tail(5)},
        ),
        ("beam_check", {"section": "IPE 330"}, {"moment_resistance": 804.3 * 0.235}),
    ],
)
def test_inputs_move_the_results_and_leave_the_checks_passing(tmp_path, name, inputs, results):
    def edit(book):
        for key, value in inputs.items():
            named(book, key).value = value

    book = calculated(edited(tmp_path, name, edit))[1]
    assert {key: named(book, key).value for key in results} == close(results, 1e-7)
    assert run("check", tmp_path / "out.xlsx").exit_code == 0


def test_the_limit_state_sheet_follows_its_table(tmp_path):
    own = {
        "fy": ("constant", 280, None),
        "k": ("constant", 1, None),
        "kE": ("constant", 1, None),
        "g": ("normal", 10.9, 0.1),
        "q": ("normal", 20, 0.35),
    }

    def edit(book):
        for name, family, mean, cov, _, _, model in book["Beam"]["B7:H13"]:
            if name.value in own:
                family.value, mean.value, cov.value, model.value = *own[name.value], None

    book = calculated(edited(tmp_path, "limit_state", edit))[1]
    spread = 4.5 * math.hypot(1.09, 7)
    assert named(book, "beta").value == close((0.28 * 1019 - 4.5 * 30.9) / spread)
    assert named(book, "needed_value").value == close((4.5 * 30.9 + 3.8 * spread) / 0.28, 1e-7)


def floor_beam_beta(modulus_cm3, kg_per_m, floor_mean, floor_cov):
    """By quadrature. The yield strength and the two model factors make one lognormal factor on the resistance."""
    covs, signs = np.array([0.07, 0.05, 0.10]), np.array([1, 1, -1])
    variances = np.log1p(covs**2)
    median = (235 * math.exp(0.105) - 20) * modulus_cm3 / 1000 * 8 / 36 * math.exp(-(signs @ variances) / 2)
    points, weights = np.polynomial.hermite_e.hermegauss(60)
    capacity = median * np.exp(math.sqrt(variances.sum()) * points)[:, None]
    left_kpa = (capacity - kg_per_m * 9.81 / 1000) / 3 - 3.5 * (1 + 0.04 * points)
    scale = floor_mean * floor_cov * math.sqrt(6) / math.pi
    pfs = stats.gumbel_r.sf(left_kpa, floor_mean - np.euler_gamma * scale, scale)
    return stats.norm.isf(weights @ pfs @ weights / (2 * math.pi))


@pytest.mark.parametrize(
    ("section", "modulus", "mass", "words"),
    [("IPE 360", 1019, 57.1, "IPE 360 has"), ("IPE 300", 628.4, 42.2, "NOT MET")],
)
def test_the_live_sheet_follows_the_section_and_agrees_with_the_command(tmp_path, section, modulus, mass, words):
    path = edited(tmp_path, "beam_check", lambda book: setattr(named(book, "section"), "value", section))
    book = calculated(path)[1]
    beta = floor_beam_beta(modulus, mass, named(book, "floor_mean_kpa").value, named(book, "floor_cov").value)
    assert named(book, "beta").value == pytest.approx(beta, abs=0.015)
    assert named(book, "reliability_verdict").value.startswith(words)
    assert book["Beam"]["J3"].value == named(book, "reliability_verdict").value
    arguments = ("--margin", "margin", "--variables", "variables", "--target-beta", 3.8, "--json")
    result = run("analyze", tmp_path / "out.xlsx", *arguments)
    assert result.exit_code == (words == "NOT MET") and "Warning" not in result.stderr
    assert json.loads(result.stdout)["beta"] == pytest.approx(beta, abs=0.015)


def test_a_load_that_the_analysis_would_not_follow_is_warned_of(tmp_path):
    path = edited(tmp_path, "beam_check", lambda book: setattr(named(book, "imposed_kpa"), "value", 7.5))
    banner, warning = (cell.value for cell in calculated(path)[1]["Reliability"][3] if cell.value)
    assert "Read the warning" in banner and warning.startswith("Warning: The imposed load on Beam is high")


@pytest.mark.parametrize("name", [name for name in templates.TEMPLATES if name != "self_test"])
def test_a_sound_template_gives_no_warning(name):
    assert "Warning:" not in run("calc", WORKBOOKS / f"{name}.xlsx").stderr


@pytest.mark.parametrize(
    "edit",
    [
        lambda book: setattr(book["Checks"]["B8"], "value", 8.5),
        lambda book: setattr(book["Checks"]["B12"], "value", 1.71),  # a known slip
        lambda book: setattr(book["Checks"]["C12"], "value", "=FLANGE_BETA(20,16,5.6,5)"),
        lambda book: setattr(named(book, "area_mm2"), "value", "=3.14*bolt_mm^2/4"),
    ],
)
def test_check_fails_on_a_changed_value_or_formula(tmp_path, edit):
    assert run("check", edited(tmp_path, "flange", edit)).exit_code == 1


def test_writing_the_templates_keeps_a_users_work(tmp_path, monkeypatch):
    monkeypatch.setattr(templates, "build", build)
    assert [run("templates", tmp_path).exit_code for _ in range(2)] == [0, 0]
    (tmp_path / "silo.xlsx").write_text("mine")
    assert run("templates", tmp_path).exit_code == 2 and (tmp_path / "silo.xlsx").read_text() == "mine"
    assert run("templates", tmp_path, "--force").exit_code == 0 and (tmp_path / "silo.xlsx").read_bytes() == build(
        "silo"
    )
