"""The Excel add-in: building, installing, serving and diagnosing it. Only `server` and `entries` import xlwings."""
