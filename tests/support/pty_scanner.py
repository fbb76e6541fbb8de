"""A USB-COM scanner at the wire: a pseudo-terminal behind a name that comes and goes (POSIX)."""

import os


class PtyScanner:
    def __init__(self, link):
        self.link = link
        self.port = str(link)
        self._ends = ()

    def plug(self):
        import tty

        self._ends = os.openpty()
        tty.setraw(self._ends[1])
        self.link.symlink_to(os.ttyname(self._ends[1]))

    def unplug(self):
        self.link.unlink(missing_ok=True)
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def send(self, data):
        while data:
            data = data[os.write(self._ends[0], data) :]
