"""The sheets of the member after a thickness measurement, and after a proof load. Each stands alone."""

from xlrel.templates.assessment.member import INDEX_IN_YEAR, INDEX_RANGE, RESISTANCE, YEAR_AXES
from xlrel.templates.kit import PROBABILITY, SCIENTIFIC, Chart, Line, Page, Template, readable, up_to

_CHART_STEPS = 3


def measurement(book: Template, page: Page) -> None:
    page.verdict(
        f'=IF(measured_beta>=target_beta,"With the measurement, the tie meets its target","NOT MET with the '
        f'measurement")&{_index("measured")}',
        "measured_beta>=target_beta",
        "measured_verdict",
    )
    page.section("Inputs")
    page.input("Thickness measured today", "t_m", "reading_mm", 10.9, "mm", up_to(200), "At the thinnest section")
    page.input(
        "Standard deviation of its error", "σ", "reading_sd_mm", 0.15, "mm", up_to(10), "Gauge, and a rough surface"
    )
    page.step(
        "Thickness in the code check", "t_r", "expected_mm", "=left_mm", "0.00", "mm", "", "From the sheet Member"
    )
    _evidence(
        page,
        "measured",
        "1. The evidence: the thickness today, mm",
        ("t - rate*age", '="="', "=reading_mm", "=reading_sd_mm"),
    )
    _results(book, page, "measured", "2.", "After the measurement")
    page.note("The reading narrows the rate of loss, which is taken to go on. If the exposure changes, measure again.")
    book.signatures(page)


def proof_load(book: Template, page: Page) -> None:
    page.verdict(
        '=IF(proved_beta<target_beta,"NOT MET with the proof load",IF(break_pf>allowed_break_pf,"NOT MET: the test is '
        f'too risky. If it is carried","If the proof load is carried, the tie meets its target"))&{_index("proved")}&'
        f'" The test itself breaks the tie with a probability of "&{readable("break_pf")}&"."',
        "AND(proved_beta>=target_beta,break_pf<=allowed_break_pf)",
        "proved_verdict",
    )
    page.section("Inputs")
    page.input("Proof load", "P", "proof_kn", 200, "kN", up_to(10_000), "On top of the permanent force")
    page.input(
        "Accepted chance that the test breaks it",
        "[p_P]",
        "allowed_break_pf",
        0.05,
        "",
        PROBABILITY,
        "The owner's decision",
    )
    page.step("Proof load over the variable force", "", "proof_ratio", "=proof_kn/variable_kn", "0.00", note="P / Q_k")
    page.section("1. The risk of the test")
    spare = f"{RESISTANCE('age')}/kE - G"
    test = f'=REL_ANALYZE("{spare} - "&FIXED(proof_kn,6,TRUE),variables,"{{}}")'.format
    page.step(
        "Probability that the test breaks it",
        "p_P",
        "break_pf",
        test("pf"),
        "0.0000",
        note="P(capacity left < P)",
        key=True,
    )
    page.warnings(test("warnings"), "Warnings on the test")
    page.caution(
        "A proof load can itself break the member: prop it, and keep people clear. The results below hold only if the "
        "tie carries the load without yielding."
    )
    _evidence(page, "proved", "2. The evidence: the capacity beyond G today, kN", (spare, ">", "=proof_kn", None))
    _results(book, page, "proved", "3.", "After the proof load")
    book.signatures(page)


def _index(case: str) -> str:
    return f'": in year "&last_year&" the annual index is "&FIXED({case}_beta,2)&", against "&target_beta&"."'


def _evidence(page: Page, case: str, title: str, row: tuple[str | None, ...]) -> None:
    page.heading(title)
    page.name(f"{case}_evidence", page.area(1, 2, 4))
    page.table(("formula", "relation", "value", "sd"), [row], ("General",) * 4, (1, 2))


def _update(case: str, year: str, item: str) -> str:
    return f'=REL_UPDATE("year = "&{year}&CHAR(10)&limit_state,variables,{case}_evidence,"{item}")'


def _results(book: Template, page: Page, case: str, number: str, title: str) -> None:
    def step(label: str, symbol: str, item: str, numbers: str, note: str = "", same_as: str = "") -> None:
        formula = _update(case, "last_year", item)
        page.step(label, symbol, f"{case}_{item}", formula, numbers, note=note, key=item == "beta", same_as=same_as)

    page.section(f"{number} The last year wanted, which is the worst")
    page.step(
        "Annual index as it stands", "β_T", f"{case}_before", "=annual_beta", "0.00", note="From the sheet Member"
    )
    step("Failure probability given the evidence", "p_T", "pf", SCIENTIFIC, "Bayes' rule")
    step("Its 95 % interval, from", "", "pf_low", SCIENTIFIC)
    step("Its 95 % interval, to", "", "pf_high", SCIENTIFIC)
    step("Annual index given the evidence", "β", "beta", "0.00", "−Φ⁻¹(p_T)", f"=-NORM.S.INV({case}_pf)")
    page.warnings(_update(case, "last_year", "warnings"))
    page.note(
        "The index given the evidence is on the safe side: unlike that of the sheet Member, it takes no credit for the "
        "years survived. The measurement and the proof load are not combined."
    )
    years, after, before, target = book.data.series(
        title,
        _CHART_STEPS + 1,
        ("Year", f"=age+MAX(1,INT(further_years*{{i}}/{_CHART_STEPS}))", "0"),
        ("After", _update(case, "A#", "beta"), "0.00"),
        ("Before", INDEX_IN_YEAR, "0.00"),
        ("Target", "=target_beta", "0.0"),
    )
    lines = [
        Line(title, years, after, colour=2),
        Line("As it stands", years, before, colour=0),
        Line("JCSS target", years, target, "dashed", 1),
    ]
    page.beside(Chart("Annual index in the years to come", *YEAR_AXES, lines, "0", "0.0", y_range=INDEX_RANGE))
