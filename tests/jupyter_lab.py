"""Real JupyterLab, started by `nonparam lab` and driven in Chromium."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

import nbformat
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
LAB_OPTIONS = ["--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly"]
USUAL_PLACES = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
]


def find_browser():
    names = [os.environ.get("NONPARAM_BROWSER"), "chromium", "chromium-browser", "google-chrome", *USUAL_PLACES]
    return next((path for name in names if name and (path := shutil.which(name))), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=QUIET)
        yield browser
        browser.close()


def private_settings(home):
    """An environment in which Jupyter neither reads nor writes the user's own folders."""
    settings = home / "settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false", "checkForUpdates": false}')
    folders = ["JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    environment = os.environ | {name: str(home / name) for name in folders}
    return environment | {"JUPYTERLAB_SETTINGS_DIR": str(home / "settings"), "TMPDIR": str(home)}


def server(home, python=sys.executable):
    """`nonparam lab`, on a copy of the workbook in home/workbook."""
    return running([python, "-m", "nonparam_lib", "lab", str(home / "workbook"), *LAB_OPTIONS], home)


@contextmanager
def running(command, home, **options):
    """Yields the server's own record of its address and token, with its process. It prints to home/server.log."""
    # Two servers that start together would both take port 8888 to be free.
    with socket.create_server(("127.0.0.1", 0)) as probe:
        command = [*command, "--no-browser", f"--port={probe.getsockname()[1]}"]
    with (home / "server.log").open("w") as log:
        process = subprocess.Popen(command, env=private_settings(home), cwd=home, stdout=log, stderr=log, **options)
    try:
        yield _wait_for(process, home) | {"process": process}
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            # Jupyter can hang if it is stopped while a kernel is starting.
            process.kill()


def _wait_for(process, home):
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        if "?token=" in (home / "server.log").read_text(errors="replace"):
            with suppress(OSError, StopIteration, ValueError):
                info = json.loads(next((home / "JUPYTER_RUNTIME_DIR").glob("jpserver-*.json")).read_text())
                DIRECT.open(info["url"] + "api").close()
                return info
        time.sleep(0.2)
    raise RuntimeError((home / "server.log").read_text(errors="replace"))


class Lab:
    """One browser tab the size of a projector, with one notebook open at a time."""

    def __init__(self, browser, info):
        self.info, self.folder = info, Path(info["root_dir"])
        self.page = browser.new_page(viewport={"width": 1280, "height": 720})
        self.page.set_default_timeout(120_000)
        self.page.on("dialog", lambda dialog: dialog.accept())
        self.page.goto(f"{info['url']}?token={info['token']}")
        self.page.wait_for_selector(".jp-Notebook .jp-Cell")
        self.page.evaluate("jupyterapp.restored")
        self.landed_on = self.page.evaluate("jupyterapp.shell.currentWidget.context.path")
        self.notebook = self.page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Notebook")

    def command(self, name, **arguments):
        self.page.evaluate("async ([n, a]) => { await jupyterapp.commands.execute(n, a) }", [name, arguments])

    def open(self, name):
        self.page.evaluate(
            """async () => {
                for (const panel of [...jupyterapp.shell.widgets('main')].filter(w => w.sessionContext)) {
                    await panel.sessionContext.ready;
                    await panel.sessionContext.shutdown();
                    panel.dispose();
                }
            }"""
        )
        self.command("docmanager:open", path=name)
        self.page.wait_for_function("name => jupyterapp.shell.currentWidget?.context?.path === name", arg=name)
        self._wait_for_kernel()

    def run_new(self, name, *sources):
        """Make a notebook of these code cells, open it and run it."""
        cells = [nbformat.v4.new_code_cell(source) for source in sources]
        metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=metadata), self.folder / name)
        self.open(name)
        self.run_all()

    def _wait_for_kernel(self):
        self.page.wait_for_function(
            """() => {
                const kernel = jupyterapp.shell.currentWidget.sessionContext.session?.kernel;
                return kernel?.connectionStatus === 'connected' && kernel.status === 'idle';
            }"""
        )

    def run_all(self):
        self.command("notebook:run-all-cells")
        self._wait_for_kernel()

    def restart(self):
        self.page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.restartKernel() }")
        self._wait_for_kernel()

    def cells(self):
        return self.page.evaluate("jupyterapp.shell.currentWidget.content.model.toJSON().cells")

    def cell(self, start):
        """Scroll to the first cell whose text starts so."""
        index = next(i for i, cell in enumerate(self.cells()) if "".join(cell["source"]).startswith(start))
        self.page.evaluate(
            """async index => {
                const notebook = jupyterapp.shell.currentWidget.content;
                notebook.activeCellIndex = index;
                await notebook.scrollToItem(index, 'start');
                notebook.node.querySelector('[data-wanted]')?.removeAttribute('data-wanted');
                notebook.widgets[index].node.setAttribute('data-wanted', '');
            }""",
            index,
        )
        return self.notebook.locator("[data-wanted]")

    def type_at_end(self, start, text):
        cell = self.cell(start)
        cell.locator(".cm-line").last.click()
        self.page.keyboard.press("End")
        self.page.keyboard.insert_text(text)
        self.page.keyboard.press("Escape")
        return cell


def control(scope, label):
    exact = scope.page.get_by_text(label, exact=True).and_(scope.page.locator("label"))
    return scope.locator(".widget-inline-hbox").filter(has=exact)


def slide(scope, label, value):
    readout = control(scope, label).locator(".widget-readout")
    readout.fill(str(value))
    readout.press("Enter")


def choose(scope, label, words):
    control(scope, label).locator("select").select_option(label=words)


def upload(scope, name, content):
    with scope.page.expect_file_chooser() as chooser:
        scope.get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def enter(scope, label, text):
    box = control(scope, label).locator("input")
    box.fill(text)
    box.press("Enter")
