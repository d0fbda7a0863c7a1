"""Values worked out with mpmath or exact fractions, through the whole of `xlrel calc`."""

import pytest
from support import calculated, close, make_book

from xlrel.cells import to_grid
from xlrel.functions import FUNCTIONS
from xlrel.hosts.headless.calculating import evaluate

VALUES = [
    ("=REL_BETA(27,2.7,19,3.8)", 1.7161692805605766),
    ("=REL_PF(27,2.7,19,3.8)", 0.043065531969292595),
    ("=REL_BETA(2,1,4,1)", -1.4142135623730951),
    ("=REL_BETA(100,1,10,1)", 63.63961030678928),
    ("=REL_BETA(27,2.7,19,0)", 2.962962962962963),
    ("=REL_BETA(27,2.7,19,3.8,,,0.5)", 2.36215438142997),
    ('=REL_BETA(" 27 ","2,7",19,3.8,"NORMAL ")', 1.7161692805605766),
    ("=REL_BETA(27,-2.7,19,3.8)", "#NUM!"),
    ('=REL_BETA("abc",2.7,19,3.8)', "#VALUE!"),
    ("=REL_BETA(NA(),2.7,19,3.8)", "#N/A"),
    ("=REL_BETA_TO_PF(9)", 1.1285884059538405e-19),
    ("=REL_PF_TO_BETA(0.001)", 3.0902323061678136),
    ("=REL_LAPLACE(1.72)", 0.4572837792086711),
    ("=REL_MEAN_RATIO(0.001,0.1,0.2)", 0.5435470863665121),
    ('=REL_GUMBEL_PF(1,0.08,0.4,0.12,"approx")', 0.001318037011588722),
    ("=REL_GUMBEL_PF(1,0.08,0.4,0.12)", 0.0013257179637029468),
    ("=REL_GUMBEL_PF(2.32,0.08,0.4,0.12)", 9.908360395557914e-10),
    ("=REL_GUMBEL_PF(3.61,0.08,0.4,0.12)", 1.0190732918493635e-15),
    ("=REL_GUMBEL_PF(1,0.08,0.8,0.032)", 0.011459269706293473),
    ("=REL_GUMBEL_PF(1,0.1,0.5,0.002)", 2.88198769639505e-07),
    ('=REL_PF(300,24,150,30,"lognormal","gumbel")', 0.001496825890555868),
    ('=REL_PF(220,80,650,2600,"weibull","lognormal")', 0.4407692850059268),
    ('=REL_PF(2.5,0.25,0.5,0.25,"uniform","uniform")', 0.0),
    ("=FLANGE_SHAFT(20)", 83.65340424493269),
    ("=FLANGE_BETA(20,16,5.6,4)", 1.7605059900856228),
    ('=FLANGE_BETA(20,"M16","5,6",6)', 3.91575046873191),
    ("=FLANGE_BOLTS(20,16,5.6)", 6.0),
    ("=FLANGE_MAX_BOLTS(84,16)", 10.0),
    ("=FLANGE_BOLTS(20,8,4.6)", "#NUM!"),
    ("=UNIFSUM_PF({0.6,0.8},1)", 0.16666666666666666),
    ("=UNIFSUM_PF({0.3,0.5,0.6},1)", 0.11666666666666667),
    ("=UNIFSUM_PF({0.1,0.1,2},1)", 0.55),
    ("=UNIFSUM_PF({1e-9,0.7,0.5},1)", 0.05714285742857143),
    ("=UNIFSUM_PF(0.4,1,0,4)", 0.20052083333333334),
    ("=UNIFSUM_PF(0.0125,1,0,100)", 7.145422364686848e-29),
    ("=UNIFSUM_PF({0.4,0.5})", 0.0),
    ("=UNIFSUM_PDF(0.4,1,0,4)", 1.197916666666656),
    ("=UNIFSUM_CRITICAL(50,0.2)", 40.0),
    ("=UNIFSUM_JOINT_PF(100,2,20,60)", 0.25),
    ("=REL_TOTAL_PF({0.1,0.3})", 0.2),
    ("=REL_RISK_MEASURE({0.1,0.3})", 0.5),
    ("=REL_SYSTEM_PF({1E-18,2E-18})", 3e-18),
    ("=REL_PERIOD_BETA(4.7,1,50)", 3.826313527769954),
    ('=SILO_SECTION(200,75,2.5,150,"jy_mm4")', 856933.59375),
    ("=SILO_PHI(88,450)", 0.35757856564109836),
    ('=SILO_RING_CHECK(65,0.3,2500,200,75,2.5,150,450,0.08,"mean_factor")', 0.3804907700289806),
    ('=SILO_RING_CHECK(65,0.3,2500,200,75,2.5,150,450,0.08,"pf")', 0.0007968198389224987),
    ('=SILO_SNOW(20,"level")', 2.672753824580463),
    ('=SILO_SNOW(20,"mean_pa")', 1186.9974198577056),
    ('=SILO_SNOW(1,"level")', "#NUM!"),
    ('=SILO_MAXIMA(200,1.8,1.251,4.445,"mean_pa")', 697.1086252788643),
    ('=SILO_RIB_FORCES(5500,400,30,12,1000,"axial_kn")', 1.6188159325790394),
    ('=SILO_RIB_FORCES(5500,400,30,12,1000,"moment_knm")', 0.7393259196142318),
    ('=SILO_MEAN_FACTOR(0.001,0.15,,"approx")', 0.5602824284124963),
    ("=SILO_RIB_HEIGHT(1.128,0.515,0.15,2,450)", 50.92940226651736),
    ("=LIFE_MARGIN(500,50,50,25)", 6.0),
    ("=LIFE_ALPHA(30,20)", 0.8046666666666666),
    ("=LIFE_QUANTILE(500,50,50,25)", 5.454545454545454),
    ("=LIFE_QUANTILE(300,30,100,20,0.75)", 5.066666666666666),
    ("=LIFE_PF(5.45)", 2.6142515119868224e-08),
    ('=LIFE_OVERLOAD(500,50,50,25,1,"hours")', 10894.26775064379),
    ("=LIFE_INDEX(10555)", 4.023458237643675),
]


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    path = make_book(tmp_path_factory.mktemp("values") / "values.xlsx", {"S": {"A1": [[f] for f, _ in VALUES]}})
    return calculated(path, status=1)[1]["S"]


@pytest.mark.parametrize("row", range(len(VALUES)), ids=[formula for formula, _ in VALUES])
def test_reference_value(sheet, row):
    expected = VALUES[row][1]
    assert sheet.cell(row + 1, 1).value == (expected if isinstance(expected, str) else close(expected))


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_declared_example(function, tmp_path):
    expected = function.example_result
    if function.example_cells:
        path = make_book(tmp_path / "example.xlsx", {"S": {"A1": function.example, **function.example_cells}})
        assert calculated(path)[1]["S"]["A1"].value == close(expected, 1e-8)
    else:
        assert to_grid(evaluate(function.example))[0][0] == (expected if isinstance(expected, str) else close(expected))
