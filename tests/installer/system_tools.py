"""Stands in for the tools of a scratch root, under each of their names in ROOT/usr/bin.

`systemctl start` runs the unit's ExecStart as its User, with no sandbox. What systemctl can do
with no systemd running goes to the real one, with --root.
"""

import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

STOP_TIMEOUT_S = 30

tool, *words = sys.argv
root = Path(tool).parents[2]
run = root / "run"


def pid_of(unit):
    try:
        pid = int((run / unit).read_text())
        return None if ") Z " in Path(f"/proc/{pid}/stat").read_text() else pid
    except OSError:
        return None


def start(unit):
    lines = (root / "etc/systemd/system" / unit).read_text().splitlines()
    keys = dict(line.split("=", 1) for line in lines if "=" in line)
    users = [line.split(":") for line in (root / "etc/passwd").read_text().splitlines()]
    (user,) = (row for row in users if row[0] == keys["User"])
    command = shlex.split(keys["ExecStart"])
    if command[0].endswith("session.sh"):  # there is no console for X
        command = command[1:]
    with (run / "journal").open("w") as journal:
        process = subprocess.Popen(
            command,
            user=int(user[2]),
            group=int(user[3]),
            extra_groups=[],
            cwd=keys["WorkingDirectory"],
            env={"QT_QPA_PLATFORM": "offscreen", "INVOCATION_ID": "1", "HOME": user[5]},
            stdin=subprocess.DEVNULL,
            stdout=journal,
            stderr=journal,
            start_new_session=True,
        )
    (run / unit).write_text(str(process.pid))


def stop(unit):
    if pid := pid_of(unit):
        os.kill(pid, signal.SIGTERM)
    deadline = time.monotonic() + STOP_TIMEOUT_S
    while pid := pid_of(unit):
        if time.monotonic() > deadline:
            os.kill(pid, signal.SIGKILL)
        time.sleep(0.05)
    (run / unit).unlink(missing_ok=True)


with (run / "calls").open("a") as calls:
    print(Path(tool).name, *words, file=calls)

match [Path(tool).name, *words]:
    case ["systemctl", "start", unit]:
        start(unit)
    case ["systemctl", "stop", unit]:
        stop(unit)
    case ["systemctl", "show", *_, unit]:
        print("active" if pid_of(unit) or (run / f"{unit}.active").exists() else "inactive")
    case ["systemctl", verb, *_] if verb != "daemon-reload":
        sys.exit(subprocess.run(["systemctl", f"--root={root}", *words]).returncode)
    case ["journalctl", *_]:
        print((run / "journal").read_text())
