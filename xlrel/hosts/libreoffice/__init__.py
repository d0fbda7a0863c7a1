"""The LibreOffice Calc extension: building it, installing it, and the worker process that it talks to."""
