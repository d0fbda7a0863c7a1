"""Reading a workbook from an .xlsx file, and writing fresh values back into it."""
