"""The routes that each app really has."""

from contextlib import closing
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi.routing import iter_route_contexts

import agent.app
import headoffice.app
from tests.support.chains import Chain


@cache
def _apps():
    with TemporaryDirectory() as folder, closing(Chain(Path(folder), campaigns=())) as chain:
        store = chain.add_store("any", joins=False).store
        return {
            "agent": agent.app.build_app(store),
            "office": headoffice.app.build_app(chain.office),
        }


def routes_of(server):
    """Each as `METHOD /path`. A mounted folder counts as one."""
    return sorted(
        f"{method} {route.path}"
        for route in iter_route_contexts(_apps()[server].routes)
        for method in getattr(route, "methods", None) or ["GET"]
        if method != "HEAD"
    )
