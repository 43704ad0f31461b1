"""The built distribution, in a clean environment outside the checkout."""

import subprocess
import sys
import zipfile
from pathlib import Path

import psutil
import pytest

from tests.browser.driver import App, serving

PROJECT = Path(__file__).parents[2]


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, PROJECT)
    (built,) = folder.glob("*.whl")
    tops = {name.split("/")[0] for name in zipfile.ZipFile(built).namelist()}
    assert {top for top in tops if not top.endswith("dist-info")} == {"treefit_core", "treefit_app"}
    return built


def git_url(_):
    if not (PROJECT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{PROJECT.as_uri()}"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    return folder


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_command_serves_the_app_privately(browser, environment, tmp_path, source):
    pip = (sys.executable, "-m", "pip", "--python", environment / "bin" / "python")
    run(*pip, "uninstall", "--yes", "treefit-explorer")
    run(*pip, "install", "--no-compile", source(tmp_path), cwd=tmp_path)
    with serving(command=[environment / "bin" / "treefit"], cwd=tmp_path, PYTHONPATH="") as server:
        app = App(browser, server.url)
        requests = []
        app.page.on("request", lambda request: requests.append(request.url))
        assert "Valjean" in app.open("tree?data=les-miserables").names_in("tree")
        assert app.page.locator("[data-testid=stSidebarNav]").count() == 0
        assert [url for url in requests if not url.startswith((server.url, "data:", "blob:"))] == []
        process = psutil.Process(server.pid)
        assert {one.laddr.ip for one in process.net_connections() if one.status == "LISTEN"} == {
            "127.0.0.1"
        }
        assert "--browser.gatherUsageStats=false" in process.cmdline()
        assert any("site-packages" in part for part in process.cmdline())
