"""Running JupyterLab for a student, who sees its address and not its log."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..reading.settings import MOST_BYTES

FIRST_LESSON = "00-start-here.ipynb"
LOG_LINES_SHOWN = 8
SECONDS_TO_STOP = 20
OLD_WIDGETS = "JupyterLab cannot show the explorers with ipywidgets 7. Run: python -m pip install --upgrade ipywidgets"


def lab_command(folder: Path, extra: Sequence[str] = ()) -> list[str]:
    # Jupyter refuses to start as root, which is the only user in many containers.
    as_root = ["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    place = [f"--ServerApp.root_dir={folder.resolve()}", f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}"]
    # An upload is one message, and past 10 MB Jupyter would drop the connection without a word.
    uploads = f"--ServerApp.tornado_settings={ {'websocket_max_message_size': 2 * MOST_BYTES} }"
    return [sys.executable, "-m", "jupyterlab", *place, uploads, *as_root, *extra]


def jupyter_settings() -> dict[str, str]:
    # A wheel installs this configuration, but a checkout may be in use without having been installed.
    configuration = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).parent / "jupyter")]
    return {
        "JUPYTER_CONFIG_PATH": os.pathsep.join(filter(None, configuration)),
        # Otherwise a "python3" kernel that the user once registered could run in place of this environment's.
        "JUPYTER_PREFER_ENV_PATH": "1",
    }


def open_lab(folder: Path, extra: Sequence[str] = (), show_log: bool = False) -> int:
    """Run JupyterLab until it is stopped, and return its exit code."""
    command, settings = lab_command(folder, extra), os.environ | jupyter_settings()
    if version("ipywidgets").startswith("7."):
        print(OLD_WIDGETS)
    if not show_log:
        return _run_quietly(command, settings, folder)
    if os.name == "posix":
        sys.stdout.flush()
        os.execve(command[0], command, settings)
    return subprocess.call(command, env=settings)


def _run_quietly(command: list[str], settings: dict[str, str], folder: Path) -> int:
    earlier = _server_records()
    # Only its owner can read a temporary file, which matters because the log holds the token.
    with tempfile.NamedTemporaryFile(prefix="nonparam-lab-", suffix=".log", delete=False) as log:
        streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
        server = subprocess.Popen(command, env=settings, start_new_session=True, **streams)
    with _stopped_with_us(server) as asked:
        print(f"Starting JupyterLab. Its log is in {log.name}", flush=True)
        address = _address(server, folder, earlier)
        if address:
            print(f"If your browser does not open, go to\n\n    {address}\n")
            print("Keep this window open while you work. To stop, save your notebooks and press Ctrl-C.", flush=True)
        code = server.wait()
    print(_ending(code, bool(address), asked.is_set(), Path(log.name).read_text(errors="replace")))
    return 0 if asked.is_set() else code


@contextmanager
def _stopped_with_us(server: subprocess.Popen[bytes]) -> Iterator[threading.Event]:
    """Ctrl-C, or closing the terminal, becomes the one signal on which Jupyter shuts its kernels down tidily."""
    asked = threading.Event()

    def stop(*_: Any) -> None:
        asked.set()
        # On Windows the console has given Ctrl-C to the server too, and terminate would kill it outright.
        if os.name == "posix":
            server.terminate()
        # Jupyter can hang if it is stopped while a kernel is starting.
        deadline = threading.Timer(SECONDS_TO_STOP, server.kill)
        deadline.daemon = True
        deadline.start()

    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    # A signal that is being ignored, as under nohup, stays so.
    former = {number: signal.signal(number, stop) for number in numbers if signal.getsignal(number) != signal.SIG_IGN}
    try:
        yield asked
    finally:
        server.terminate()
        for number, handler in former.items():
            signal.signal(number, handler)


def _server_records() -> set[bytes]:
    """What each Jupyter server has written about itself. Servers that crashed leave theirs behind."""
    from jupyter_core.paths import jupyter_runtime_dir

    records = set()
    for path in Path(jupyter_runtime_dir()).glob("jpserver-*.json"):
        with suppress(OSError):
            records.add(b"%d " % path.stat().st_mtime_ns + path.read_bytes())
    return records


def _address(server: subprocess.Popen[bytes], folder: Path, earlier: set[bytes]) -> str:
    """Wait for the server to say where it is. Empty if it stops first."""
    while server.poll() is None:
        for record in _server_records() - earlier:
            with suppress(ValueError):  # It may be half written.
                about = json.loads(record.partition(b" ")[2])
                # On Windows an environment's python.exe starts another, so the process numbers differ.
                if about["pid"] == server.pid or Path(about["root_dir"]) == folder.resolve():
                    return str(about["url"]) + (f"?token={quote(about['token'])}" if about["token"] else "")
        time.sleep(0.2)
    return ""


def _ending(code: int, started: bool, was_asked: bool, log: str) -> str:
    if code == 0 and not started and not was_asked:
        # It was asked for something like --version, and the log is the answer.
        return log.rstrip()
    if code == 0 or was_asked:
        return "JupyterLab has stopped."
    last_lines = [f"    {line}" for line in log.splitlines() if line.strip()][-LOG_LINES_SHOWN:]
    return "\n".join([f"JupyterLab {'stopped' if started else 'could not start'}. Its log ends:", *last_lines])
