"""The one route that needs no secret, and so gives only counts."""

from typing import Literal

from fastapi import APIRouter, Response
from typing_extensions import TypedDict

from agent.change import unsent_events
from agent.store import Store
from serving.errors import reply


class SyncHealth(TypedDict):
    pending: int


class CampaignHealth(TypedDict):
    loaded: int
    with_mistakes: int


class Health(TypedDict):
    status: Literal["ok"]
    sync: SyncHealth
    campaigns: CampaignHealth


def health_routes(store: Store) -> APIRouter:
    router = APIRouter(tags=["health"])

    @router.get("/health", response_model=Health)
    async def health() -> Response:
        with store.database.read() as db:
            pending = unsent_events(db)
        shelf = store.campaigns
        result: Health = {
            "status": "ok",
            "sync": {"pending": pending},
            "campaigns": {
                "loaded": len(shelf.rules.editions),
                "with_mistakes": len(shelf.problems),
            },
        }
        return reply(result)

    return router
