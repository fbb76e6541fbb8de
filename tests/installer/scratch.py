"""A scratch root to install into, and bundles to install from."""

import os
import shutil
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

HERE = Path(__file__).parent
PROJECT = HERE.parents[1]
SYSTEM_PYTHON = "/usr/bin/python3"
_STUB_PIP = """
import sys, sysconfig, zipfile
zipfile.ZipFile(sys.argv[-1]).extractall(sysconfig.get_path("purelib"))
"""
_STUB_FOLDER = """
import tomllib, types
class StoreFolder:
    def __init__(self, root):
        self.text = (root / "settings.toml").read_text()
    def read_settings(self):
        return types.SimpleNamespace(host="127.0.0.1", **tomllib.loads(self.text))
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def installer_of(source, *arguments):
    return ["sh", str(source / "installer/install.sh"), *map(str, arguments)]


class ScratchRoot:
    def __init__(self, path):
        self.path = path
        path.chmod(0o755)
        for folder in ("usr/bin", "run", "etc", "usr/lib/systemd/system"):
            (path / folder).mkdir(parents=True)
        script = f"#!{sys.executable} -IS\n{(HERE / 'system_tools.py').read_text()}"
        for tool in ("systemctl", "journalctl", "udevadm", "apt-get", "dpkg-query"):
            (path / "usr/bin" / tool).write_text(script)
            (path / "usr/bin" / tool).chmod(0o755)
        (path / "usr/bin/systemd-sysusers").symlink_to(shutil.which("systemd-sysusers"))
        units = path / "usr/lib/systemd/system"
        for target in ("multi-user", "graphical"):
            (units / f"{target}.target").write_text("[Unit]\nAllowIsolate=yes\n")
        (units / "default.target").symlink_to("graphical.target")

    def command(self, source, *arguments):
        return installer_of(source, *arguments, "--root", self.path)

    def attempt(self, source, *arguments, **variables):
        done = subprocess.run(
            self.command(source, *arguments),
            env=os.environ | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        return done.returncode, done.stdout

    def install(self, source, *arguments, **variables):
        code, output = self.attempt(source, *arguments, **variables)
        assert code == 0, output
        return output

    def refusal(self, source, *arguments):
        code, output = self.attempt(source, *arguments)
        assert code == 1, output
        assert "installer/" not in output.partition("Traceback")[2], output
        return output

    def data(self, role):
        return self.path / "var/lib/fishka" / role

    def release(self, role):
        folder = self.path / "opt/fishka" / role
        return folder / (folder / "current.txt").read_text()

    def unit(self, role):
        return self.path / f"etc/systemd/system/fishka-{role}.service"

    def is_enabled(self, role):
        return (
            self.unit(role).parent / "multi-user.target.wants" / self.unit(role).name
        ).is_symlink()

    def systemctl(self, *arguments):
        command = [self.path / "usr/bin/systemctl", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    def is_running(self, role):
        return self.systemctl("show", self.unit(role).name) == "active"

    def stop_all(self):
        for unit in (self.path / "run").glob("*.service"):
            self.systemctl("stop", unit.name)


def stub_bundle(folder, version="1", fault=None):
    """With the real installer, and stubs in place of Fishka and pip."""
    shutil.copytree(
        PROJECT / "installer", folder / "installer", ignore=shutil.ignore_patterns("*.pyc")
    )
    (folder / "wheels").mkdir()
    with zipfile.ZipFile(folder / "wheels/pip-1-py3-none-any.whl", "w") as wheel:
        wheel.writestr("pip/__main__.py", _STUB_PIP)
    files = {
        "fishka/__init__.py": "",
        "fishka/__main__.py": f"FAULT = {fault!r}\n{(HERE / 'stub_fishka.py').read_text()}",
        "agent/folder.py": _STUB_FOLDER,
        "promo/errors.py": "class InputError(Exception): ...",
    }
    with zipfile.ZipFile(folder / f"wheels/fishka-{version}-py3-none-any.whl", "w") as wheel:
        for name, text in files.items():
            wheel.writestr(name, text)
    wheels = [path.name for path in (folder / "wheels").iterdir()]
    seal(folder, {"store": wheels, "kiosk": wheels})
    return folder


def seal(folder, wheels_by_role):
    """Writes the manifest by the system's Python, which need not be the one that runs the tests."""
    script = f"from installer.bundle import *; write_manifest(Path('.'), {wheels_by_role!r})"
    subprocess.run([SYSTEM_PYTHON, "-B", "-c", script], cwd=folder, check=True)
