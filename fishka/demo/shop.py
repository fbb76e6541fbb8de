"""A temporary store with a real agent process, and a client for it."""

import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import requests

from agent.folder import StoreFolder
from agent.store import Store
from agent.tokens import Role, issue_token
from fishka.packaged import example_campaigns
from promo.campaigns.reader import read_campaign
from promo.errors import InputError

TIMEZONE = "Europe/Moscow"
TIMEOUT_S = 30


@dataclass(frozen=True, slots=True)
class Shop:
    folder: Path
    url: str
    secrets: dict[Role, str]

    def call(self, method: str, path: str, body: object = None) -> Any:
        with requests.Session() as session:
            session.trust_env = False  # a proxy in the environment cannot reach this machine
            headers = {"Authorization": f"Bearer {self.secrets[Role.MANAGER]}"}
            response = session.request(
                method, self.url + path, json=body, headers=headers, timeout=TIMEOUT_S
            )
        if not response.ok:
            raise InputError(f"the demo's agent refused {method} {path}: {response.text}")
        return response.json()


def campaigns_beginning(day: date) -> dict[str, str]:
    """The examples, with all the dates of each moved so that it begins on `day`."""
    return {name: _moved(name, source, day) for name, source in example_campaigns().items()}


def _moved(name: str, source: str, day: date) -> str:
    start = read_campaign(source, name).campaign.period.start
    shift = timedelta(days=day.toordinal() - start.toordinal())
    return re.sub(
        r"\b\d{4}-\d\d-\d\d", lambda found: str(date.fromisoformat(found[0]) + shift), source
    )


@contextmanager
def running(*arguments: str) -> Iterator[str]:
    """Runs a `fishka` command that serves on a free port, and gives its address."""
    command = [sys.executable, "-m", "fishka", *arguments, "--port", "0"]
    log_path = Path(arguments[-1]) / "demo.log"
    with (
        log_path.open("wb") as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, encoding="utf-8") as process,
    ):
        try:
            address = re.search(r"http://\S+", process.stdout.readline() if process.stdout else "")
            if not address:
                raise InputError(f"a server did not start: {log_path.read_text('utf-8')}")
            yield address[0]
        finally:
            process.terminate()


@contextmanager
def open_shop(folder: Path, printer_url: str, campaigns: dict[str, str]) -> Iterator[Shop]:
    StoreFolder(folder).create("1", TIMEZONE, printer_url, campaigns)
    with Store(folder) as store:
        secrets = {role: issue_token(store, role) for role in (Role.MANAGER, Role.TILL, Role.KIOSK)}
    with running("agent", str(folder)) as url:
        yield Shop(folder, url, secrets)
