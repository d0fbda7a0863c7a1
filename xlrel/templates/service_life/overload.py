"""The sheet of sudden failure by overload."""

from xlrel.templates.kit import SCIENTIFIC, SMALL, Chart, Line, Page, Template, between, up_to
from xlrel.templates.service_life.hours import HOURS, HOURS_SHOWN, duration

_STRESS = up_to(5000)


def write(book: Template, page: Page) -> None:
    outlasts = "AND(life_hours_new>period_hours_new,life_hours_worn>period_hours_worn)"
    page.verdict(
        f'=IF({outlasts},"","NOT MET: a life is shorter than its period. ")&"A sudden failure is expected once in "&'
        f'{duration("life_hours_new")}&" when new (index "&FIXED(life_index_new,2)&"), and once in "&'
        f'{duration("life_hours_worn")}&" when degraded (index "&FIXED(life_index_worn,2)&")."',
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
    page.input("Period between inspections", "t", "period_hours", (100, 100), "h", HOURS, "Our example")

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
        HOURS_SHOWN,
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
    page.beside(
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
        Chart(
            "Overload size against return period",
            "Return period, hours",
            "Peak factor, sds above the mean",
            [Line("Peak factor", hours, peak)],
            "General",
            "0",
            log_x=True,
        ),
    )
    page.note("The life is a mean time between failures, not a safe life: the chance of reaching it is 37 %.")
    book.signatures(page)
