"""Windows: a task of the Task Scheduler, which starts at boot and again when it has ended."""

import os
import subprocess
import time
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from installer.host import Host, fill
from installer.releases import fishka_in
from installer.roles import KIOSK, Role
from installer.running import InstallError, run

# By number, because a Russian Windows has Russian names for them.
SYSTEM = "S-1-5-18"
LOCAL_SERVICE = "S-1-5-19"
ADMINISTRATORS = "S-1-5-32-544"
STOP_TIMEOUT_S = 60


class Windows(Host):
    def __init__(self, role: Role, account: str | None) -> None:
        """`account` is the one that signs in to show a kiosk."""
        programs, data = (
            Path(os.environ[name], "Fishka") for name in ("PROGRAMFILES", "PROGRAMDATA")
        )
        super().__init__(role, programs, data)
        self._account = account or ""
        self._command_file = programs / f"{role.service}.cmd"
        self._task_file = self.releases.folder / "task.xml"
        self._task = "-TaskPath '\\' -TaskName " + role.service

    @property
    def command(self) -> str:
        return f'& "{self._command_file}"'

    def as_user(self, **variables: str) -> dict[str, Any]:
        return {"cwd": self.data, "env": os.environ | variables}

    def prepare(self, bundle: Path | None) -> None:
        if self.role is KIOSK and not self._account:
            raise InstallError("give --account, the standard user who signs in to show the kiosk")
        self.data.mkdir(parents=True, exist_ok=True)
        user = self._account if self.role is KIOSK else f"*{LOCAL_SERVICE}"
        grants = [f"*{SYSTEM}:(OI)(CI)F", f"*{ADMINISTRATORS}:(OI)(CI)F", f"{user}:(OI)(CI)M"]
        self._icacls(self.data, "/setowner", f"*{ADMINISTRATORS}")
        self._icacls(self.data, "/inheritance:r", "/grant:r", *grants)

    def files(self, release: Path) -> dict[Path, bytes]:
        python, *arguments = [*fishka_in(release), *self.role.arguments(self.data)]
        if self.role is KIOSK:
            user = f"<UserId>{escape(self._account)}</UserId>"
            trigger = f"<LogonTrigger>{user}</LogonTrigger>"
            principal = f"{user}<LogonType>InteractiveToken</LogonType>"
            python = str(Path(python).with_name("pythonw.exe"))  # no console behind the kiosk
        else:
            trigger, principal = "<BootTrigger />", f"<UserId>{LOCAL_SERVICE}</UserId>"
        task = fill(
            "task.xml.in",
            title=self.role.title,
            trigger=trigger,
            principal=principal,
            python=escape(python),
            arguments=escape(subprocess.list2cmdline(arguments)),
            data=escape(str(self.data)),
        )
        # Relative, since cmd would read a Russian path in the wrong code page.
        interpreter, *options = fishka_in(release.relative_to(self._command_file.parent))
        command = f'@"%~dp0{interpreter}" {" ".join(options)} %*\r\n'
        return {self._task_file: task.encode("utf-16"), self._command_file: command.encode()}

    def enable(self) -> None:
        # Python makes a private folder its maker's alone, which would shut the service out.
        self._icacls(self.data / "*", "/reset", "/T")
        create = "/Create", "/F", "/TN", self.role.service, "/XML", self._task_file
        run("register the task", "schtasks", *create)

    def disable(self) -> None:
        if self._state():
            self._powershell(f"Unregister-ScheduledTask {self._task} -Confirm:$false")

    def start(self) -> bool:
        if self.role is KIOSK:
            return False
        self._powershell(f"Start-ScheduledTask {self._task}")
        return True

    def stop(self) -> None:
        if not self._state():
            return
        # Otherwise it would start again within a minute. `enable` registers it anew.
        self._powershell(f"Disable-ScheduledTask {self._task}")
        self._powershell(f"Stop-ScheduledTask {self._task}")
        deadline = time.monotonic() + STOP_TIMEOUT_S
        while self.is_running():
            if time.monotonic() > deadline:
                raise InstallError(f"the task {self.role.service} does not stop")
            time.sleep(0.5)

    def is_running(self) -> bool:
        return self._state() in ("Running", "Queued")

    def recent_log(self) -> str:
        return f"See the task {self.role.service} in the Task Scheduler, and {self.data / 'logs'}"

    def _state(self) -> str:
        """Empty if there is no task. schtasks would answer in the system's language."""
        task = f"Get-ScheduledTask {self._task} -ErrorAction SilentlyContinue"
        return self._powershell(f"[string]({task}).State; exit 0")

    def _powershell(self, script: str) -> str:
        options = "-NoProfile", "-NonInteractive", "-Command"
        return run("manage the task", "powershell", *options, script)

    def _icacls(self, *arguments: object) -> None:
        run(f"set the rights to {self.data}", "icacls", *arguments, "/Q")
