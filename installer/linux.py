"""Debian and Ubuntu: a system user, a systemd unit and udev rules."""

import os
import shlex
import sys
from contextlib import ExitStack, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from installer import debs
from installer.bundle import DEBS
from installer.host import FILES, Host, fill
from installer.releases import fishka_in, write_file
from installer.roles import HQ, KIOSK, Role
from installer.running import InstallError, run, say

_KEPT_VARIABLES = ("LANG", "TERM", "TZ")


class Linux(Host):
    def __init__(self, role: Role, root: Path) -> None:
        super().__init__(role, root / "opt/fishka", root / "var/lib/fishka")
        self.root = root
        self._unit = f"{role.service}.service"
        self._unit_file = root / "etc/systemd/system" / self._unit
        self._user_file = root / f"etc/sysusers.d/{role.service}.conf"
        self._usual_target = self.releases.folder / "usual-target.txt"

    @property
    def command(self) -> str:
        return f"sudo {self.role.service}"

    def as_user(self, **variables: str) -> dict[str, Any]:
        (user,) = (row for row in self._table("passwd") if row[0] == self.role.service)
        groups = [row for row in self._table("group") if self.role.service in row[3].split(",")]
        kept = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
        return {
            "user": int(user[2]),
            "group": int(user[3]),
            "extra_groups": [int(row[2]) for row in groups],
            "umask": 0o077,
            "cwd": self.data,
            "env": {"HOME": str(self.data), "PATH": "/usr/bin:/bin", **kept, **variables},
        }

    def prepare(self, bundle: Path | None) -> None:
        self._tool("reach systemd, which must be running", "systemctl", "daemon-reload")
        # A checkout, unlike a bundle, brings no pip of its own.
        needs_pip = bundle is None and not find_spec("ensurepip")
        pip = [f"python3.{sys.version_info[1]}-venv"] if needs_pip else []
        self._add_packages([*self.role.packages, *pip], bundle)
        lines = [f'u {self.role.service} - "Fishka {self.role.title}" {self.data}']
        lines += [f"m {self.role.service} {group}" for group in self.role.groups]
        write_file(self._user_file, "\n".join([*lines, ""]).encode())
        self._tool("add the user", "systemd-sysusers", f"--root={self.root}", self._user_file.name)
        self.data.mkdir(mode=0o700, parents=True, exist_ok=True)
        user = self.as_user()
        # The whole tree: a folder brought from another machine belongs to somebody else.
        run("hand over the data", "chown", "-RH", f"{user['user']}:{user['group']}", self.data)

    def _add_packages(self, packages: list[str], bundle: Path | None) -> None:
        listing = self._tool("list packages", "dpkg-query", "-W", "-f", "${Status} ${Package}\n")
        # Newer Debian and Ubuntu have some libraries under a name that ends in t64.
        present = {
            line.split()[-1].removesuffix("t64")
            for line in listing.splitlines()
            if " ok installed " in line
        }
        if not (missing := [name for name in packages if name not in present]):
            return
        say(f"Installing system packages: {' '.join(missing)}")
        carried = bundle / DEBS if bundle and (bundle / DEBS).exists() else None
        with ExitStack() as stack:
            options = stack.enter_context(debs.repository(carried)) if carried else []
            with suppress(InstallError):  # one dead source is no reason to give up
                self._tool("update the package lists", "apt-get", *options, "update")
            install = "install", "-y", "--no-install-recommends", "--no-remove", *missing
            self._tool(f"install {' '.join(missing)}", "apt-get", *options, *install)

    def files(self, release: Path) -> dict[Path, bytes]:
        name, service = self.role.name, self.role.service
        session = self.releases.folder / "session.sh"
        values = {
            "title": self.role.title,
            "service": service,
            "data": self.data,
            "fishka": shlex.join(fishka_in(release)),
            "arguments": shlex.join(self.role.arguments(self.data)),
            "session": session,
        }
        values["sandbox"] = fill("sandbox.conf", **values).strip()
        texts = {
            self._unit_file: fill(f"{name}.service", **values),
            self.root / "usr/local/bin" / service: fill("command.sh", **values),
        }
        copies = (
            {} if self.role is HQ else {f"etc/udev/rules.d/70-{service}.rules": f"{name}.rules"}
        )
        if self.role is KIOSK:
            copies[f"etc/X11/{service}.conf"] = "kiosk-xorg.conf"
            copies[f"etc/sysctl.d/90-{service}.conf"] = "kiosk-sysctl.conf"
            copies[str(session)] = "kiosk-session.sh"
        texts |= {
            self.root / path: (FILES / own).read_text("utf-8") for path, own in copies.items()
        }
        return {path: text.encode() for path, text in texts.items()}

    def enable(self) -> None:
        self._systemctl("daemon-reload")
        self._systemctl("enable", self._unit)
        if self.role is KIOSK:
            if not self._usual_target.exists():
                write_file(self._usual_target, self._systemctl("get-default").encode())
            self._systemctl("set-default", "multi-user.target")
            self._systemctl("mask", "--force", "ctrl-alt-del.target")
        if self.role is not HQ:
            try:
                self._tool("load the udev rules", "udevadm", "control", "--reload")
                kinds = [f"-s{kind}" for kind in ("usb", "usbmisc", "tty", "video4linux")]
                self._tool("apply the udev rules", "udevadm", "trigger", *kinds)
            except InstallError as error:
                say(f"Warning: {error}\nThe rules will hold after a restart.")

    def disable(self) -> None:
        if self._unit_file.exists():
            self._systemctl("disable", self._unit)
        if self._usual_target.exists():
            self._systemctl("unmask", "ctrl-alt-del.target")
            self._systemctl("set-default", self._usual_target.read_text("utf-8"))
            self._usual_target.unlink()

    def start(self) -> bool:
        # Ending the desktop now might end this installer, which may be running in it.
        if self.role is KIOSK and self._is_active("display-manager.service"):
            return False
        self._systemctl("start", self._unit)
        return True

    def stop(self) -> None:
        if self._unit_file.exists():
            self._systemctl("stop", self._unit)

    def is_running(self) -> bool:
        return self._is_active(self._unit)

    def recent_log(self) -> str:
        try:
            return self._tool("read the log", "journalctl", "-u", self._unit, "-n50", "-ocat")
        except InstallError as error:
            return str(error)

    def _is_active(self, unit: str) -> bool:
        return self._systemctl("show", "--property=ActiveState", "--value", unit) == "active"

    def _systemctl(self, *arguments: str) -> str:
        return self._tool(f"run systemctl {' '.join(arguments)}", "systemctl", *arguments)

    def _tool(self, purpose: str, name: str, *arguments: object) -> str:
        """Never by PATH, so that an install under --root cannot reach this machine's tools."""
        paths = [self.root / folder / name for folder in ("usr/bin", "bin")]
        path = next((path for path in paths if path.exists()), paths[0])
        return run(
            purpose, path, *arguments, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        )

    def _table(self, name: str) -> list[list[str]]:
        lines = (self.root / "etc" / name).read_text("utf-8", "replace").splitlines()
        return [row for row in (line.split(":") for line in lines) if len(row) >= 4]
