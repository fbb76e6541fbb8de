"""Puts a release into service, and goes back if it fails. Also takes one out of service."""

import shutil
import signal
from pathlib import Path

from installer import service
from installer.backups import make_backup, restore_backup
from installer.host import Host
from installer.options import DEFAULT_WAIT_S
from installer.releases import python_in, write_file
from installer.roles import KIOSK
from installer.running import InstallError, run, say


def switch_to(host: Host, release: Path, has_old_data: bool, timeout_s: float) -> str:
    """Returns how the service stands."""
    previous = host.releases.current
    files = {host.releases.pointer: release.name.encode(), **host.files(release)}
    before = {path: path.read_bytes() if path.exists() else None for path in files}
    # The release that wrote the data backs it up, unless it was removed or its Python was.
    keeper = previous if previous and _works(host, previous) else release
    backup = None
    try:
        host.stop()
        if release != previous:
            if has_old_data and host.role is not KIOSK:
                backup = make_backup(host, keeper)
                say(f"Backed up to {backup}")
            say(f"Trying release {release.name}")
            service.try_out(host, release, timeout_s)
        for path, content in files.items():
            write_file(path, content)
        standing = service.start(host, release, timeout_s)
    except (InstallError, OSError, KeyboardInterrupt) as error:
        say(f"Release {release.name} failed: {str(error) or 'interrupted'}")
        outcome = _go_back(host, previous, keeper, backup, before)
        if keeper != release:
            host.releases.keep_only(keeper)
        raise InstallError(outcome) from None
    if release != previous:
        host.releases.keep_only(release, previous)
    return standing


def _go_back(
    host: Host,
    previous: Path | None,
    keeper: Path,
    backup: str | None,
    before: dict[Path, bytes | None],
) -> str:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # by the commands that it runs, too
    signal.signal(signal.SIGTERM, lambda *_: None)
    try:
        host.stop()
        if not previous:
            host.disable()
        for path, content in before.items():
            if content is None:
                path.unlink(missing_ok=True)
            else:
                write_file(path, content)
        if backup:
            say(f"Restoring {backup}")
            restore_backup(host, keeper, backup)
        if not previous:
            return f"the {host.role.title} is not installed; its data is in {host.data}"
        standing = service.start(host, previous, DEFAULT_WAIT_S)
    except (InstallError, OSError) as error:
        kept = f"\nThe data as it was before is in {backup}" if backup else ""
        return f"going back failed too, and the {host.role.title} is DOWN: {error}{kept}"
    return f"went back to release {previous.name}; the {host.role.title} {standing}"


def _works(host: Host, release: Path) -> bool:
    """An upgrade of the system may have taken away the Python that it was built on."""
    try:
        run("import Fishka", python_in(release), "-I", "-c", "import fishka", **host.as_user())
    except InstallError:
        return False
    return True


def remove(host: Host) -> None:
    """Keeps the data, and the user who owns it."""
    if not host.releases.folder.exists():
        raise InstallError(f"no {host.role.title} is installed here")
    host.stop()
    host.disable()
    for path in host.files(host.releases.current or host.releases.folder):
        path.unlink(missing_ok=True)
    shutil.rmtree(host.releases.folder)
