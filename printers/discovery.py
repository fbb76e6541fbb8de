"""Lists the USB and device-file printers attached to this computer, sending them nothing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from printers.transports.usb_port import find_usb_devices, printer_interfaces


@dataclass(frozen=True, slots=True)
class AttachedPrinter:
    url: str
    description: str


def attached_printers(root: Path = Path("/")) -> list[AttachedPrinter]:
    """On Linux one printer may appear twice; its device file is the simpler way to it."""
    return _device_file_printers(root) + _usb_printers()


def _device_file_printers(root: Path) -> list[AttachedPrinter]:
    paths = sorted(root.glob("dev/usb/lp[0-9]*")) + sorted(root.glob("dev/lp[0-9]*"))
    return [AttachedPrinter(f"file://{path}", _describe_file(root, path)) for path in paths]


def _describe_file(root: Path, path: Path) -> str:
    if path.parent.name != "usb":
        return "Parallel port"
    try:
        identity = (root / "sys/class/usbmisc" / path.name / "device/ieee1284_id").read_bytes()
    except OSError:
        identity = b""
    fields = dict(
        field.strip().partition(":")[::2] for field in identity.decode("latin-1").split(";")
    )
    return _describe(*(fields.get(key) for key in ("MFG", "MANUFACTURER", "MDL", "MODEL")))


def _usb_printers() -> list[AttachedPrinter]:
    try:
        devices = find_usb_devices()
    except OSError:  # Without pyusb and libusb, no usb:// address would work either.
        return []
    return [
        AttachedPrinter(
            f"usb://{device.idVendor:04x}:{device.idProduct:04x}", _describe_usb(device)
        )
        for device in devices
        if _is_printer(device)
    ]


def _is_printer(device: Any) -> bool:
    try:
        return bool(printer_interfaces(device))
    except (OSError, IndexError):
        return False


def _describe_usb(device: Any) -> str:
    try:
        return _describe(device.manufacturer, device.product)
    except (OSError, ValueError, NotImplementedError):  # Names need the right to open the device.
        return _describe()


def _describe(*names: str | None) -> str:
    description = " ".join(name.strip() for name in names if name)
    return "".join(filter(str.isprintable, description)) or "USB printer"
