"""The `[retention]` table of a store's settings."""

from pydantic import Field

from promo.campaigns.values import Section

MAX_DAYS = 36_500


class RetentionSettings(Section):
    # Longer than any unpaid sale stays, so that the lots which one has reserved outlive it.
    sales_days: int = Field(default=1100, ge=366, le=MAX_DAYS)
    unpaid_sales_days: int = Field(default=45, ge=7, le=180)
    sent_events_days: int = Field(default=60, ge=7, le=MAX_DAYS)
    slips_days: int = Field(default=30, ge=1, le=MAX_DAYS)
    never_joins: bool = False
