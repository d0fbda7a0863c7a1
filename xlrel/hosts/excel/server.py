"""The one Python process behind the add-in: xlwings' COM server. Its first argument is the class id, or --check."""

import atexit
import sys

from xlrel.hosts.diagnosis import load_libraries


def main(argument: str) -> None:
    import xlwings

    if sys.platform == "win32":
        from xlwings import _xlwindows

        # On exit xlwings would kill every Excel process that has no workbook window.
        atexit.unregister(_xlwindows.cleanup)
    # A broken installation must end the process now: Excel notices that at once, but would wait for a silent one.
    from xlrel import udfs

    if not isinstance(udfs.REL_PF_TO_BETA(0.001), float):  # type: ignore[attr-defined]
        sys.exit("REL_PF_TO_BETA gives no number")
    if argument == "--check":
        load_libraries()
    else:
        xlwings.serve(argument)


if __name__ == "__main__":
    main(sys.argv[1])
