"""A bolted flange in torsion."""

import re
from datetime import date
from typing import Annotated, Any

from xlrel.arrays import Floats
from xlrel.cells import clean, shown
from xlrel.errors import InputError
from xlrel.functions.families.reliability import finite_beta
from xlrel.functions.machinery.argument_kinds import Item, Number
from xlrel.functions.machinery.number_text import to_number
from xlrel.functions.machinery.registry import AUTO, family
from xlrel.functions.machinery.shared_arguments import CovLoad, CovStrength, TargetPf
from xlrel.structures import flange

worksheet = family("Bolted flange")

_DATE_SERIALS = (30_000, 80_000)  # 1982 to 2119


class BoltSize(Number):
    def read(self, name: str, cell: Any) -> float:
        # A Cyrillic М looks the same as a Latin one.
        if isinstance(cell, str) and (size := re.fullmatch(r"[mм] ?([0-9].*)", clean(cell).casefold())):
            cell = size[1]
        return to_number(name, cell)


class BoltClass(Number):
    def read(self, name: str, cell: Any) -> float:
        if not isinstance(cell, date) and not _DATE_SERIALS[0] < (number := to_number(name, cell)) < _DATE_SERIALS[1]:
            return number
        raise InputError(
            f"{name} is {shown(cell)}, a date, which is what many locales make of a typed 5.6: "
            "format the cell as text and type the class again."
        )


Torque = Annotated[Floats, Number("Design torque, kN·m")]
Bolt = Annotated[Floats, BoltSize('Bolt diameter: 16 or "M16"')]
Class = Annotated[Floats, BoltClass("4.6, 4.8, 5.6, 5.8, 6.6 or 8.8, or a mean shear strength from 100 to 2000 MPa")]
Shaft = Annotated[Floats, Number("Shaft diameter; FLANGE_SHAFT rounded up to a whole millimetre if omitted")]
LoadRatio = Annotated[Floats, Number("Mean torque as a fraction of the design torque")]


@worksheet("20, 16, 5.6", 6.0)
def FLANGE_BOLTS(
    torque_knm: Torque,
    bolt_mm: Bolt,
    bolt_class: Class,
    target_pf: TargetPf = 0.001,
    shaft_mm: Shaft = AUTO,
    load_ratio: LoadRatio = 0.5,
    cov_load: CovLoad = 0.2,
    cov_strength: CovStrength = 0.1,
) -> Floats:
    """The fewest bolts with which a flange in torsion meets a target failure probability.

    It gives #NUM! if they do not fit on the bolt circle. Detailing rules, such as a least number of bolts, apply on
    top.
    """
    loading = flange.Loading(torque_knm, shaft_mm, load_ratio, cov_load, cov_strength)
    return flange.bolts_needed(loading, bolt_mm, bolt_class, target_pf)


@worksheet('20, "M16", 5.6, 6', 3.915750469)
def FLANGE_BETA(
    torque_knm: Torque,
    bolt_mm: Bolt,
    bolt_class: Class,
    bolts: Annotated[Floats, Number("Number of bolts")],
    shaft_mm: Shaft = AUTO,
    load_ratio: LoadRatio = 0.5,
    cov_load: CovLoad = 0.2,
    cov_strength: CovStrength = 0.1,
) -> Floats:
    """Reliability index of the bolts of a flange in torsion.

    It does not check that the bolts fit on the circle: FLANGE_MAX_BOLTS does.
    """
    loading = flange.Loading(torque_knm, shaft_mm, load_ratio, cov_load, cov_strength)
    return finite_beta(flange.layout_beta(loading, bolt_mm, bolt_class, bolts))


@worksheet('20, 16, 5.6, "radius_mm"', 66.0)
def FLANGE_DESIGN(
    torque_knm: Torque,
    bolt_mm: Bolt,
    bolt_class: Class,
    item: Annotated[str | None, Item(flange.Design._fields)] = None,
    target_pf: TargetPf = 0.001,
    shaft_mm: Shaft = AUTO,
    load_ratio: LoadRatio = 0.5,
    cov_load: CovLoad = 0.2,
    cov_strength: CovStrength = 0.1,
    bearing_mpa: Annotated[Floats, Number("Bearing strength of the flange")] = flange.BEARING_MPA,
) -> flange.Design:
    """A whole flange design, stepping up the metric sizes from bolt_mm until the bolts fit.

    The sizes are the first and second choice of ISO 261, up to M64. The item stress_mpa is the shear stress under
    the design torque.
    """
    loading = flange.Loading(torque_knm, shaft_mm, load_ratio, cov_load, cov_strength)
    return flange.design(loading, bolt_mm, bolt_class, target_pf, bearing_mpa)


@worksheet("20", 83.65340424)
def FLANGE_SHAFT(
    torque_knm: Torque,
    shear_mpa: Annotated[Floats, Number("Allowed shear stress of the shaft")] = flange.SHAFT_SHEAR_MPA,
) -> Floats:
    """Diameter in mm of the smallest solid shaft that carries a torque, not rounded."""
    return flange.shaft_diameter_mm(torque_knm, shear_mpa)


@worksheet("84, 16", 10.0)
def FLANGE_MAX_BOLTS(shaft_mm: Annotated[Floats, Number("Shaft diameter")], bolt_mm: Bolt) -> Floats:
    """How many bolts fit on the bolt circle, at a spacing of 2.5 diameters."""
    return flange.max_bolts(shaft_mm, bolt_mm)


@worksheet("5.6", 270.0)
def FLANGE_STRENGTH(bolt_class: Class) -> Floats:
    """Mean shear strength of a bolt class, in MPa."""
    return flange.mean_strength_mpa(bolt_class)
