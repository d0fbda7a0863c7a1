"""service_life.xlsx: sudden failure by overload, gradual failure, and the sum of the risks."""

from xlrel.templates.kit import PROBABILITY, SCIENTIFIC, SMALL, Chart, Line, Page, Template, between, readable, up_to

SOURCE = (
    "Source: an excerpt of a paper on the resource safety index; our copy lacks its title and authors. "
    "Equation numbers are the paper's. Yellow cells are inputs."
)
_STRESS, _HOURS = up_to(5000), up_to(1e9)
_HOURS_SHOWN = "[<0.1]0.00E+00;[<1000000000]#,##0.0;0.00E+00"


def build() -> Template:
    book = Template("Service life", SOURCE)
    _overload(
        book, book.page("Overload", "Life until a sudden failure by overload", (("New", "_new"), ("Degraded", "_worn")))
    )
    _gradual(
        book,
        book.page("Gradual", "Gradual failure, and the sum of the risks", (("Wear", "_wear"), ("Fatigue", "_fatigue"))),
    )
    _checks(book)
    return book


def _life(case: str) -> str:
    hours = f"life_hours{case}"
    return f'IF({hours}<1,{readable(f"{hours}*3600")}&" seconds",{readable(hours)}&" hours")'


def _overload(book: Template, page: Page) -> None:
    outlasts = "AND(life_hours_new>period_hours_new,life_hours_worn>period_hours_worn)"
    page.verdict(
        f'=IF({outlasts},"","NOT MET: a life is shorter than its period. ")&"A sudden failure is expected once in "&'
        f'{_life("_new")}&" when new (index "&FIXED(life_index_new,2)&"), and once in "&'
        f'{_life("_worn")}&" when degraded (index "&FIXED(life_index_worn,2)&")."',
        outlasts,
        "overload_verdict",
    )
    page.section("Inputs: the paper's two examples")
    page.input("Mean strength", "Y", "strength_mpa", (500, 300), "MPa", _STRESS)
    page.input("Its standard deviation", "S_Y", "strength_sd_mpa", (50, 30), "MPa", _STRESS)
    page.input(
        "Mean of the cycle's greatest stress",
        "y",
        "stress_mpa",
        (50, 100),
        "MPa",
        _STRESS,
        "Our copy reads 90 for the first; its stated factor of 10 needs 50",
    )
    page.input("Its standard deviation", "S_y", "stress_sd_mpa", (25, 20), "MPa", _STRESS)
    page.input(
        "Correction of the linear sum",
        "α",
        "alpha",
        (1, 0.75),
        "",
        between(0.7, 1),
        "The paper's choice; 1 is on the safe side",
    )
    page.input("Effective frequency", "f", "frequency_hz", (1, 1), "Hz", up_to(10_000))
    page.input("Period between inspections", "t", "period_hours", (100, 100), "h", _HOURS, "Our example")

    step, moments = page.step, "strength_mpa§,strength_sd_mpa§,stress_mpa§,stress_sd_mpa§"
    overload = f'=LIFE_OVERLOAD({moments},frequency_hz§,"{{}}",alpha§)'.format
    page.section("1. The margin in normal service")
    step(
        "Cornell's index",
        "γ",
        "cornell",
        f"=REL_BETA({moments})",
        "0.000",
        "",
        "(2)",
        "(Y − y) / √(S_Y² + S_y²)",
        same_as=f'=LIFE_MARGIN({moments},LIFE_ALPHA(strength_sd_mpa§,stress_sd_mpa§,"exact"))',
    )
    step(
        "Linear-sum margin",
        "γ",
        "linear_margin",
        "=(strength_mpa§-stress_mpa§)/(alpha§*(strength_sd_mpa§+stress_sd_mpa§))",
        "0.000",
        "",
        "(3), (4)",
        "(Y − y) / (α (S_Y + S_y))",
        same_as=f"=LIFE_MARGIN({moments},alpha§)",
    )
    step(
        "Correction by the paper's line",
        "α",
        "alpha_line",
        "=LIFE_ALPHA(strength_sd_mpa§,stress_sd_mpa§)",
        "0.000",
        "",
        "(5)",
        "1 − 0.293 · smaller sd ÷ larger sd",
    )

    page.section("2. With overloads")
    step(
        "Quantile in zone B",
        "u_B",
        "quantile_b",
        "=(strength_mpa§-stress_mpa§-stress_sd_mpa§/2)/(alpha§*(strength_sd_mpa§+stress_sd_mpa§))",
        "0.000",
        "",
        "(10)",
        "(Y − y − S_y/2) / (α (S_Y + S_y))",
    )
    step(
        "Quantile in zone C",
        "u_C",
        "quantile_c",
        "=(strength_mpa§-stress_mpa§+22*stress_sd_mpa§)/(16*stress_sd_mpa§/3+strength_sd_mpa§)",
        "0.000",
        "",
        "(11)",
        "(Y − y + 22 S_y) / (16 S_y/3 + S_Y)",
    )
    step("Zone", "", "zone", overload("zone"), "General", "", "", "C if u_C ≥ 5.25")
    step(
        "Quantile of failure",
        "u",
        "quantile",
        "=IF(quantile_c§>=5.25,quantile_c§,MIN(quantile_b§,5.25))",
        "0.000",
        "",
        "",
        "u_C, or u_B up to 5.25 (our cap)",
        same_as=overload("quantile"),
    )
    step(
        "Probability per cycle",
        "Q",
        "cycle_pf",
        "=LIFE_PF(quantile§)",
        SCIENTIFIC,
        "",
        "(12)",
        "0.65 exp(−0.443 (0.75 + u)²)",
    )
    step(
        "Life",
        "T",
        "life_hours",
        "=1/(cycle_pf§*frequency_hz§*3600)",
        _HOURS_SHOWN,
        "h",
        "",
        "1 / (Q f)",
        key=True,
        same_as=overload("hours"),
    )
    step(
        "Initial resource safety index",
        "β_R",
        "life_index",
        "=LIFE_INDEX(life_hours§)",
        "0.00",
        "",
        "",
        "lg T",
        key=True,
        same_as=overload("index"),
    )
    step(
        "Reliability over the period",
        "P(t)",
        "period_reliability",
        "=LIFE_RELIABILITY(cycle_pf§,frequency_hz§,period_hours§)",
        SMALL,
        "",
        "",
        "(1 − Q) to the power f t",
    )
    for case, suffix in page.cases:
        page.note(f'="{case}: "&' + overload("note")[1:].replace("§", suffix))

    peak, hours = book.data.series(
        "Overload size by return period",
        27,
        ("Peak factor", "=3.5+{i}/4", "0.00"),
        ("Return period, h", "=LIFE_RETURN_HOURS(A#,frequency_hz_new)", "#,##0.0"),
    )
    curves = [
        (case, f"=LIFE_RELIABILITY(cycle_pf{suffix},frequency_hz{suffix},A#)", "0.0000") for case, suffix in page.cases
    ]
    time, new, worn = book.data.series("Reliability by hours", 26, ("Hours", "=10^({i}/5)", "#,##0.0"), *curves)
    page.charts(
        "Charts",
        Chart(
            "Overload size against return period",
            "Return period, hours",
            "Peak factor, sds above the mean",
            [Line("Peak factor", hours, peak)],
            "General",
            "0",
            log_x=True,
        ),
        Chart(
            "Reliability against hours",
            "Hours in service",
            "Chance of no sudden failure",
            [Line("New", time, new), Line("Degraded", time, worn)],
            "#,##0",
            "0.0",
            log_x=True,
            y_range=(0, 1),
        ),
    )
    page.note("The life is a mean time between failures, not a safe life: the chance of reaching it is 37 %.")
    book.signatures(page)


