"""Any margin of random variables: its formula, its design points and its failure probability."""

METHODS = ("auto", "form", "sorm", "mc", "importance", "subset")
