"""The devices' states. While the agent runs it alone may talk to them, so it leaves a note."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter

from agent.settings import Settings
from drivers.scanners.ports import is_attached
from printers.printer import Printer
from serving.files import write_private
from serving.operation.disk import give_to_owner

NOTE_FILE = "devices.json"
_STATES = TypeAdapter(dict[str, str])


class DeviceNote:
    def __init__(self, root: Path, states: Callable[[], dict[str, str]]) -> None:
        self._root = root
        self._states = states
        self._written: dict[str, str] = {}

    def refresh(self) -> None:
        if (states := self._states()) != self._written:
            # A full disk is reported by those who need it more; the next turn tries again.
            with suppress(OSError):
                write_private(self._root / NOTE_FILE, _STATES.dump_json(states).decode())
                give_to_owner(self._root / NOTE_FILE, self._root)
                self._written = states


def noted_states(root: Path) -> dict[str, str]:
    try:
        return _STATES.validate_json((root / NOTE_FILE).read_bytes())
    except (OSError, ValueError):
        return {}


def probed_states(settings: Settings) -> dict[str, str]:
    with ThreadPoolExecutor(len(settings.printers) or 1) as pool:
        statuses = pool.map(lambda one: str(Printer(one).status()), settings.printers.values())
        printers = {
            f"printer {name}": status
            for name, status in zip(settings.printers, statuses, strict=True)
        }
    return printers | {
        f"scanner {name}": "attached" if is_attached(scanner.port) else "offline"
        for name, scanner in settings.scanners.items()
    }
