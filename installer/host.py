"""What the installer needs from an operating system, for one role."""

from abc import ABC, abstractmethod
from pathlib import Path
from string import Template
from typing import Any

from installer.releases import Releases, fishka_in
from installer.roles import Role
from installer.running import run

FILES = Path(__file__).parent / "files"


def fill(name: str, **values: object) -> str:
    return Template((FILES / name).read_text(encoding="utf-8")).substitute(values)


class Host(ABC):
    def __init__(self, role: Role, programs: Path, data: Path) -> None:
        self.role = role
        self.releases = Releases(programs / role.name)
        self.data = data / role.name

    @property
    def is_set_up(self) -> bool:
        return (self.data / self.role.settings).exists()

    def fishka(self, purpose: str, release: Path, *arguments: object, **variables: str) -> str:
        return run(purpose, *fishka_in(release), *arguments, **self.as_user(**variables))

    @property
    @abstractmethod
    def command(self) -> str:
        """What an administrator types to run `fishka` for this role."""

    @abstractmethod
    def as_user(self, **variables: str) -> dict[str, Any]:
        """The options of a subprocess whose files the service must be able to use."""

    @abstractmethod
    def prepare(self, bundle: Path | None) -> None:
        """Adds the system packages, the user and the data folder, if they are missing."""

    @abstractmethod
    def files(self, release: Path) -> dict[Path, bytes]:
        """All that goes outside the release and the data folder."""

    @abstractmethod
    def enable(self) -> None:
        """Takes up `files`, once they are written, and starts the service at every boot."""

    @abstractmethod
    def disable(self) -> None:
        """Undoes `enable`, while `files` are still there."""

    @abstractmethod
    def start(self) -> bool:
        """False if the service has to wait for a restart of the machine."""

    @abstractmethod
    def stop(self) -> None:
        """Returns once the service has ended, or at once if there is none."""

    @abstractmethod
    def is_running(self) -> bool: ...

    @abstractmethod
    def recent_log(self) -> str: ...
