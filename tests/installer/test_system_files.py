"""Units, scripts and packages, each put to the system's own checker."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from installer import debs
from installer.bundling import check_pinned
from installer.linux import Linux
from installer.releases import python_in, write_file
from installer.roles import ROLES
from installer.running import InstallError
from tests.installer.scratch import PROJECT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def output_of(*command, **options):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def write_files(role, folder):
    release = folder / "release"
    write_file(python_in(release), b"#!/bin/sh\n")
    files = Linux(ROLES[role], folder).files(release)
    for path, content in files.items():
        write_file(path, content)
    return list(files)


@pytest.mark.parametrize(("role", "exposure"), [("store", 25), ("hq", 20), ("kiosk", 35)])
def test_systemd_accepts_the_unit_and_finds_it_confined(tmp_path, role, exposure):
    (unit,) = (path for path in write_files(role, tmp_path) if path.suffix == ".service")
    assert unit.name not in output_of("systemd-analyze", "verify", unit)
    output_of("systemd-analyze", "security", "--offline=true", f"--threshold={exposure}", unit)


def test_shellcheck_accepts_the_scripts(tmp_path):
    scripts = [path for path in write_files("kiosk", tmp_path) if os.access(path, os.X_OK)]
    shellcheck = Path(sys.executable).with_name("shellcheck")
    assert len(scripts) == 2
    assert not output_of(shellcheck, PROJECT / "installer/install.sh", *scripts)


def test_the_kiosk_comes_back_after_a_crash_and_ends_only_when_closed(tmp_path):
    session = PROJECT / "installer/files/kiosk-session.sh"
    crashes_once = "echo run; [ -e crashed ] || { touch crashed; exit 1; }"
    output = output_of("sh", session, "--inside", "sh", "-c", crashes_once, cwd=tmp_path)
    assert output.split() == ["run", "run"]


def test_apt_takes_a_package_and_what_it_needs_from_a_stick(tmp_path):
    folder = tmp_path / "MY STICK"
    folder.mkdir()
    for name, more in (("fishka-test-a", "Depends: fishka-test-b\n"), ("fishka-test-b", "")):
        control = f"Package: {name}\nVersion: 1:1\nArchitecture: all\n{more}"
        write_file(tmp_path / name / "DEBIAN/control", control.encode())
        output_of("dpkg-deb", "--nocheck", "--build", tmp_path / name, folder / f"{name}.deb")
    debs.write_index(folder)
    (tmp_path / "status").touch()
    (tmp_path / "cache/partial").mkdir(parents=True)
    with debs.repository(folder) as options:
        apart = [f"-oDir::State::status={tmp_path}/status", "-oDebug::NoLocking=1"]
        apt = "apt-get", *options, *apart, f"-oDir::Cache::archives={tmp_path}/cache"
        output_of(*apt, "update")
        output_of(*apt, "install", "-y", "--download-only", "fishka-test-a")
    assert len(list(tmp_path.glob("cache/fishka-test-*.deb"))) == 2

    (folder / "system.txt").write_text("ubuntu 4.10")
    with pytest.raises(InstallError, match="are for ubuntu 4"), debs.repository(folder):
        pass


def test_a_library_that_the_lock_leaves_out_is_refused(tmp_path):
    lock = tmp_path / "requirements.lock"
    lock.write_text("python-barcode==1 ; sys_platform == 'linux'\n")
    with pytest.raises(InstallError, match="does not pin loose;"):
        check_pinned(["Python_Barcode-1-py3-none-any.whl", "loose-2-py3-none-any.whl"], lock)
