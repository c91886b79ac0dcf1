"""start.py: its decisions with stand-ins, then real venv and pip on tiny local packages. .ci/run does it in full."""

import ast
import importlib.util
import io
import os
import shutil
import socket
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def load(checkout):
    checkout.mkdir()
    for name in ("start.py", "pyproject.toml"):
        shutil.copy(ROOT / name, checkout)
    specification = importlib.util.spec_from_file_location("start", checkout / "start.py")
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    return module


@pytest.fixture
def start(tmp_path, monkeypatch):
    monkeypatch.setenv("NONPARAM_HOME", str(tmp_path / "data"))
    module = load(tmp_path / "checkout")
    module.log, module.outcomes = [], {"pip": lambda: "", "kernel": lambda: ""}

    def create(folder, clear, **options):
        assert clear
        module.log.append("create")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "pyvenv.cfg").touch()

    def attempt(arguments):
        step = "pip" if "pip" in arguments else "kernel"
        module.log.append(step + " with pytest" * any(word.startswith("pytest") for word in arguments))
        return module.outcomes[step]()

    monkeypatch.setattr(module.venv, "create", create)
    module.attempt, module.site_packages = attempt, lambda: module.ENVIRONMENT
    module.run = lambda arguments, folder=None: module.log.append(arguments[1:]) or 0
    return module


INSTALLING = ["create", "pip", "kernel"]


def test_the_second_start_installs_nothing_and_neither_writes_in_the_checkout(start):
    lab = ["nonparam_lib", "lab", str(start.ROOT / "my-workbook")]
    assert [start.main([]), start.main(["--no-browser"]), start.main(["key", "s1"])] == [0, 0, 0]
    assert start.log == [*INSTALLING, lab, [*lab, "--no-browser"], ["nonparam_lib", "key", "s1"]]
    assert {path.name for path in start.ROOT.iterdir()} <= {"start.py", "pyproject.toml", "__pycache__"}


def test_tests_add_their_tools_once(start):
    for arguments in ([], ["test"], ["test", "-x"]):
        start.main(arguments)
    assert start.log[4:] == ["pip with pytest", "kernel", ["pytest", "-n", "2"], ["pytest", "-n", "2", "-x"]]


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.parametrize("step", ["pip", "kernel"])
@pytest.mark.parametrize(("outcome", "stop"), [(lambda: "failed", SystemExit), (interrupt, KeyboardInterrupt)])
def test_an_unfinished_install_is_started_again(start, step, outcome, stop):
    start.install("")
    start.outcomes[step] = outcome
    with pytest.raises(stop):
        start.install("test")
    start.outcomes[step], start.log[:] = lambda: "", []
    start.install("")
    assert start.log == INSTALLING


def test_new_requirements_are_installed(start):
    start.install("")
    (start.ROOT / "pyproject.toml").write_text('[project]\ndependencies = ["pytest"]')
    start.install("")
    assert start.log == [*INSTALLING, "create", "pip with pytest", "kernel"]


def test_remove_deletes_environments_and_nothing_else(start, tmp_path, capsys):
    start.install("")
    folders = {"moved": tmp_path / "gone", "in use": tmp_path}
    for name, owner in folders.items():
        (shutil.copytree(start.ENVIRONMENT, start.DATA / name) / start.OWNER.name).write_bytes(os.fsencode(owner))
    shutil.copytree(start.ENVIRONMENT, start.FORMER_ENVIRONMENT)
    for folder in (start.ROOT / "my-workbook", start.DATA / "unrelated"):
        folder.mkdir()
    assert start.main(["remove", "--help"]) == 0 and start.ENVIRONMENT.exists()
    assert start.main(["remove"]) == 0 and capsys.readouterr().out.count("Removed") == 3
    assert sorted(path.name for path in start.DATA.iterdir()) == ["in use", "unrelated"]
    assert (start.ROOT / "my-workbook").exists() and not start.FORMER_ENVIRONMENT.exists()


@pytest.mark.parametrize(
    ("system", "settings", "python", "expected"),
    [
        ("win32", {"LOCALAPPDATA": "/local", "APPDATA": "/roaming"}, "Python313", "/local/nonparam"),
        ("win32", {}, "Python313", "/me/AppData/Local/nonparam"),
        ("win32", {"LOCALAPPDATA": "/local"}, "WindowsApps/PythonSoftwareFoundation.Python.3.13", "/me/.nonparam"),
        ("darwin", {}, "", "/me/Library/Application Support/nonparam"),
        ("linux", {"XDG_DATA_HOME": ""}, "", "/me/.local/share/nonparam"),
        ("linux", {"XDG_DATA_HOME": "/data"}, "", "/data/nonparam"),
    ],
)
def test_each_systems_local_data_folder(start, system, settings, python, expected):
    assert start.data_folder(system, settings, Path("/me"), python) == Path(expected)


