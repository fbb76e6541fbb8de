"""The ways to reach a printer. Each is opened for one call, so a replugged printer just works."""

import stat
import sys
from pathlib import Path
from typing import Protocol

from printers.address import Address, FileAddress, SerialAddress, TcpAddress, UsbAddress


class Transport(Protocol):
    """Every fault is an OSError, or EOFError when the printer hangs up in good order."""

    @property
    def can_read(self) -> bool: ...

    def write(self, data: bytes, timeout_s: float) -> None: ...

    def read(self, timeout_s: float) -> bytes:
        """What has arrived, or nothing. It may give up before the time is out."""

    def close(self) -> None: ...


def open_transport(address: Address, timeout_s: float) -> Transport:
    match address:
        case TcpAddress():
            from printers.transports.tcp import TcpTransport

            return TcpTransport(address, timeout_s)
        case SerialAddress():
            from printers.transports.serial_port import SerialTransport

            return SerialTransport(address, timeout_s)
        case UsbAddress():
            from printers.transports.usb_port import UsbTransport

            return UsbTransport(address)
        case FileAddress(path):
            if sys.platform != "win32" and stat.S_ISCHR(Path(path).stat().st_mode):
                from printers.transports.device_file import DeviceFileTransport

                return DeviceFileTransport(path)
            from printers.transports.plain_file import PlainFileTransport

            return PlainFileTransport(path, timeout_s)
