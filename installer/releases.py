"""A role's environments, one a release, side by side so that an upgrade can go back."""

import os
import shutil
import sqlite3
import sys
import venv
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from installer.bundle import Bundle
from installer.running import InstallError, run, say

_COMPLETE = "complete"


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def fishka_in(release: Path) -> list[str]:
    # -I keeps the working folder, which may be a checkout, from standing in for the release.
    return [str(python_in(release)), "-I", "-X", "utf8", "-m", "fishka"]


def write_file(path: Path, content: bytes) -> None:
    """In one step, so that a power cut leaves the old file or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".new")
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.chmod(0o755 if content.startswith(b"#!") else 0o644)
    draft.replace(path)


@dataclass(frozen=True)
class Releases:
    folder: Path

    @property
    def pointer(self) -> Path:
        """A text file, since Windows has no symbolic link that can be replaced in one step."""
        return self.folder / "current.txt"

    @property
    def current(self) -> Path | None:
        if not self.pointer.exists():
            return None
        return self.folder / self.pointer.read_text(encoding="utf-8").strip()

    def build(self, bundle: Bundle) -> Path:
        release = self.folder / bundle.release_name
        if (release / _COMPLETE).exists() and python_in(release).exists():
            return release
        say(f"Setting up release {release.name}")
        try:
            venv.create(release, clear=True, symlinks=sys.platform != "win32")
            pip = python_in(release), "-I", bundle.wheel_of("pip") / "pip", "--isolated"
            wheels = [wheel for wheel in bundle.wheels if wheel != bundle.wheel_of("pip")]
            install = "install", "--no-index", "--no-deps", "--no-cache-dir", *wheels
            no_settings = os.environ | {"PIP_CONFIG_FILE": os.devnull}
            run("install the libraries", *pip, *install, env=no_settings)
        except BaseException:
            shutil.rmtree(release, ignore_errors=True)
            raise
        if sys.platform != "win32":
            run("flush the release to disk", "sync", "--file-system", release)
        write_file(release / _COMPLETE, b"")
        return release

    def keep_only(self, *kept: Path | None) -> None:
        for path in self.folder.iterdir():
            if path.is_dir() and path not in kept:
                (path / _COMPLETE).unlink(missing_ok=True)
                # Windows keeps the files of a running program; the next run tries again.
                shutil.rmtree(path, ignore_errors=True)

    @contextmanager
    def locked(self) -> Iterator[None]:
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        path = self.folder.parent / "installer.lock"
        path.touch(mode=0o600)
        # SQLite's lock is the standard library's only one that works on both systems.
        with closing(sqlite3.connect(path, timeout=0)) as lock:
            try:
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise InstallError("another installer is running; wait for it to end") from None
            yield
