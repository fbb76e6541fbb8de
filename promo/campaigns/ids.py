"""The ids of a campaign's tables."""

from promo.campaigns.values import KeyMistakeError


def refuse_repeated_ids(key: str, ids: list[str]) -> None:
    for position, name in enumerate(ids):
        if name in ids[:position]:
            raise KeyMistakeError(
                f"{key}[{position + 1}].id", f"{name!r} is used twice; give each its own id"
            )
