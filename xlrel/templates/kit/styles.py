"""The look of a calculation sheet."""

from openpyxl.styles import Border, Font, PatternFill, Side

SCIENTIFIC = "0.00E+00"
#: For a value from 0 to about 1 that must never show as 0.0000 unless it is 0.
SMALL = "[=0]0;[<0.001]0.00E+00;0.0000"
ROW_POINTS = 15
NAVY, RED, GREEN, AMBER, GREY = "1F3864", "C00000", "2E7D32", "C77700", "595959"


def font(size: int = 10, **options: object) -> Font:
    return Font(name="Arial", size=size, **options)


def fill(colour: str) -> PatternFill:
    # Conditional formats take their colour from the other end of the pattern than cells do.
    return PatternFill("solid", start_color=colour, end_color=colour)


BODY, BOLD = font(), font(bold=True)
TITLE = font(15, bold=True, color=NAVY)
SECTION = font(11, bold=True, color="FFFFFF")
VERDICT = font(11, bold=True)
NOTE = font(9, color=GREY)
INPUT = font(color="0000FF")
VOID = Font(strike=True, color="A6A6A6")
PRINTED = font(italic=True, color=GREY)

SECTION_FILL, HEADER_FILL, INPUT_FILL = fill(NAVY), fill("DDE3EE"), fill("FFF9DB")
GOOD_FILL, BAD_FILL, CAUTION_FILL = fill("DFF0D8"), fill("F8D7DA"), fill("FCE8CF")

_HAIR, _BOX = Side(style="thin", color="D9D9D9"), Side(style="thin", color="BFA94A")
FRAMED = Border(*[Side(style="thin", color="A6A6A6")] * 4)
RULED, BOXED = Border(bottom=_HAIR), Border(left=_BOX, right=_BOX, top=_BOX, bottom=_BOX)