def _gradual(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(total_risk<=allowed_risk,"The total risk is acceptable: ","NOT MET: the total risk is ")&'
        f'{readable("total_risk")}&", against "&{readable("allowed_risk")}&"."',
        "total_risk<=allowed_risk",
        "risk_verdict",
    )
    page.note(
        "The paper gives gradual failure in words and a figure only. The formulas are our reading, and the numbers "
        "are our example."
    )
    page.section("Inputs")
    page.input("Median life", "T", "median_hours", (60000, 100000), "h", _HOURS)
    page.input("Standard deviation of lg life", "S_T", "sd_lg_life", (0.18, 0.3), "", up_to(3))
    page.input("Time in service", "t", "elapsed_hours", (10000, 10000), "h", _HOURS)
    page.input("Standard deviation of lg time", "S_t", "sd_lg_elapsed", (0.02, 0.02), "", between(0, 3))
    page.input("Target failure probability", "[Q]", "target_pf", (0.001, 0.001), "", PROBABILITY)
    page.input("Chance that diagnostics find it in time", "P_d", "detection", (0.5, 0.8), "", between(0, 1))
    step, gradual = (
        page.step,
        '=LIFE_GRADUAL(median_hours§,sd_lg_life§,elapsed_hours§,"{}",sd_lg_elapsed§,target_pf§)'.format,
    )
    page.section("1. Gradual failure")
    step(
        "Margin",
        "γ",
        "margin",
        "=LOG10(median_hours§/elapsed_hours§)/(sd_lg_life§+sd_lg_elapsed§)",
        "0.000",
        "",
        "(3)",
        "lg(T / t) / (S_T + S_t)",
    )
    step(
        "Failure probability",
        "Q",
        "gradual_pf",
        "=REL_BETA_TO_PF(margin§)",
        SCIENTIFIC,
        "",
        "(1)",
        "Φ(−γ)",
        key=True,
        same_as=gradual("pf"),
    )
    step("Target quantile", "u", "target_quantile", "=REL_PF_TO_BETA(target_pf§)", "0.000", "", "", "Φ(−u) = [Q]")
    step(
        "Safe life",
        "T_P",
        "safe_hours",
        "=median_hours§/10^(target_quantile§*sd_lg_life§)",
        _HOURS_SHOWN,
        "h",
        "Fig. 2",
        "T / 10^(u S_T)",
        same_as=gradual("safe_life"),
    )
    step(
        "Resource safety index",
        "β_R",
        "gradual_index",
        "=LOG10(safe_hours§/elapsed_hours§)-target_quantile§*sd_lg_elapsed§",
        "0.000",
        "",
        "Fig. 2",
        "lg(T_P / t) − u S_t; zero at the target",
        key=True,
        same_as=gradual("index"),
    )
    step(
        "Risk left after diagnostics",
        "Q_d",
        "undetected",
        "=LIFE_UNDETECTED(gradual_pf§,detection§)",
        SCIENTIFIC,
        "",
        "",
        "Q (1 − P_d)",
        same_as="=gradual_pf§*(1-detection§)",
    )

    page.cases = (("Value", ""),)
    page.section("2. The risks add")
    page.input("Allowed total risk", "[Q]", "allowed_risk", 0.01, "", PROBABILITY)
    page.name("risks", page.area(3, 3))
    step("Wear", "Q₁", "wear_risk", "=undetected_wear", SCIENTIFIC)
    step("Fatigue", "Q₂", "fatigue_risk", "=undetected_fatigue", SCIENTIFIC)
    step(
        "Overload of the new part in one period",
        "Q₃",
        "overload_risk",
        "=1-period_reliability_new",
        SCIENTIFIC,
        "",
        "",
        "1 − P(t), from Overload",
    )
    step(
        "Total risk",
        "Q",
        "total_risk",
        '=REL_SYSTEM_PF(risks,"sum")',
        SCIENTIFIC,
        "",
        "",
        "Σ Q_i, at most 1",
        key=True,
        same_as="=MIN(1,undetected_wear+undetected_fatigue+1-period_reliability_new)",
    )
    book.signatures(page)


