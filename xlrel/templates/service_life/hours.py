"""Hours, as both sheets take and show them."""

from xlrel.templates.kit import readable, up_to

HOURS = up_to(1e9)
HOURS_SHOWN = "[<0.1]0.00E+00;[<1000000000]#,##0.0;0.00E+00"


def duration(hours: str) -> str:
    """A formula for the text of a time, with its unit."""
    return f'IF({hours}<1,{readable(f"{hours}*3600")}&" seconds",{readable(hours)}&" hours")'
