"""What a simulated printer does with the bytes it is sent, on whatever wire."""

import threading
from collections import deque

from printers import commands
from printers.commands import Command, split_commands


class SimulatedFirmware:
    """Like a real printer, it holds print data while stopped and goes on once it is mended.

    Set `paper_low`, `paper_out`, `cover_open` or `silent` at any time. `paper_left_lines`
    makes the paper run out in the middle of a slip; `confirms = False` ignores GS r.
    """

    def __init__(self) -> None:
        self.paper_low = False
        self.paper_out = False
        self.cover_open = False
        self.silent = False
        self.confirms = True
        self.paper_left_lines: int | None = None
        self._changed = threading.Condition()
        self._unparsed = b""
        self._held: deque[Command | None] = deque()  # None marks where a sender hung up.
        self._slip = bytearray()
        self._jobs: list[bytes] = []

    @property
    def jobs(self) -> list[bytes]:
        """The bytes of each slip, without status queries. A cut or a hang-up ends a slip."""
        with self._changed:
            return list(self._jobs)

    def wait_for_jobs(self, count: int, timeout_s: float = 10) -> list[bytes]:
        """Returns `jobs` once there are `count` of them, or raises TimeoutError."""
        with self._changed:
            if not self._changed.wait_for(lambda: len(self._jobs) >= count, timeout_s):
                raise TimeoutError(f"{len(self._jobs)} of {count} slips came in {timeout_s} s")
            return list(self._jobs)

    def receive(self, data: bytes) -> bytes:
        """Returns the printer's answers. Call it with no data, too, to let held data print."""
        with self._changed:
            answers = self._print_held()
            self._unparsed += data
            parsed_bytes = 0
            for command in split_commands(self._unparsed):
                parsed_bytes += len(bytes(command))
                if command.name == commands.STATUS:
                    answers += self._answer_status(command.arguments[0])
                else:
                    self._held.append(command)
                    answers += self._print_held()
            self._unparsed = self._unparsed[parsed_bytes:]
            return b"" if self.silent else answers

    def hang_up(self) -> None:
        with self._changed:
            self._unparsed = b""
            self._held = deque(c for c in self._held if c is None or c.name != commands.CONFIRM)
            if not self._held or self._held[-1] is not None:
                self._held.append(None)
            self._print_held()

    def _print_held(self) -> bytes:
        answers = b""
        while self._held and not (self.paper_out or self.cover_open):
            command = self._held.popleft()
            if command is None:
                self._end_slip()
            elif command.name != commands.CONFIRM:
                self._print(command)
            elif self.confirms:
                answers += b"\x03" if self.paper_low else b"\x00"
        return answers

    def _print(self, command: Command) -> None:
        self._slip += bytes(command)
        if command.name == commands.CUT:
            self._end_slip()
        elif command.name == commands.NEW_LINE and self.paper_left_lines is not None:
            self.paper_left_lines -= 1
            if self.paper_left_lines <= 0:
                self.paper_out, self.paper_left_lines = True, None

    def _end_slip(self) -> None:
        if self._slip:
            self._jobs.append(bytes(self._slip))
            self._slip.clear()
            self._changed.notify_all()

    def _answer_status(self, question: int) -> bytes:
        bits = {
            1: 0x08 * (self.paper_out or self.cover_open),
            2: 0x04 * self.cover_open | 0x20 * self.paper_out,
            3: 0,
            4: 0x0C * (self.paper_low or self.paper_out) | 0x60 * self.paper_out,
        }
        return bytes([0x12 | bits[question]]) if question in bits else b""
