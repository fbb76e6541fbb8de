"""Registrations, actions and prizes on the wire: events going up, and states coming down."""

from hashlib import sha256
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, Field

from promo.campaigns.periods import check_zone
from promo.receipts.contents import Contents
from promo.receipts.verdict import REASONS, Status
from sync.events import Effects
from sync.messages import Down
from sync.wire import Name, Number, Signed

PrizeStage = Literal["to_choose", "won", "sent", "delivered", "unclaimed", "withdrawn"]


def chain_key(store: str, name: str, digest: str, member: str) -> str:
    """A restored store may give an old name to a new request, or repeat the old one."""
    return sha256(repr((store, name, digest, member)).encode()).hexdigest()[:24]


def prize_id(earned_by: str, rule: str, number: int) -> str:
    """The same wherever the prize is given, so that it is never given twice."""
    return sha256(repr((earned_by, rule, number)).encode()).hexdigest()[:16]


def points_source(campaign: str, rule: str, member: str) -> str:
    return f"points:{campaign}:{rule}:{member}"


def _known_cause(cause: str) -> str:
    if cause not in REASONS:
        raise ValueError("this version does not know the cause; upgrade it")
    return cause


class Earner(BaseModel):
    """What a registration and an action share."""

    key: Name
    name: Name  # its id in the store that made it
    digest: Name
    campaign: Name
    version: Name
    at: Signed
    status: Status
    cause: Annotated[str, AfterValidator(_known_cause)] | None = None
    points: Number = 0


class Receipt(Earner):
    batch: Name | None = None
    receipt: Name | None = None
    fiscal: Name | None = None
    groups: str = Field(default="", max_length=10_000)


class Deed(Earner):
    action: Name
    friend: Name | None = None


class GivenPrize(BaseModel):
    id: Name
    rule: Name
    number: Number
    option: Name | None
    value: Number


class Reported(Effects):
    member: Name
    zone: Annotated[str, AfterValidator(check_zone)]
    alone: bool  # the store had joined no head office, and its verdict was final


class ReceiptRegistered(Receipt, Reported):
    draw_entries: Number = 0  # an event's `entries` are those of the ledger
    prizes: list[GivenPrize] = Field(default=[], max_length=2000)


class ActionReported(Deed, Reported):
    pass


class PrizeChanged(GivenPrize, Reported):
    """A choice or, from a store on its own, a prize for points."""

    campaign: Name
    version: Name
    source: Name
    withdrawn: bool


class ContentsGiven(Effects):
    receipt: Name
    contents: Contents


class EditionUsed(Effects):
    """The text of a campaign that head office may never have published."""

    source: str


class HeldPrize(GivenPrize):
    at: int
    state: PrizeStage
    ran_out: str  # the options that were asked for in vain, separated by spaces


class Owned(Down):
    member: str
    campaign: str
    version: str
    edition: str | None  # the campaign's text, with the first of a batch that needs it


class RegistrationState(Receipt, Owned):
    kind = "registration"
    store: str
    entries: int
    prizes: list[HeldPrize]


class ActionState(Deed, Owned):
    kind = "action"
    store: str


class PrizeState(HeldPrize, Owned):
    """One that was drawn, or given for points."""

    kind = "prize"
    source: str


class PointsDebited(Down):
    kind = "points_debited"
    key: str
    member: str
    campaign: str
    amount: int
