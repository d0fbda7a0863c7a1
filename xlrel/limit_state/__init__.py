"""Any margin of random variables: its formula, its design points and its failure probability."""

METHODS = ("auto", "form", "sorm", "mc", "importance", "subset")
#: The coefficient of variation at which a simulation stops: its default and its bounds.
DEFAULT_TARGET_COV, MIN_TARGET_COV, MAX_TARGET_COV = 0.02, 0.0001, 0.5
#: A seed is a whole number from 0 to this, the last up to which a cell can hold every one.
MAX_SEED = 2**53 - 1
