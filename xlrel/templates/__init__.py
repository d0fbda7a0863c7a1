"""The builders of the template workbooks, a module each."""

from importlib import import_module
from pathlib import Path

from xlrel.errors import FileError
from xlrel.hosts.files import make_folder, write_atomically

#: Each template's file name without its ending, and what it is.
TEMPLATES = {
    "flange": "Bolted flange in torsion",
    "silo": "Steel silo: ring, snow and roof rib",
    "uniform_sums": "Composite rods and seams",
    "service_life": "Service life",
    "limit_state": "Any limit state: a steel beam",
    "assessment": "An existing member: remaining life, a measurement and a proof load",
    "calibration": "Calibration of partial factors",
    "beam_check": "An ordinary sheet for xlrel analyze",
    "test_results": "From test results or annual maxima to a variable",
    "self_test": "Self-test",
}


def build(name: str) -> bytes:
    return import_module(f"{__name__}.{name}").build().content()


def write_templates(folder: Path, replace: bool = False) -> list[str]:
    """Write them all. A file that differs may hold someone's work, and is replaced only when asked."""
    make_folder(folder)
    written, kept = [], []
    for name in TEMPLATES:
        path, content = folder / f"{name}.xlsx", build(name)
        if replace or not path.is_file():
            write_atomically(path, content)
        elif path.read_bytes() != content:
            kept.append(path.name)
        written.append(str(path))
    if kept:
        raise FileError(
            f"{folder} has its own {', '.join(kept)}, kept as it is: choose another folder, or add --force."
        )
    return written