def _checks(book: Template) -> None:
    check = book.check
    first, second = '=LIFE_OVERLOAD(500,50,50,25,1,"{}")'.format, '=LIFE_OVERLOAD(300,30,100,20,1,"{}",0.75)'.format
    rounded = "The paper rounds the quantile to 5.45 and the cycles to 3.8E+07."
    check(
        "Example 1: mean stress, MPa",
        "90",
        "=500/10",
        "Our copy reads 90; the stated factor of 10 and variation of 50 % need 50.",
        right="50",
    )
    check("Example 1: quantile", "5.45", first("quantile"))
    check("Example 1: probability per cycle", "2.6E-08", first("pf"), rounded, right="2.55E-08")
    check("Example 1: life, h", "10555", first("hours"), rounded, right="10894")
    check("Example 1: index", "4.02", first("index"), rounded, right="4.04")
    check("Example 1: index of the printed life", "4.02", "=LIFE_INDEX(10555)")
    check(
        "Example 2: correction α",
        "0.75",
        "=LIFE_ALPHA(30,20)",
        "Eq. (5) gives 0.805. The rows below keep the paper's 0.75.",
        right="0.805",
    )
    check("Example 2: quantile", "5.07", second("quantile"))
    check(
        "Example 2: probability per cycle", "3.1E-07", second("pf"), "Eq. (12) does not give 3.1E-07.", right="2.01E-07"
    )
    check("Example 2: life, h", "400", second("hours"), "The printed probability itself means 900 h.", right="1381")
    check("Example 2: index", "2.95", second("index"), "It follows from the printed probability.", right="3.14")
    check("Example 2: index of the printed probability", "2.95", "=LIFE_INDEX(1/(3.1E-07*3600))")
    check("Correction at equal sds", "0.707", '=LIFE_ALPHA(1,1,"exact")')
