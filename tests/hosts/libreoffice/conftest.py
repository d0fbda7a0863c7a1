"""The real LibreOffice Calc, with the extension installed by an ordinary user in a temporary profile."""

import json
import os
import select
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from support import ROOT, need

UNO_PYTHON = "/usr/bin/python3"
# Seconds after which Calc is taken to hang.
PATIENCE = 180


class Remote:
    """It has the methods of Calc in calc_driver.py."""

    def __init__(self, user, process):
        self._user, self._process = user, process

    def open(self, *arguments):
        self._user.take_files()
        self.__getattr__("open")(*arguments)

    def __getattr__(self, method):
        def call(*arguments):
            print(json.dumps([method, arguments], default=str), file=self._process.stdin, flush=True)
            assert select.select([self._process.stdout], [], [], PATIENCE)[0], "Calc does not answer"
            result, error = json.loads(self._process.stdout.readline())
            assert error is None, error
            return result

        return call


class User:
    """LibreOffice installs no extension for root, so root runs these tests as the user nobody."""

    def __init__(self, home):
        self.home, self.python = home, home / "env" / "bin" / "python"
        self.library = home / ".config" / "libreoffice" / "4" / "user" / "basic" / "Standard"
        self.path = f"/usr/bin:{os.environ['PATH']}"
        self.identity = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}

    def take_files(self):
        for path in (self.home, *self.home.iterdir(), *self.home.glob("env/lib/*/*")) if self.identity else ():
            os.chown(path, 65534, 65534)

    @contextmanager
    def started(self, *command, **streams):
        self.take_files()
        environment = {"HOME": str(self.home), "PATH": self.path, "LANG": "C.UTF-8"}
        options = {"cwd": self.home, "env": environment, "text": True, "start_new_session": True, **self.identity}
        with subprocess.Popen(command, stdout=subprocess.PIPE, **streams, **options) as process:
            try:
                yield process
            except BaseException:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
                raise

    def run(self, *command, status=0):
        with self.started(*command, stderr=subprocess.STDOUT) as process:
            output, _ = process.communicate(timeout=PATIENCE)
        assert process.returncode == status, output
        return output

    @contextmanager
    def calc(self):
        shutil.copy(Path(__file__).with_name("calc_driver.py"), self.home)
        with self.started(UNO_PYTHON, "calc_driver.py", stdin=subprocess.PIPE) as process:
            yield Remote(self, process)
            process.communicate(timeout=PATIENCE)

    def workers(self):
        command = ["pgrep", "-f", f"{self.home}.*libreoffice.worker$"]
        return list(map(int, subprocess.run(command, capture_output=True, check=False).stdout.split()))

    def xlrel(self, *arguments, status=0):
        return self.run(self.python, "-m", "xlrel", *arguments, "--libreoffice", status=status)

    def recalculated(self, *names):
        self.run("soffice", "--headless", "--convert-to", "xlsx", "--outdir", "calc", *names)


@contextmanager
def new_user():
    need(sys.platform == "linux" and shutil.which("soffice") and shutil.which("pgrep"), "LibreOffice on Linux")
    need(subprocess.run([UNO_PYTHON, "-c", "import uno"], check=False).returncode == 0, "python3-uno")
    with tempfile.TemporaryDirectory(prefix="xlrel user ") as folder:
        user = User(Path(folder))
        # An environment that this user can read: a copy of xlrel, over the libraries of the one that runs the tests.
        is_alike = Path(UNO_PYTHON).resolve().name == f"python3.{sys.version_info.minor}"
        python = UNO_PYTHON if user.identity or is_alike else sys.executable
        subprocess.run([python, "-m", "venv", "--without-pip", user.home / "env"], check=True)
        (packages,) = (user.home / "env").glob("lib/*/site-packages")
        shutil.copytree(ROOT / "xlrel", packages / "xlrel")
        (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
        user.home.chmod(0o755)
        usable = subprocess.run([user.python, "-c", "import scipy.special"], cwd="/", check=False, **user.identity)
        need(usable.returncode == 0, "libraries that an ordinary user can load")
        yield user


@pytest.fixture
def newcomer():
    with new_user() as made:
        yield made


@pytest.fixture(scope="session")
def user():
    with new_user() as made:
        made.xlrel("addin", "install")
        yield made


@pytest.fixture(scope="module")
def calc(user):
    """While it is open, that user can start no other."""
    with user.calc() as remote:
        yield remote
