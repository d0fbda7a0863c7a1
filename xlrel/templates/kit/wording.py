"""Numbers and symbols as a reader wants to see them."""

import re
from collections.abc import Iterator

from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

# After a lone letter, so that names such as REL_PF and beam_check stay as they are.
_SUBSCRIPT = re.compile(r"(?<=\b[^\W\d_])_([A-Za-z0-9]{1,4})(?![A-Za-z0-9_])")


def pieces(text: str) -> Iterator[tuple[str, bool]]:
    """The runs of a text, and whether each is a subscript: the b of d_b."""
    return ((piece, i % 2 == 1) for i, piece in enumerate(_SUBSCRIPT.split(text)) if piece)


def with_subscripts(text: str, font: Font) -> str | CellRichText:
    if not _SUBSCRIPT.search(text):
        return text
    look = {"rFont": font.name, "sz": font.sz, "b": font.b, "i": font.i, "color": font.color}
    return CellRichText(
        [TextBlock(InlineFont(vertAlign="subscript" if is_low else None, **look), run) for run, is_low in pieces(text)]
    )


def readable(number: str) -> str:
    """A formula for the text of a number of any size, to three digits or more: 10,894 and 0.0123 and 4.51E-5.

    TEXT would be shorter, but its formats depend on the language of Excel.
    """
    power = f"INT(LOG10(ABS({number})/0.9995))"  # 9.996 is to show as 10.0
    plain, scientific = f"FIXED({number},MAX(0,2-{power}))", f'FIXED(({number})/10^{power},2)&"E"&{power}'
    return f'IF({number}=0,"0",IF(AND({power}>=-3,{power}<9),{plain},{scientific}))'
