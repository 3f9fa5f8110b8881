"""Each way to install gives a kernel that works from outside the checkout."""

import json
import os
import shutil
import sys

import pytest
from support import BIN, PATIENCE, PROGRAM, ROOT, run, succeed

ASK = """
from jupyter_client.manager import run_kernel
with run_kernel(kernel_name="yacas") as client:
    client.execute_interactive("6*7", timeout=60)
"""

ASK_FOR_TOOLS = """
import jupyterlab_widgets, pygments.lexers
from jupyter_client.kernelspec import get_kernel_spec
from jupyter_client.manager import run_kernel
with run_kernel(kernel_name="yacas") as client:
    client.control_channel.send(client.session.msg("debug_request", {"command": "debugInfo"}))
    print(get_kernel_spec("yacas").metadata["debugger"], client.get_control_msg(timeout=60)["content"]["success"])
    kinds = []
    client.execute_interactive("Interact({a,1,9}) a", output_hook=lambda message: kinds.append(message["msg_type"]))
    print("comm_open" in kinds, pygments.lexers.get_lexer_by_name("yacas").name)
"""


@pytest.fixture
def outside(tmp_path):
    """Options for a process that sees no installed kernel. Packaging does not depend on optimising, so that is off."""
    environment = os.environ | {
        "JUPYTER_DATA_DIR": str(tmp_path / "data"),
        "XDG_BIN_HOME": str(tmp_path / "bin"),
        "PYTHONPATH": "",
        "CARGO_TARGET_DIR": str(ROOT / "target/packages"),
        "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
        "CARGO_PROFILE_RELEASE_LTO": "off",
    }
    return {"cwd": tmp_path, "env": environment}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the files as they are now."""
    folder = tmp_path_factory.mktemp("repository") / "yacas-rs"
    shutil.copytree(ROOT, folder, symlinks=True, ignore=shutil.ignore_patterns("target", ".*", "corpus"))
    for command in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m all"):
        succeed("git", *command.split(), cwd=folder)
    return folder


def test_the_kernel_outlives_its_build(tmp_path, outside):
    copy = shutil.copy(PROGRAM, tmp_path)
    for _ in range(2):
        succeed(copy, "install", **outside)
    os.remove(copy)
    assert succeed(sys.executable, "-c", ASK, **outside).stdout.strip() == "42"
    for _ in range(2):
        succeed(PROGRAM, "uninstall", **outside)
    assert not (tmp_path / "data/kernels/yacas").exists()


def test_prefixes_and_options(tmp_path):
    succeed(PROGRAM, "install", "--secure", "--prefix", tmp_path / "a")
    succeed(PROGRAM, "install", "--sys-prefix", env=os.environ | {"VIRTUAL_ENV": str(tmp_path / "b")})
    first, second = (tmp_path / name / "share/jupyter/kernels/yacas" for name in "ab")
    assert json.loads((first / "kernel.json").read_text())["argv"][-1] == "--secure"
    assert (second / "logo-64x64.png").exists()


def test_the_script_runs_a_notebook(tmp_path):
    shutil.copy(ROOT / "notebooks/tour.ipynb", tmp_path)
    places = {"JUPYTER_DATA_DIR": str(tmp_path / "data"), "XDG_BIN_HOME": str(tmp_path / "bin")}
    path = {"PATH": f"{BIN}:{os.environ['PATH']}"}
    succeed(ROOT / "install.sh", "--run", "tour.ipynb", cwd=tmp_path, env=os.environ | places | path)
    assert "265252859812191058636308480000000" in (tmp_path / "tour.html").read_text()
    assert succeed(tmp_path / "bin/yacas-rs", "-i", "1+1").stdout == "2\n"


def test_the_script_says_what_is_missing(tmp_path):
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    done = run(ROOT / "install.sh", env={"PATH": str(tmp_path), "HOME": str(tmp_path)})
    assert done.returncode == 1 and "rustup.rs" in done.stderr


def test_pip(repository, tmp_path, outside):
    """pip builds a wheel from the git URL, and that wheel is installed in an environment that is never activated."""
    succeed(sys.executable, "-m", "venv", "env", **outside)
    succeed("env/bin/pip", "wheel", "--no-deps", f"git+{repository.as_uri()}", **outside)
    succeed("env/bin/pip", "install", "jupyter_client", "pygments", *tmp_path.glob("yacas_rs-*.whl"), **outside)
    assert succeed("env/bin/python", "-c", ASK, **outside).stdout.strip() == "42"
    assert succeed("env/bin/python", "-c", ASK_FOR_TOOLS, **outside).stdout.split() == ["True", "True", "True", "Yacas"]


def test_cargo(repository, outside):
    succeed("cargo", "install", "--locked", "--root", ".", "--git", repository.as_uri(), "yacas-rs", **outside)
    succeed("bin/yacas-rs", "install", **outside)
    assert succeed(sys.executable, "-c", ASK, **outside).stdout.strip() == "42"


def options_in(data):
    return json.loads((data / "kernels/yacas/kernel.json").read_text())["argv"][3:]


def test_limits_outlast_a_plain_install(tmp_path, outside):
    succeed(PROGRAM, "install", "--secure", "--memory", "300", **outside)
    assert "keeps the limits" in succeed(PROGRAM, "install", **outside).stdout
    assert options_in(tmp_path / "data") == ["--secure", "--memory=300"]
    outside["env"]["VIRTUAL_ENV"] = str(tmp_path / "env")
    succeed(PROGRAM, "install", "--sys-prefix", **outside)
    assert options_in(tmp_path / "env/share/jupyter") == ["--secure", "--memory=300"]
    succeed(PROGRAM, "install", "--no-limits", **outside)
    assert options_in(tmp_path / "data") == []


def test_limits_that_jupyter_would_pass_over_are_refused(tmp_path, outside):
    """The program lies in an environment that is not active, beside the wheel's kernelspec."""
    prefix = tmp_path / "env"
    succeed(sys.executable, "-m", "venv", "--without-pip", prefix)
    shutil.copytree(ROOT / "packaging/data", prefix, dirs_exist_ok=True)
    program = shutil.copy(PROGRAM, prefix / "bin")
    done = run(program, "install", "--secure", **outside)
    assert done.returncode == 1 and f"--prefix {prefix} --secure" in done.stderr
    assert not (tmp_path / "data").exists()

    succeed(program, "install", "--prefix", prefix, "--secure", **outside)
    succeed(program, "install", "--secure", **outside)
    outside["env"]["PYTHONPATH"] = os.pathsep.join(sys.path)
    ask = ASK.replace("6*7", 'TrapError(SystemCall(\\"true\\"), refused)')
    assert succeed(prefix / "bin/python", "-c", ask, **outside).stdout.strip() == "refused"


def test_jupyter_runs_a_script(tmp_path):
    (tmp_path / "s.ys").write_text("Echo(6*7);")
    assert "42" in succeed(BIN / "jupyter", "run", "--kernel", "yacas", "s.ys", cwd=tmp_path).stdout


def test_curve_keys_are_refused(tmp_path):
    ports = {f"{name}_port": 0 for name in ("shell", "iopub", "stdin", "control", "hb")}
    keys = {"key": "k", "curve_publickey": "p", "curve_secretkey": "s"}
    (tmp_path / "c.json").write_text(json.dumps({"transport": "tcp", "ip": "127.0.0.1"} | ports | keys))
    done = run(PROGRAM, "kernel", tmp_path / "c.json", timeout=PATIENCE)
    assert done.returncode == 1 and "cannot encrypt" in done.stderr
