"""A slip as JSON, so that it can wait in a queue."""

import json
from functools import cache
from typing import get_args

from pydantic import TypeAdapter

from printers.slip import Block, Slip
from promo.errors import InputError


def slip_to_json(slip: Slip) -> str:
    return json.dumps([_fields_of(block) for block in slip.blocks])


def _fields_of(block: Block) -> dict[str, object]:
    fields: dict[str, object] = {name: getattr(block, name) for name in block.__match_args__}
    return {"kind": type(block).__name__, **fields}


def slip_from_json(stored: str) -> Slip:
    try:
        blocks = json.loads(stored)
        if not isinstance(blocks, list):
            raise TypeError("it is not a list of blocks")
        return Slip(tuple(_readers()[block["kind"]].validate_python(block) for block in blocks))
    except (KeyError, RecursionError, TypeError, ValueError) as error:
        raise InputError(f"the stored slip is damaged: {error!r}") from error


@cache
def _readers() -> dict[str, TypeAdapter[Block]]:
    return {kind.__name__: TypeAdapter(kind) for kind in get_args(Block)}
