"""Imports python-escpos on first use, and undoes what its import does to the process."""

import logging
import os
import shutil
import sys
import threading
from typing import Any

_import_lock = threading.Lock()


def new_command_buffer() -> Any:
    """A python-escpos printer that only collects its bytes, in `.output`."""
    with _import_lock:
        if "escpos.capabilities" not in sys.modules:
            _import_capabilities()
    from escpos.printer import Dummy

    # With a profile of unknown width, the library writes a warning to stdout for each image.
    return Dummy(profile="TM-P80")


def _import_capabilities() -> None:
    # The import calls logging.basicConfig(), which does nothing while the root has a handler.
    placeholder = logging.NullHandler()
    logging.root.addHandler(placeholder)
    try:
        from escpos import capabilities
    finally:
        logging.root.removeHandler(placeholder)
    if "ESCPOS_CAPABILITIES_PICKLE_DIR" not in os.environ:
        shutil.rmtree(capabilities.pickle_dir, ignore_errors=True)
