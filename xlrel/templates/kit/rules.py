"""What an input cell accepts. A rule is enforced twice: as you type, and by the banner, which also sees Delete."""

from dataclasses import dataclass, replace

from openpyxl.worksheet.datavalidation import DataValidation

#: A date is a count of days, and these are those of 1954 to 2119. An upper limit below them keeps dates out.
DATE_SERIALS = (20_000, 80_000)
_TINY, _HUGE = 1e-100, 1e100
_LONGEST_TEXT = 8192


@dataclass(frozen=True)
class Rule:
    #: Completes "Enter ..." and "It must be ...".
    wanted: str
    #: decimal, whole, list or textLength, as in Excel's data validation.
    kind: str
    low: float = -_HUGE
    high: float = _HUGE
    #: The options of a list, or the name of the range that holds them.
    options: tuple[str, ...] | str = ()
    #: A formula that is above 0 when the cell may be blank.
    blank_when: str = ""

    def optional(self, when: str = "1") -> "Rule":
        """The cell may be blank. In a table, `when` reads the cell's row as in B#="", with + for or and * for and."""
        return replace(self, blank_when=when)

    @property
    def admits_dates(self) -> bool:
        return self.kind in ("decimal", "whole") and self.low <= DATE_SERIALS[1] and self.high >= DATE_SERIALS[0]

    def holds(self, cells: str) -> str:
        """A formula that is 1 for each of the cells that keeps the rule, and 0 or an error for the others."""
        filled = "*".join(f"({test})" for test in self._tests(cells))
        return f'(({filled}+({cells}="")*({self.blank_when}))>0)*1' if self.blank_when else f"1*{filled}"

    def _tests(self, cells: str) -> list[str]:
        if self.kind == "textLength":
            return [f"ISTEXT({cells})", f'TRIM({cells})<>""']
        if self.kind == "list":
            options = self.options if isinstance(self.options, str) else '{"' + '","'.join(self.options) + '"}'
            # A number that is pasted over the text 5.6 is the same option, also where it shows as 5,6.
            return [f'ISNUMBER(MATCH(SUBSTITUTE({cells},",","."),{options},0))']
        tests = [f"ISNUMBER({cells})"]
        if self.low > -_HUGE:
            tests.append(f"{cells}>0" if self.low == _TINY else f"{cells}>={self.low:G}")
        if self.high < _HUGE:
            tests.append(f"{cells}<={self.high:G}")
        if self.kind == "whole":
            tests.append(f"{cells}=INT({cells})")
        return tests

    def validation(self) -> DataValidation:
        if self.kind == "list":
            limits = {"formula1": self.options if isinstance(self.options, str) else f'"{",".join(self.options)}"'}
        else:
            limits = {"operator": "between", "formula1": f"{self.low:G}", "formula2": f"{self.high:G}"}
        return DataValidation(
            type=self.kind,
            allow_blank=True,
            showErrorMessage=True,
            errorTitle="Input out of range",
            error=f"Enter {self.wanted}.",
            **limits,
        )


def between(low: float, high: float, kind: str = "decimal") -> Rule:
    noun = "whole number" if kind == "whole" else "number"
    return Rule(f"a {noun} from {low:g} to {high:g}", kind, low, high)


def up_to(high: float) -> Rule:
    return Rule(f"a number above 0, up to {high:g}", "decimal", _TINY, high)


def one_of(*options: object) -> Rule:
    """For a list of more than 255 characters, which Excel cannot keep in the cell, use `Template.choices`."""
    return Rule("an entry of its list", "list", options=tuple(map(str, options)))


NUMBER = Rule("a number", "decimal")
POSITIVE = Rule("a number above 0", "decimal", _TINY)
NON_NEGATIVE = Rule("a number, 0 or more", "decimal", 0)
COUNT = between(1, 10_000, "whole")
PROBABILITY = between(1e-30, 0.5)
TEXT = Rule("text", "textLength", 0, _LONGEST_TEXT)
#: Not an input: a description that the user may reword or delete, and that no result depends on.
REMARK = Rule("anything", "remark")
