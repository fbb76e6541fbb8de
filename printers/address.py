"""Where a printer is: the `url` setting, parsed."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import parse_qsl

MAX_URL_CHARS = 500

_FORMS = (
    "tcp://192.168.1.50:9100, serial:///dev/ttyUSB0?baud=9600, serial://COM3, "
    "usb://04b8:0e15 or file:///dev/usb/lp0"
)
_FLOW_CONTROLS = ("none", "rtscts", "dsrdtr", "xonxoff")


@dataclass(frozen=True, slots=True)
class TcpAddress:
    host: str
    port: int


@dataclass(frozen=True, slots=True)
class SerialAddress:
    port: str
    baud: int
    flow: str


@dataclass(frozen=True, slots=True)
class UsbAddress:
    vendor: int
    product: int


@dataclass(frozen=True, slots=True)
class FileAddress:
    path: str


Address = TcpAddress | SerialAddress | UsbAddress | FileAddress


def parse_address(url: str) -> Address:
    """Raises ValueError with a message for whoever typed the address."""
    if len(url) > MAX_URL_CHARS:
        raise ValueError(f"a printer's address is over the limit of {MAX_URL_CHARS} characters")
    scheme, _, rest = url.partition("://")
    parsers: dict[str, Callable[[str], Address]] = {
        "tcp": _parse_tcp,
        "serial": _parse_serial,
        "usb": _parse_usb,
        "file": FileAddress,
    }
    parse = parsers.get(scheme.lower())
    if parse is None or not rest or not url.isprintable():
        raise ValueError(f"{url!r} is not a printer address; write one like {_FORMS}")
    return parse(rest)


def _parse_tcp(rest: str) -> TcpAddress:
    label = r"[\w-]{1,63}"
    match = re.fullmatch(
        rf"(?:\[([0-9a-fA-F:.]+)\]|({label}(?:\.{label})*\.?))(?::(\d{{1,9}}))?/?", rest
    )
    if not match:
        raise ValueError(f"a network printer is tcp://HOST:PORT, and {rest!r} is not HOST:PORT")
    port = int(match[3] or 9100)
    if not 1 <= port <= 65535:
        raise ValueError(f"the printer's port must be from 1 to 65535 (usually 9100), not {port}")
    return TcpAddress(match[1] or match[2], port)


def _parse_serial(rest: str) -> SerialAddress:
    port, _, query = rest.partition("?")
    options = dict(parse_qsl(query, keep_blank_values=True))
    baud, flow = options.pop("baud", "9600"), options.pop("flow", "none").lower()
    if not port:
        raise ValueError("a serial printer needs its port: serial:///dev/ttyUSB0 or serial://COM3")
    if options:
        raise ValueError(f"a serial printer takes baud and flow, not {', '.join(options)}")
    if not baud.isdecimal() or not 1200 <= int(baud) <= 1_000_000:
        raise ValueError(f"baud must be from 1200 to 1000000 (often 9600 or 115200), not {baud!r}")
    if flow not in _FLOW_CONTROLS:
        raise ValueError(f"flow must be one of {', '.join(_FLOW_CONTROLS)}, not {flow!r}")
    return SerialAddress(port, int(baud), flow)


def _parse_usb(rest: str) -> UsbAddress:
    match = re.fullmatch(r"(?:0x)?([0-9a-f]{1,4}):(?:0x)?([0-9a-f]{1,4})/?", rest.lower())
    if not match:
        raise ValueError(
            f"a USB printer is usb://VENDOR:PRODUCT in hex, like usb://04b8:0e15, not {rest!r}"
        )
    return UsbAddress(int(match[1], 16), int(match[2], 16))
