"""The paper's printed values, for the Checks sheet."""

from xlrel.templates.kit import (
    Template,
)


def check_ring(book: Template) -> None:
    check, section = book.check, '=SILO_SECTION(200,75,2.5,150,"{}")/10^{}'.format
    ring = 'SILO_RING_CHECK(65,0.3,2500,200,75,2.5,150,450,0.08,"{}")'.format
    weak = "The paper rounds ψ_Jy = 0.0428 to 0.04."
    check("Ring: area, cm²", "10", section("area_mm2", 2))
    check("Ring: J_x, cm⁴", "640", section("jx_mm4", 4), "The paper rounds ψ_Jx = 0.319 to 0.32.", right="638.0")
    check("Ring: J_y, cm⁴", "80", section("jy_mm4", 4), weak, right="85.69")
    check("Ring: slenderness", "88", "=" + ring("slenderness"), weak, right="85.4")
    check(
        "Ring: mean critical factor",
        "0.4",
        "=" + ring("mean_factor"),
        "A slenderness of 88 gives 0.404, which the paper rounds and carries on with.",
        right="0.380",
    )
    check("Ring: mean critical factor at λ = 88", "0.4", "=65000/(1000*SILO_PHI(88,450)*450)")
    check(
        "Ring: y at m_K = 0.4",
        "6.627",
        '=-LN(-LN(1-REL_GUMBEL_PF(1,0.08,0.4,0.12,"approx")))',
        "The closed form gives 6.631 with the paper's own coefficients.",
        right="6.631",
    )
    check(
        "Ring: closed form at m_K = 0.4",
        "0.99868",
        '=1-REL_GUMBEL_PF(1,0.08,0.4,0.12,"approx")',
        "The exact value there is 0.99867.",
    )
    check("Ring: reliability", "0.99868", "=" + ring("reliability"), "It follows from m_K = 0.4.", right="0.99920")


def check_snow_and_rib(book: Template) -> None:
    check, forces = book.check, '=SILO_RIB_FORCES(5500,400,30,12,1000,"{}")'.format
    snow, published = 'SILO_SNOW(20,"{}")'.format, '=SILO_MAXIMA(200,1.8,1.251,4.445,"{}")'.format
    root = "The paper takes the middle root of eq. (35)."
    check("Snow: level γ", "1.251", "=" + snow("level"), root, right="2.673")
    check("Snow: intensity λ", "4.445", "=" + snow("intensity"), root + " There eq. (36) gives −4.02.", right="8.377")
    for label, item, printed, right in (
        ("location, Pa", "location_pa", "650", "1162"),
        ("sd, Pa", "sd_pa", "104", "55.1"),
        ("mean, Pa", "mean_pa", "697", "1187"),
        ("coefficient of variation", "cov", "0.15", "0.046"),
    ):
        check(f"Snow: {label}", printed, "=" + snow(item), root, right=right)
        check(f"Snow: {label}, from the printed γ and λ", printed, published(item))
    check("Rib: length, mm", "2944", forces("length_mm"))
    check("Rib: compression per kPa, kN", "1.62", forces("axial_kn"))
    check("Rib: moment per kPa, kN·m", "0.737", forces("moment_knm"), "The paper rounds Δ and f.", right="0.739")
    check(
        "Rib: allowed m_K",
        "0.56",
        f"=SILO_MEAN_FACTOR(0.001,{snow('cov')})",
        "It follows from V = 0.15 and the closed form; the exact value there is 0.546.",
        right="0.720",
    )
    check("Rib: allowed m_K, closed form at V = 0.15", "0.56", '=SILO_MEAN_FACTOR(0.001,0.15,0.08,"approx")')
    box = "The printed value is that of a closed box, not of the plain channel named."
    check("Rib: ψ_A", "2.5", '=SILO_SECTION(100,25,1,100,"area_mm2")/100', box, right="1.5")
    check("Rib: ψ_Jx", "0.292", '=SILO_SECTION(100,25,1,100,"jx_mm4")/100^3', box, right="0.208")
    check("Rib: bending term, cm", "428", "=22.7*2.5/0.292", "428 does not follow from eq. (33).", right="194")
    check("Rib: first coefficient of the sizing equation", "5.6", "=0.56*450*2.5/(1.62*697)*10")
    check(
        "Rib: height from 1 + 428/h = 5.6 h t, mm",
        "62",
        "=10*(1+SQRT(1+4*428*5.6*2))/(2*5.6*2)",
        "With h in cm and t = 2 mm.",
    )
    check(
        "Rib: height from its rounded solution, mm",
        "70",
        "=10*0.1*(1+SQRT(1+9587*2))/2",
        "The paper rounds 1/11.2 up to 0.1.",
    )
    mean = snow("mean_pa")
    loads = ",".join(f'SILO_RIB_FORCES(5500,400,30,12,{mean},"{item}")' for item in ("axial_kn", "moment_knm"))
    check(
        "Rib: height needed at t = 2 mm",
        "62",
        f"=SILO_RIB_HEIGHT({loads},{snow('cov')},2,450)",
        "The wrong root, the box section and the term 428 together.",
        right="58.0",
    )
    check(
        "Rib: height from the paper's own inputs, mm",
        "62",
        '=SILO_RIB_HEIGHT(1.62*0.697,0.737*0.697,0.15,2,450,0.001,0.25,0,0.08,"approx")',
        "With 194 in place of 428.",
        right="42.2",
    )
