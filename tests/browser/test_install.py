"""The built distribution, in a clean environment outside the checkout."""

import subprocess
import sys
import sysconfig
import zipfile
from importlib import metadata
from pathlib import Path

import psutil
import pytest
from packaging.requirements import Requirement

from tests.browser.driver import App, serving

PROJECT = Path(__file__).parents[2]
PIP = (sys.executable, "-m", "pip", "--disable-pip-version-check")
OFFLINE = ("--no-index", "--no-build-isolation")


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr


def wheel(folder):
    run(*PIP, "wheel", *OFFLINE, "--no-deps", "--wheel-dir", folder, PROJECT)
    (built,) = folder.glob("*.whl")
    tops = {name.split("/")[0] for name in zipfile.ZipFile(built).namelist()}
    assert {top for top in tops if not top.endswith("dist-info")} == {"treefit_core", "treefit_app"}
    return built


def git_url(_):
    if not (PROJECT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{PROJECT.as_uri()}"


def with_dependencies(lines):
    """The installed distributions that these requirements lead to."""
    found, pending = {}, list(map(Requirement, lines))
    while pending:
        wanted = pending.pop()
        if wanted.name not in found and (
            not wanted.marker or wanted.marker.evaluate({"extra": ""})
        ):
            found[wanted.name] = metadata.distribution(wanted.name)
            pending += map(Requirement, found[wanted.name].requires or ())
    return found.values()


@pytest.fixture
def clean_python(tmp_path):
    """Only the declared dependencies and the build tools, linked in, so that nothing downloads."""
    folder = tmp_path / "environment"
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    declared = (PROJECT / "requirements.txt").read_text().split()
    for distribution in with_dependencies([*declared, "hatchling", "hatch-requirements-txt"]):
        for top in {file.parts[0] for file in distribution.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(distribution.locate_file(top))
    return folder / "bin" / "python"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_command_serves_the_app_privately(browser, clean_python, tmp_path, source):
    run(*PIP, "--python", clean_python, "install", *OFFLINE, source(tmp_path), cwd=tmp_path)
    with serving(
        command=[clean_python.with_name("treefit")], cwd=tmp_path, PYTHONPATH=""
    ) as server:
        app = App(browser, server.url)
        requests = []
        app.page.on("request", lambda request: requests.append(request.url))
        assert "Valjean" in app.open("tree?data=les-miserables").names_in("tree")
        assert app.page.locator("[data-testid=stSidebarNav]").count() == 0
        # Usage statistics would show here.
        assert [url for url in requests if not url.startswith((server.url, "data:", "blob:"))] == []
        process = psutil.Process(server.pid)
        assert {one.laddr.ip for one in process.net_connections() if one.status == "LISTEN"} == {
            "127.0.0.1"
        }
