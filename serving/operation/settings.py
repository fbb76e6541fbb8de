"""The settings that a store and head office have in common."""

from typing import Annotated

from pydantic import Field

from promo.campaigns.values import Section

MetricsSecret = Annotated[str, Field(min_length=24, max_length=200, pattern=r"^[!-~]+$")]


class BackupSettings(Section):
    folder: str = Field(default="backups", max_length=500, pattern=r"^[^\x00]+$")
    every_hours: int = Field(default=24, ge=0, le=7 * 24)  # 0 makes none
    keep: int = Field(default=7, ge=1, le=1000)
