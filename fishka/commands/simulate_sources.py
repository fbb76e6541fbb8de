"""What fishka simulate reads."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

from rich.console import Console

from agent.past_sales import store_catalogue, store_history, survey_export
from fishka.packaged import example_campaigns
from promo.campaigns.campaign import Edition
from promo.campaigns.periods import check_zone
from promo.campaigns.reader import read_campaign
from promo.errors import InputError
from promo.replay.history import History, PastSale
from serving.catalogue.items import Item
from serving.catalogue.reader import CatalogueReader
from serving.files import read_campaign_file

PROGRESS_STEP = 2000


def read_draft(path: Path) -> Edition:
    example = None if path.exists() else example_campaigns().get(f"{path}.toml")
    return read_campaign(example, str(path)) if example else read_campaign_file(path)


def _read_catalogue(path: Path) -> Mapping[str, Item]:
    return store_catalogue(path) if path.is_dir() else CatalogueReader().read_paths([path]).items


def read_sources(
    paths: list[Path], catalogue: Path | None, timezone: str
) -> tuple[list[History], list[str]]:
    """Gives the histories, and what the reader should know of them."""
    try:
        zone = ZoneInfo(check_zone(timezone))
    except ValueError as error:
        raise InputError(f"--timezone: {error}") from None
    items = _read_catalogue(catalogue) if catalogue else {}
    histories: dict[str, History] = {}
    warnings = []
    for path in paths:
        if path.is_dir():
            history = store_history(path)
        else:
            survey = survey_export(path, zone, items)
            history = survey.history
            if not catalogue:
                warnings.append(f"{path}: an export has no categories or brands; add --catalogue.")
            if survey.refunds:
                warnings.append(f"{path}: {survey.refunds} refunds are not taken off.")
            if survey.problems:
                warnings.append(f"{path}: {survey.problems} rows or documents have faults.")
        if history is None:
            warnings.append(f"{path}: has no sales.")
        elif histories.setdefault(history.store, history) is not history:
            raise InputError(f"{path}: store {history.store!r} is given twice; leave one out")
    return list(histories.values()), warnings


@contextmanager
def showing_progress(histories: list[History]) -> Iterator[list[History]]:
    done = 0

    def watched(history: History) -> History:
        def read(start: int, end: int) -> Iterator[PastSale]:
            nonlocal done
            for sale in history.read(start, end):
                done += 1
                if done % PROGRESS_STEP == 0:
                    status.update(f"{done} sales replayed")
                yield sale

        return replace(history, read=read)

    with Console(stderr=True).status("Replaying") as status:
        yield list(map(watched, histories))
