"""What a machine can be, and what each role needs."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Role:
    name: str
    title: str
    extra: str
    command: tuple[str, ...]
    settings: str
    groups: tuple[str, ...] = ()
    packages: tuple[str, ...] = ()

    @property
    def service(self) -> str:
        """Also the name of its user, and of its command."""
        return f"fishka-{self.name}"

    def arguments(self, data: Path) -> list[str]:
        """Those of `fishka` that run this role."""
        return [*self.command, str(data / self.settings if self is KIOSK else data)]


_X_SERVER = "dbus kbd libpam-systemd xauth xinit xserver-xorg-core xserver-xorg-input-libinput"
_QT_AND_DECODERS = """
    fonts-dejavu-core libdbus-1-3 libegl1 libfontconfig1 libgl1 libglib2.0-0 libxcb-cursor0
    libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0
    libxcb-xinerama0 libxcb-xkb1 libxkbcommon-x11-0 libxkbcommon0 libzbar0
"""

STORE = Role(
    name="store",
    title="store agent",
    extra="usb",
    command=("agent",),
    settings="settings.toml",
    groups=("dialout", "lp"),
    packages=("libusb-1.0-0",),
)
KIOSK = Role(
    name="kiosk",
    title="kiosk",
    extra="kiosk",
    command=("kiosk",),
    settings="kiosk.toml",
    groups=("video",),
    packages=(*_X_SERVER.split(), *_QT_AND_DECODERS.split()),
)
HQ = Role(
    name="hq",
    title="head office",
    extra="postgres",
    command=("hq", "serve"),
    settings="settings.toml",
    packages=("postgresql-client",),
)
ROLES = {role.name: role for role in (STORE, KIOSK, HQ)}
