"""What runs inside LibreOffice, on its own Python. It imports nothing of xlrel, and holds no mathematics."""
