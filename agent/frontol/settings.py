"""The `[frontol]` table of a store's settings."""

from pydantic import Field

from promo.campaigns.values import Phrase, Section


class FrontolSettings(Section):
    exports: Phrase = "frontol"  # the watched folder; a relative path starts at the store's
    check_every_s: int = Field(default=5, ge=1, le=3600)
    mark_read: bool = False
    hints: bool = True
