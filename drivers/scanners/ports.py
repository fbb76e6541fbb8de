"""The serial ports attached to this computer."""

from dataclasses import dataclass
from pathlib import Path

from serial.tools.list_ports import comports

from drivers.scanners.settings import USB_PORT


@dataclass(frozen=True)
class SerialPort:
    """`usb_name` may stand in the settings for `device`, which can change on every replug."""

    device: str
    description: str
    usb_name: str | None


def list_serial_ports() -> list[SerialPort]:
    ports = []
    for port in sorted(comports()):
        usb_name = None
        if port.vid is not None and port.pid is not None:
            serial_number = f":{port.serial_number}" if port.serial_number else ""
            usb_name = f"usb:{port.vid:04x}:{port.pid:04x}{serial_number}"
        description = "" if port.description == "n/a" else port.description
        ports.append(SerialPort(port.device, description, usb_name))
    return ports


def find_device(port: str) -> str:
    """The device that a `port` setting means just now. Raises OSError unless there is one."""
    if not USB_PORT.fullmatch(port):
        return port
    devices = [
        attached.device
        for attached in list_serial_ports()
        if f"{attached.usb_name}:".lower().startswith(f"{port}:".lower())
    ]
    if not devices:
        raise OSError("no such USB device is attached")
    if len(devices) > 1:
        raise OSError(f"it matches {' and '.join(devices)}; add the serial number, or name one")
    return devices[0]


def is_attached(port: str) -> bool:
    """Without opening the port, which the agent may hold."""
    try:
        device = find_device(port)
    except OSError:
        return False
    return Path(device).exists() or any(one.device == device for one in list_serial_ports())
