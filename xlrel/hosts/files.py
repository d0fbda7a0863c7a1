"""Files that a command reads and writes."""

import errno
import os
import stat
from pathlib import Path

from xlrel.errors import FileError

_REMEDIES = {
    errno.ENOSPC: "the disk is full; free some space or choose another folder",
    errno.ENOENT: "its folder does not exist; create it or choose another",
    errno.EACCES: "it is locked or protected; close it in Excel or choose another name",
    errno.EPERM: "it is locked or protected; close it in Excel or choose another name",
    errno.EROFS: "the disk is read-only; choose another folder",
}


def write_error(path: Path, error: OSError) -> FileError:
    remedy = _REMEDIES.get(error.errno or 0, f"{(error.strerror or str(error)).lower()}; choose another name or folder")
    return FileError(f"Cannot write {path}: {remedy}.")


def check_output(path: Path, source: Path | None = None) -> None:
    """Refuse an output that must not be replaced, before the work of making it."""
    try:
        if not path.exists():
            path.resolve().parent.stat()
        elif source is not None and source.exists() and path.samefile(source):
            raise FileError(f"Cannot write {path}: it is the input, which is never changed; choose another name.")
        elif not path.is_file():
            raise FileError(f"Cannot write {path}: it is not an ordinary file; give the name of a workbook.")
        elif not path.stat().st_mode & stat.S_IWUSR:
            raise FileError(f"Cannot write {path}: it is read-only; clear that or choose another name.")
    except OSError as error:
        raise write_error(path, error) from None


def write_atomically(path: Path, content: bytes) -> None:
    """Write the whole file or leave what was there, whatever interrupts it."""
    check_output(path)
    target = path.resolve()
    temporary = target.with_name(f".xlrel-{os.urandom(6).hex()}.tmp")
    try:
        try:
            with open(temporary, "xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            os.replace(temporary, target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise write_error(path, error) from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(path, error) from None
