"""How the store is doing, as head office is told."""

from functools import cache
from importlib.metadata import version

from agent.change import unsent_events
from agent.store import Store
from sync.wire import MAX_PAUSED, Status

MAX_TROUBLE_CHARS = 400

_UNREAD = "SELECT DISTINCT kind || ' message: ' || reason FROM unread_messages LIMIT 10"
_PAUSED = f"SELECT campaign FROM paused_campaigns ORDER BY 1 LIMIT {MAX_PAUSED}"
_software = cache(version)


def read_status(store: Store, devices: dict[str, str]) -> Status:
    with store.database.read() as db:
        pending = unsent_events(db)
        troubles = [*(text for (text,) in db.execute(_UNREAD)), *store.campaigns.problems[:10]]
        paused = [campaign for (campaign,) in db.execute(_PAUSED)]
    return Status(
        clock=store.clock(),
        pending=pending,
        software=_software("fishka"),
        devices=devices,
        troubles=[text[:MAX_TROUBLE_CHARS].replace("\x00", "") for text in troubles],
        paused=paused,
    )
