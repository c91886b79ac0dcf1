"""On the systems that students have, everything can be installed without a compiler."""

import re

import pytest
from environments import DEPENDENCIES, uv

PLATFORMS = {
    "Windows": "x86_64-pc-windows-msvc",
    "Windows on ARM": "aarch64-pc-windows-msvc",
    "Intel Mac": "x86_64-apple-darwin",
    "Apple silicon": "aarch64-apple-darwin",
    "Linux on ARM": "aarch64-manylinux_2_28",
}
# PyYAML has no wheel for Python 3.11 on Windows on ARM. There start.py falls back on building it.
SYSTEMS = [(name, f"3.{minor}") for name in PLATFORMS for minor in range(11 + (name == "Windows on ARM"), 16)]


def resolved(platform, python, *options):
    target = ["--python-platform", PLATFORMS[platform], "--python-version", python]
    pins = uv("pip", "compile", "-", *target, *options, input="\n".join(DEPENDENCIES))
    return set(re.findall(r"^([\w-]+)==", pins, re.MULTILINE))


@pytest.mark.parametrize(("platform", "python"), SYSTEMS)
def test_there_are_wheels_of_everything(platform, python):
    packages = resolved(platform, python, "--only-binary=:all:")
    assert {"jupyterlab", "scipy", "pagefind-bin"} <= packages
    assert ("python-calamine" in packages) == ((platform, python) != ("Windows on ARM", "3.15"))


@pytest.mark.parametrize("platform", ["Intel Mac", "Windows on ARM"])
def test_a_plain_pip_install_does_not_meet_turbohtml(platform):
    packages = resolved(platform, "3.13")
    assert "nbconvert" in packages and "turbohtml" not in packages
