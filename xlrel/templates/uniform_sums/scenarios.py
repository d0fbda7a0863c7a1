"""The sheet of the scenarios and the risk measure."""

from xlrel.templates.kit import REMARK, SMALL, Chart, Line, Page, Template, between, readable, up_to
from xlrel.templates.uniform_sums.pieces import MANY, NOT_GIVEN, piecewise
from xlrel.workbook.addresses import Area


def write(book: Template, page: Page) -> None:
    page.verdict(
        f'="Over all scenarios the probability is "&{readable("total_pf")}&" and the risk measure is "&'
        f'IF(total_pf=0,risk_measure,{readable("risk_measure")})&"."',
        "total_pf>=0",
        "scenario_verdict",
    )
    page.section("Inputs")
    page.input("Equal terms in the rod", "m", "scenario_terms", 3, "", between(2, 100, "whole"))
    page.heading("The scenarios exclude one another, and their probabilities sum to 1")
    closed = "=" + piecewise(MANY, a="B#", m="scenario_terms")
    rows = [
        (f"Scenario A{'₁₂₃₄'[i]}", width, 0.25, closed, "=UNIFSUM_PF(B#,1,0,scenario_terms)")
        for i, width in enumerate((0.45, 1, 1.2, 1.5))
    ]
    labels, widths, weights, paper, pfs = page.table(
        ("Scenario", "Width a", "P(A)", "P(−), paper's (11)", "P(−), function"),
        rows,
        (REMARK, up_to(100), between(0, 1), SMALL, SMALL),
    )
    for name, area in (
        ("scenario_widths", widths),
        ("scenario_weights", weights),
        ("scenario_pfs_paper", paper),
        ("scenario_pfs", pfs),
    ):
        page.name(name, area)
    total = "ABS(SUM(scenario_weights)-1)<=10^-6"
    page.require(Area.at(weights.first), total, "and the probabilities below it must sum to 1.")
    page.note(
        "The paper's example has equally likely scenarios, the first with 1/m ≤ a ≤ 1/(m − 1) and the "
        "others with a ≥ 1."
    )
    page.section("Results")
    page.step(
        "Total probability",
        "P(−)",
        "total_pf",
        "=REL_TOTAL_PF(scenario_pfs,scenario_weights)",
        SMALL,
        "",
        "(7)",
        "Σ P_i(−) P(A_i)",
        key=True,
        same_as="=IF(ISNUMBER(total_pf_paper),total_pf_paper,SUMPRODUCT(scenario_pfs,scenario_weights))",
    )
    page.step(
        "Total probability by the closed forms",
        "P(−)",
        "total_pf_paper",
        f"=IF(COUNT(scenario_pfs_paper)=4,SUMPRODUCT(scenario_pfs_paper,scenario_weights),{NOT_GIVEN})",
        SMALL,
        "",
        "§ 4.1",
    )
    page.step(
        "Risk measure",
        "r",
        "risk_measure",
        '=IF(total_pf=0,"not defined",REL_RISK_MEASURE(scenario_pfs,scenario_weights))',
        "0.0000",
        "",
        "(7)",
        "√(Σ (P_i(−) − P(−))² P(A_i)) / P(−)",
        key=True,
        same_as='=IF(total_pf=0,"not defined",SQRT(SUMPRODUCT((scenario_pfs-total_pf)^2,scenario_weights))/total_pf)',
    )
    bars = [Line("Probability", labels, pfs, "bars")]
    page.beside(Chart("Probability in each scenario", "Scenario", "Probability of the dangerous state", bars))
    book.signatures(page)
