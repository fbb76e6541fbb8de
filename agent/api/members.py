"""Signing up, and what a card holds."""

from fastapi import APIRouter, Request, Response

from agent import fields
from agent.members.account import Account, read_account
from agent.members.directory import find_member
from agent.members.sign_up import SignUp, sign_up
from agent.store import Store
from agent.tokens import Role
from promo.errors import NotFoundError
from serving.errors import reply
from serving.guard import allow, caller_of, guarded_router


class PhoneSearch(fields.Request):
    phone: fields.Phone


def member_routes(store: Store) -> APIRouter:
    router = guarded_router("members")
    tills, tills_and_kiosks = allow(Role.TILL), allow(Role.TILL, Role.KIOSK)

    @router.post("/v1/members", response_model=Account, openapi_extra=tills_and_kiosks)
    def sign_up_member(form: SignUp, request: Request) -> Response:
        """What the card has earned stays. At a till, so does what the phone has earned alone."""
        member = sign_up(store, form, caller_of(request).role)
        return reply(read_account(store, form.card or member))

    @router.post("/v1/members/find", response_model=Account, openapi_extra=tills)
    async def find_by_phone(search: PhoneSearch) -> Response:
        """A POST, so that the phone number stands in no address."""
        with store.database.read() as db:
            member = find_member(db, None, search.phone)
        if member is None:
            raise NotFoundError("no member has this phone", "no_such_member")
        return reply(read_account(store, member.id))

    @router.get("/v1/members/{card}", response_model=Account, openapi_extra=tills_and_kiosks)
    async def read_member(card: fields.CardNumber) -> Response:
        """Balances by the agent's clock. A card never seen before is an empty one."""
        return reply(read_account(store, card))

    return router