@pytest.mark.parametrize(
    ("pip_says", "we_say"),
    [
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("OSError: [Errno 2] No such file\nHINT: this system does not have Windows Long Path support", "too long"),
        ("OSError: [WinError 32] The process cannot access the file", "locked"),
        ("connection broken by 'SSLError([SSL: CERTIFICATE_VERIFY_FAILED])'\nNo matching distribution", "certificate"),
        ("connection broken by 'ProxyError()'\nNo matching distribution found for numpy", "proxy"),
        (
            "connection broken by 'ReadTimeoutError'\nscipy-1.17.1.tar.gz\nsubprocess-exited-with-error",
            "here: scipy",
        ),
        ("Something new", "pip's last lines"),
    ],
)
def test_failures_that_are_only_simulated(start, pip_says, we_say):
    start.outcomes["pip"] = lambda: pip_says
    with pytest.raises(SystemExit, match=we_say) as stop:
        start.install("")
    assert "Check the connection" not in str(stop.value) and pip_says.splitlines()[-1] in str(stop.value)


def test_only_the_standard_library_and_syntax_that_old_pythons_can_refuse_politely():
    tree = ast.parse((ROOT / "start.py").read_text(encoding="utf-8"), feature_version=(3, 7))
    names = [
        n.module if isinstance(n, ast.ImportFrom) else n.names[0].name
        for n in ast.walk(tree)
        if isinstance(n, ast.Import | ast.ImportFrom)
    ]
    assert names and {name.partition(".")[0] for name in names} <= sys.stdlib_module_names


def write_wheel(folder, name, version, requires=""):
    about = f"{name}-{version}.dist-info"
    with zipfile.ZipFile(folder / f"{name}-{version}-py3-none-any.whl", "w") as wheel:
        wheel.writestr(f"{name}.py", f"version = {version}")
        wheel.writestr(f"{about}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n{requires}")
        wheel.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{about}/RECORD", "")


def write_source_that_cannot_be_built(folder, name):
    files = {
        "pyproject.toml": b'[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]',
        "backend.py": b"def get_requires_for_build_wheel(*_, **__): raise SystemExit('no compiler')",
    }
    with tarfile.open(folder / f"{name}-1.tar.gz", "w:gz") as archive:
        for file, content in files.items():
            entry = tarfile.TarInfo(f"{name}-1/{file}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    """A real environment. pip sees only a folder in which, as on an Intel Mac, the newest converter needs compiling."""
    home, packages = tmp_path_factory.mktemp("home"), tmp_path_factory.mktemp("packages")
    write_wheel(packages, "converter", 1)
    write_wheel(packages, "converter", 2, "Requires-Dist: compiled\n")
    write_source_that_cannot_be_built(packages, "compiled")
    settings = {"NONPARAM_HOME": home, "PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": 1, "PIP_FIND_LINKS": packages}
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.upper().startswith("PIP_") or "PROXY" in name.upper()]:
            patch.delenv(name)
        patch.delenv("PYTHONPATH", raising=False)
        for name, value in settings.items():
            patch.setenv(name, str(value))
        # In cp1252, the UTF-8 of É is misread and that of Ł cannot be read at all.
        module = load(home / "Étude Łódź's")
        module.create_environment()
        yield module


def in_environment(real, *arguments):
    return subprocess.run([real.PYTHON, *arguments], cwd=real.DATA, capture_output=True, text=True).stdout.strip()


@pytest.mark.slow
def test_an_older_wheel_is_preferred_to_compiling(real):
    assert "no compiler" in real.attempt(["-m", "pip", "install", "--prefer-binary", "converter"])
    real.install_packages(["converter"])
    assert in_environment(real, "-c", "import converter; print(converter.version)") == "1"


@pytest.mark.slow
@pytest.mark.parametrize(("wanted", "we_say"), [("compiled", "built here: compiled"), ("converter>5", ": converter")])
def test_a_package_that_cannot_be_had_is_named(real, wanted, we_say):
    with pytest.raises(SystemExit, match=we_say) as stop:
        real.install_packages([wanted])
    assert "connection" not in str(stop.value)


@pytest.mark.slow
def test_the_connection_is_blamed_when_it_is_at_fault(real, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        monkeypatch.setenv("PIP_RETRIES", "1")
        monkeypatch.delenv("PIP_NO_INDEX")
        with pytest.raises(SystemExit, match="Check the connection"):
            real.install_packages(["absent"])


@pytest.mark.slow
def test_the_library_is_found_with_no_pth_file_and_a_broken_one_is_reported(real):
    library = real.ROOT / "nonparam_lib"
    (library / "course").mkdir(parents=True)
    files = {"__init__": "from . import datasets", "datasets": "n = 7", "course/kernel_check": "exit('ImportError: x')"}
    for name, code in files.items():
        (library / f"{name}.py").write_text(code)
    real.STAMP.write_text(real.fingerprint())
    real.install("")
    # With -S, Python reads no .pth file, as when they are all hidden.
    code = "import sys; sys.path.append(sys.argv[1]); from nonparam_lib import datasets; print(datasets.n)"
    assert in_environment(real, "-S", "-c", code, real.site_packages()) == "7"
    assert all(path.read_bytes().isascii() for path in real.site_packages().glob("*.pth"))
    shutil.rmtree(real.site_packages() / "nonparam_lib")
    real.install("")
    assert in_environment(real, "-c", "import nonparam_lib; print(nonparam_lib.datasets.n)") == "7"
    with pytest.raises(SystemExit, match=r"ImportError: x\n.*a notebook cannot load the library"):
        real.check_kernel()
