"""Installed outside the checkout, `rmab app` serves the same dashboard."""

import subprocess
import sys
import sysconfig
import venv

import pytest
from playwright.sync_api import expect

from benchmarks.browser import serving
from tests.helpers import ROOT

pytestmark = pytest.mark.install


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_dashboard(tab, tmp_path, source):
    # The dependencies are borrowed from this environment, which saves minutes.
    venv.create(home := tmp_path / "venv")
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    pip = [sys.executable, "-m", "pip", "--quiet"]
    wanted = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", "--no-deps", "-w", tmp_path, ROOT], check=True)
        (wanted,) = tmp_path.glob("rmab-*.whl")
    into = ["--python", home / "bin" / "python"]
    subprocess.run([*pip, *into, "install", "--no-deps", "--ignore-installed", wanted], check=True)
    assert (packages / "rmab" / "dashboard" / ".streamlit" / "config.toml").exists()
    assert (packages / "rmab" / "report" / "report.html").exists()

    with serving([home / "bin" / "rmab", "app"]) as server:
        page = tab(f"{server.url}/Indices")
        expect(page.get_by_text("same order as OPT")).to_be_visible()
        page.get_by_role("link", name="Compare").click()
        expect(page.locator(".diagonal .dot").first).to_be_attached()
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
