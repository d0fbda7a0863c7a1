"""Which cell styles show a number as a date or a time."""

import re
from xml.etree.ElementTree import Element

# The numbers of the built-in formats for dates and times, those of the East Asian and Thai editions included.
_BUILT_IN = frozenset((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)))
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|standard', re.IGNORECASE)


def is_date_format(code: str) -> bool:
    """A format with places for digits is a number's, even if a unit such as mm follows them unquoted."""
    first = _LITERAL.sub("", code).partition(";")[0].lower()
    return bool(re.search("[dmyhs]", first)) and not re.search("[0#?]", re.sub(r"s\]?[.,]0+", "", first))


def date_styles(styles: Element) -> frozenset[int]:
    """The indices by which cells name those styles."""
    own = {int(e.get("numFmtId", 0)): e.get("formatCode", "") for e in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = (int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return frozenset(i for i, n in enumerate(formats) if (is_date_format(own[n]) if n in own else n in _BUILT_IN))
