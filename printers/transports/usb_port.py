"""A USB printer, through libusb."""

import time
from contextlib import suppress
from typing import Any

from printers.address import UsbAddress

_PRINTER_CLASS = 7
_POLL_S = 0.01


def find_usb_devices(**criteria: int) -> list[Any]:
    try:
        import usb.core
    except ImportError as error:
        raise OSError("USB printers need pyusb: install fishka[usb]") from error
    try:
        return list(usb.core.find(find_all=True, **criteria))
    except usb.core.NoBackendError as error:
        raise OSError("USB printers need the libusb-1.0 library") from error


def printer_interfaces(device: Any) -> list[Any]:
    return [interface for interface in device[0] if interface.bInterfaceClass == _PRINTER_CLASS]


class UsbTransport:
    def __init__(self, address: UsbAddress) -> None:
        devices = find_usb_devices(idVendor=address.vendor, idProduct=address.product)
        if not devices:
            raise OSError(f"no USB device {address.vendor:04x}:{address.product:04x} is attached")
        self._device = devices[0]
        try:
            self._claim()
        except (OSError, NotImplementedError) as error:
            self.close()
            raise OSError(f"the USB printer cannot be opened: {error}") from error

    @property
    def can_read(self) -> bool:
        return self._input is not None

    def write(self, data: bytes, timeout_s: float) -> None:
        if self._output.write(data, _milliseconds(timeout_s)) < len(data):
            raise TimeoutError("the printer takes no data")

    def read(self, timeout_s: float) -> bytes:
        import usb.core

        try:
            data = bytes(self._input.read(self._input.wMaxPacketSize, _milliseconds(timeout_s)))
        except usb.core.USBTimeoutError:
            return b""
        if not data:  # An idle printer answers with empty packets.
            time.sleep(min(timeout_s, _POLL_S))
        return data

    def close(self) -> None:
        import usb.util

        with suppress(OSError):
            usb.util.dispose_resources(self._device)

    def _claim(self) -> None:
        import usb.util

        # Some models declare a vendor's own class instead of the printer's.
        for interface in printer_interfaces(self._device) or self._device[0]:
            endpoints = {
                usb.util.endpoint_direction(endpoint.bEndpointAddress): endpoint
                for endpoint in interface
                if usb.util.endpoint_type(endpoint.bmAttributes) == usb.util.ENDPOINT_TYPE_BULK
            }
            if usb.util.ENDPOINT_OUT in endpoints:
                break
        else:
            raise OSError("it has no endpoint to print to")
        self._output = endpoints[usb.util.ENDPOINT_OUT]
        self._input: Any = endpoints.get(usb.util.ENDPOINT_IN)
        with suppress(NotImplementedError):  # Windows has no kernel driver to detach.
            if self._device.is_kernel_driver_active(interface.bInterfaceNumber):
                self._device.detach_kernel_driver(interface.bInterfaceNumber)
        try:
            self._device.get_active_configuration()
        except OSError:
            self._device.set_configuration()
        usb.util.claim_interface(self._device, interface)


def _milliseconds(timeout_s: float) -> int:
    return max(1, round(timeout_s * 1000))  # To libusb, 0 means for ever.
