"""The shape of the project: its documents and its packaging."""

import re
import shutil
import subprocess
import sys
import sysconfig

import pytest
from support import ROOT, need, run


def test_the_function_reference_is_current():
    page = (ROOT / "docs" / "functions.md").read_text("utf-8")
    assert page == run("functions", "--markdown").output, "run: xlrel functions --markdown > docs/functions.md"


def test_links_in_the_documents():
    pages = list((ROOT / "docs").glob("*.md"))
    for page in (ROOT / "README.md", *pages):
        for target in re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page}: {target}"
    assert all(f"docs/{page.name}" in (ROOT / "README.md").read_text("utf-8") for page in pages)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(tmp_path, source):
    def do(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    copy = tmp_path / "source"
    shutil.copytree(ROOT / "xlrel", copy / "xlrel", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    if source == "git":
        need(shutil.which("git"), "git")
        for command in (
            ["init"],
            ["add", "."],
            ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "test"],
        ):
            do("git", "-C", copy, *command)
        wanted = f"git+{copy.as_uri()}"
    else:
        do(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, copy)
        (wanted,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    do(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
        "--target",
        site,
        wanted,
    )
    shutil.rmtree(copy / "xlrel")
    # Without the site module, the checkout's editable install is out of sight.
    start = (
        f"import sys; sys.path += {[str(site), sysconfig.get_path('purelib')]!r}; from xlrel.cli import main; main()"
    )
    xlrel = (sys.executable, "-I", "-S", "-c", start)
    do(*xlrel, "templates", "books")
    assert "26 of 26 checks pass" in do(*xlrel, "check", "books")
    do(*xlrel, "addin", "build", "out")
    do(*xlrel, "addin", "build", "out", "--libreoffice")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"xlrel.xlam", "xlrel.oxt"}
