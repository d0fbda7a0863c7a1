"""The sheet that finds partial factors from the design points of two load cases."""

from xlrel.templates.kit import Chart, Line, Page, Template, between, up_to

#: The cases of Turkstra's rule: a header, and the suffix of their names.
CASES = (("Q1 leads", "_one"), ("Q2 leads", "_two"))
ONE_CASE = (("Value", ""),)
#: The rows of a case's table of variables start with these.
NAMES = ("R", "G", "Q1", "Q2")
# The factors are made to hit the target, so it is met to two places.
_MET = "lowest_beta>=target_beta-0.005"
_SHOWN = (
    ("φ", "phi"),
    ("γG", "gamma_g"),
    ("γQ1", "gamma_one"),
    ("γQ2", "gamma_two"),
    ("ψQ1", "psi_one"),
    ("ψQ2", "psi_two"),
)


def write(book: Template, page: Page) -> None:
    listed = '&", "&'.join(f'"{symbol} = "&FIXED({name},2)' for symbol, name in _SHOWN)
    page.verdict(
        f'=IF({_MET},"","NOT MET: ")&{listed}&" give an index of "&FIXED(lowest_beta,2)&" by FORM, against "&'
        'target_beta&". Simulation gives "&FIXED(simulated_beta,2)&"."',
        _MET,
        "verdict",
    )
    _inputs(page)
    _characteristic_values(page)
    _cases(page)
    _design_points(page)
    _factors(page)
    page.beside(_chart(book))
    book.signatures(page)


def _inputs(page: Page) -> None:
    page.section("Inputs: each variable has a mean of 1")
    page.input("Target index for one year", "[β]", "target_beta", 4.3, "", between(2, 6))
    page.input("Resistance: coefficient of variation", "V_R", "cov_r", 0.15, "", up_to(0.5), "Lognormal")
    page.input("Permanent load: the same", "V_G", "cov_g", 0.1, "", up_to(0.3), "Normal")
    page.input("First variable load: the same", "V_Q1", "cov_one", 0.2, "", up_to(1), "Gumbel, a year's maximum")
    page.input("Second variable load: the same", "V_Q2", "cov_two", 0.4, "", up_to(1), "Gumbel, a year's maximum")
    page.input("Effect of G", "c_G", "effect_g", 0.4, "", up_to(100))
    page.input("Effect of Q1", "c_1", "effect_one", 0.6, "", up_to(100))
    page.input("Effect of Q2", "c_2", "effect_two", 0.3, "", up_to(100))
    lasts = "The longer of the two loads' durations"
    page.input("Time for which the loads act together", "τ", "together", 0.5, "years", between(0.001, 1), lasts)
    page.input("Fractile of the characteristic resistance", "", "fractile_r", 0.05, "", between(0.001, 0.5))
    page.input("Fractile of a characteristic variable load", "", "fractile_q", 0.98, "", between(0.5, 0.9999))


def _characteristic_values(page: Page) -> None:
    page.section("1. Characteristic values")
    page.step("Resistance", "R_k", "char_r", '=REL_INV(fractile_r,"lognormal",1,cov_r)', "0.000")
    page.step("Permanent load", "G_k", "char_g", '=REL_INV(0.5,"normal",1,cov_g)', "0.000", note="The 50 % fractile")
    for number, (_, case) in enumerate(CASES, 1):
        page.step(
            f"Variable load {number}",
            f"Q_{number}k",
            f"char{case}",
            f'=REL_INV(fractile_q,"gumbel",1,cov{case})',
            "0.000",
            same_as=f"=1-cov{case}*SQRT(6)/PI()*(0.577215664902+LN(-LN(fractile_q)))",
        )


def _cases(page: Page) -> None:
    page.heading("2. Turkstra's rule: each variable load leads in turn")
    page.note(
        "The leading load has its maximum of the year. Its companion has its maximum of the time τ only: the yearly "
        "distribution to the power τ, which the column maxima_of gives."
    )
    for title, case in CASES:
        spans = [1 if case == own else "=together" for _, own in CASES]
        rows = [
            ("Resistance", "R", "lognormal", 1, "=cov_r", None),
            ("Permanent load", "G", "normal", 1, "=cov_g", None),
            *(
                ("Leading load" if span == 1 else "Its companion", name, "gumbel", 1, f"=cov{own}", span)
                for name, span, (_, own) in zip(NAMES[2:], spans, CASES, strict=True)
            ),
            ("Size of the member: a first guess", "z", "constant", 3, None, None),
        ]
        page.name(f"variables{case}", page.area(1, len(rows) + 1, 6))
        page.table((title, "name", "distribution", "mean", "cov", "maxima_of"), rows, ("General",) * 6, (1, 2, 3))
    page.name("limit_state", page.area(2))
    page.line("Margin", '="z*R - ("&effect_g&"*G + "&effect_one&"*Q1 + "&effect_two&"*Q2)"')


