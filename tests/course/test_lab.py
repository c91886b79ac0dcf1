"""What a student sees in the terminal, and what the server does on saving. No browser is needed."""

import json
import os
import re
import signal
import subprocess
import sys
import urllib.request
from pathlib import Path

import nbformat
import pytest
from jupyter_lab import DIRECT, private_settings, running

from nonparam_lib import explore
from nonparam_lib.course import kernel_check
from nonparam_lib.display.stills import WIDGET_VIEW

LAB = [sys.executable, "-m", "nonparam_lib", "lab"]
SITE_CONFIGURATION = """
def stamp(model, **_):
    model["content"]["metadata"]["stamped"] = True
c.FileContentsManager.pre_save_hook = stamp
"""


@pytest.mark.slow
def test_a_few_lines_and_the_address_and_a_sites_own_hook_still_runs(tmp_path):
    (tmp_path / "JUPYTER_CONFIG_DIR").mkdir()
    (tmp_path / "JUPYTER_CONFIG_DIR/jupyter_server_config.py").write_text(SITE_CONFIGURATION)
    output = nbformat.v4.new_output("display_data", explore.which_test()._repr_mimebundle_())
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("", outputs=[output])])
    with running([*LAB, str(tmp_path / "mine")], tmp_path) as info:
        body = json.dumps({"type": "notebook", "content": notebook}).encode()
        DIRECT.open(
            urllib.request.Request(f"{info['url']}api/contents/a.ipynb?token={info['token']}", body, method="PUT")
        )
    saved = nbformat.read(tmp_path / "mine/a.ipynb", 4)
    assert saved.metadata.stamped and WIDGET_VIEW in output.data and WIDGET_VIEW not in saved.cells[0].outputs[0].data
    seen = (tmp_path / "server.log").read_text(encoding="utf-8")
    assert f"{info['url']}?token={info['token']}" in seen and seen.endswith("JupyterLab has stopped.\n")
    assert len(seen.splitlines()) <= 8 and "ServerApp" not in seen
    assert "ServerApp" in Path(re.search("log is in (.*)", seen)[1]).read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="Sends signals as a POSIX terminal does.")
@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP"])
def test_ctrl_c_or_closing_the_terminal_stops_the_server_tidily(tmp_path, name):
    number = getattr(signal, name)
    # The tests may themselves be running in the background, where these signals are ignored.
    as_in_a_terminal = {"start_new_session": True, "preexec_fn": lambda: signal.signal(number, signal.SIG_DFL)}
    with running([*LAB, str(tmp_path / "mine")], tmp_path, **as_in_a_terminal) as info:
        os.killpg(info["process"].pid, number)
        assert info["process"].wait(60) == 0
    assert (tmp_path / "server.log").read_text(encoding="utf-8").endswith("JupyterLab has stopped.\n")
    assert not list(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*"))


@pytest.mark.slow
@pytest.mark.parametrize("quiet", [True, False])
def test_a_server_that_cannot_start_says_why(tmp_path, quiet):
    command = [*LAB, tmp_path / "mine", "--port=many", *["--show-log"] * (not quiet)]
    lab = subprocess.run(command, env=private_settings(tmp_path), capture_output=True, text=True, errors="replace")
    assert lab.returncode == 1 and ("could not start" in lab.stdout) == quiet
    assert "'many'" in (lab.stdout if quiet else lab.stderr)


@pytest.mark.slow
def test_the_kernel_check_fails_when_the_kernel_finds_the_wrong_library(tmp_path, monkeypatch):
    assert kernel_check.problem() == ""
    (tmp_path / "nonparam_lib.py").touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    assert kernel_check.problem().startswith("ImportError: cannot import name 'datasets'")


@pytest.mark.skipif(os.name != "posix", reason="Sends signals as a POSIX terminal does.")
def test_a_server_that_will_not_stop_is_ended():
    hung = "import signal, time; signal.signal(15, signal.SIG_IGN); print(flush=True); time.sleep(60)"
    script = f"""
import signal, subprocess, sys
from nonparam_lib.course import lab
lab.SECONDS_TO_STOP = 0
server = subprocess.Popen([sys.executable, "-c", {hung!r}], stdout=subprocess.PIPE)
server.stdout.readline()
with lab._stopped_with_us(server):
    signal.raise_signal(signal.SIGTERM)
    print(server.wait())
"""
    assert int(subprocess.check_output([sys.executable, "-c", script])) == -signal.SIGKILL
