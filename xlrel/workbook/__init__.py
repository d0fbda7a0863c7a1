"""A workbook in memory, whoever supplied it: its cells, their recalculation, and the tracing of a result."""
