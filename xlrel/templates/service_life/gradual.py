"""The sheet of gradual failure, and the sum of the risks."""

from xlrel.templates.kit import (
    LEAST_CHARTED,
    PROBABILITY,
    SCIENTIFIC,
    Chart,
    Line,
    Page,
    Template,
    between,
    readable,
    up_to,
)
from xlrel.templates.service_life.hours import HOURS, HOURS_SHOWN


def write(book: Template, page: Page) -> None:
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
    page.input("Median life", "T", "median_hours", (60000, 100000), "h", HOURS)
    page.input("Standard deviation of lg life", "S_T", "sd_lg_life", (0.18, 0.3), "", up_to(3))
    page.input("Time in service", "t", "elapsed_hours", (10000, 10000), "h", HOURS)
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
        HOURS_SHOWN,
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

    page.beside(_chart(book, page))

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


def _chart(book: Template, page: Page) -> Chart:
    pf = f'=MAX({LEAST_CHARTED},LIFE_GRADUAL(median_hours§,sd_lg_life§,A#,"pf",sd_lg_elapsed§))'
    hours, *curves = book.data.series(
        "Gradual failure by the time in service",
        16,
        ("Hours", "=MAX(elapsed_hours_wear,elapsed_hours_fatigue)*(0.75+{i}/4)", "#,##0"),
        *((case, pf.replace("§", suffix), SCIENTIFIC) for case, suffix in page.cases),
    )
    lines = [Line(case, hours, curve) for (case, _), curve in zip(page.cases, curves, strict=True)]
    titles = ("Gradual failure by the time in service", "Hours in service", "Failure probability")
    return Chart(*titles, lines, "#,##0", "0E+00", log_y=True)