def form_at(size: str, case: str, item: str) -> str:
    """FORM's item for a member of this size, whatever the table's own z."""
    return f'REL_FORM(SUBSTITUTE(limit_state,"z",FIXED({size},9,TRUE)),variables{case},"{item}")'


def _design_points(page: Page) -> None:
    step, page.cases = page.step, CASES
    page.section("3. The member that just meets the target, and its design point")
    size = '=REL_DESIGN(limit_state,variables§,"z",target_beta,,"form")'
    balance = "=(effect_g*design_g§+effect_one*design_first§+effect_two*design_second§)/design_r§"
    step("Size", "z", "size", size, "0.000", "", "", "By FORM", key=True)
    for row, (name, key) in enumerate(zip(NAMES, ("r", "g", "first", "second"), strict=True), 1):
        value = f"=INDEX({form_at('size§', '§', 'design_value')},{row})"
        step(f"Design value of {name}", f"{name}*", f"design_{key}", value, "0.000")
    step("Size from the design values", "z", "balance", balance, "0.000", "", "", "The margin is 0 there")
    page.cases = ONE_CASE


def _factors(page: Page) -> None:
    step = page.step
    page.section("4. The factors")
    step(
        "On the resistance",
        "φ",
        "phi",
        "=MIN(design_r_one,design_r_two)/char_r",
        "0.000",
        "",
        "(1)",
        "R* / R_k, the lower",
        key=True,
    )
    step(
        "On the permanent load",
        "γ_G",
        "gamma_g",
        "=MAX(design_g_one,design_g_two)/char_g",
        "0.000",
        "",
        "(2)",
        "G* / G_k, the higher",
        key=True,
    )
    loads = (("Q1", "first", "_one", "_two"), ("Q2", "second", "_two", "_one"))
    for name, key, own, _ in loads:
        formula = f"=design_{key}{own}/char{own}"
        step(
            f"On {name}", f"γ_{name}", f"gamma{own}", formula, "0.000", "", "(3)", "Q* / Q_k, where it leads", key=True
        )
    for name, key, own, other in loads:
        formula = f"=design_{key}{other}/design_{key}{own}"
        step(
            f"Combination factor of {name}",
            f"ψ_{name}",
            f"psi{own}",
            formula,
            "0.000",
            "",
            "(4)",
            "Q* as companion / Q* leading",
            key=True,
        )

    page.section("5. A member that is designed with them")
    step(
        "Size",
        "z",
        "designed_size",
        f"={designed_size('', '1')}",
        "0.000",
        "",
        "(5)",
        "z φ R_k = the larger design load",
    )
    lowest = ",".join(form_at("designed_size", case, "beta") for _, case in CASES)
    step("Its index, in the worse case", "β", "lowest_beta", f"=MIN({lowest})", "0.000", note="By FORM", key=True)
    simulated = 'REL_ANALYZE(SUBSTITUTE(limit_state,"z",FIXED(designed_size,9,TRUE)),variables{},"{}")'.format
    lowest = ",".join(simulated(case, "beta") for _, case in CASES)
    step("The same by simulation", "β", "simulated_beta", f"=MIN({lowest})", "0.00", note="Shows the error of FORM")
    page.warnings("=" + "&".join(simulated(case, "warnings") for _, case in CASES))
    page.note(
        "The source calibrates by FORM, and so does this sheet. Turkstra's rule takes the worse case and not both "
        "together, so it errs a little on the unsafe side. The factors suit this share of variable load only: see the "
        "sheet Factors."
    )


def designed_size(factor_set: str, scale: str) -> str:
    """The z that a set of factors asks for, with the variable loads scaled. The set is the prefix of their names."""
    first, second = (f"{factor_set}gamma{case}*effect{case}*char{case}" for _, case in CASES)
    variable = f"MAX({first}+{factor_set}psi_two*{second},{factor_set}psi_one*{first}+{second})"
    return f"({factor_set}gamma_g*effect_g*char_g+{scale}*{variable})/({factor_set}phi*char_r)"


def _chart(book: Template) -> Chart:
    book.data.heading("The importance of the variables")
    rows = [(name, f"=INDEX({form_at('size_one', '_one', 'importance')},{row})") for row, name in enumerate(NAMES, 1)]
    names, shares = book.data.table(("Variable", "Importance"), rows, ("General", "0%"))
    lines = [Line("Importance", names, shares, "bars")]
    return Chart(
        "Importance of the variables where Q1 leads", "Variable", "Share of the uncertainty", lines, y_format="0%"
    )
