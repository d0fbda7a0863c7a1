"""The Excel add-in: building it, installing it, and finding why it does not work. Only `server` imports xlwings."""
