"""A registry of entries, and its one public form."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b, sha256

from promo.errors import InputError

MAX_ENTRIES = 3_000_000
MIN_KEY_BYTES = 16
ALIAS = "m[0-9a-f]{16}"  # the letter keeps it apart from any card number, and text in a spreadsheet

_HEADER = "number,member\n"
_ROWS = re.compile(rf"(?:[1-9][0-9]{{0,14}},{ALIAS}\n)*+")


@dataclass(frozen=True)
class Registry:
    """Entry `first` belongs to `members[0]`, and the numbers run on without a gap."""

    members: Sequence[str]
    first: int = 1

    def __len__(self) -> int:
        return len(self.members)

    @property
    def numbers(self) -> range:
        return range(self.first, self.first + len(self))


def too_many_entries() -> InputError:
    return InputError(f"a registry holds {MAX_ENTRIES} entries at most", "too_large")


def alias_of(member: str, key: bytes) -> str:
    """Keyed, because a member's id is a card number, which a plain hash would give away."""
    if len(key) < MIN_KEY_BYTES:
        raise ValueError(f"the key of aliases needs {MIN_KEY_BYTES} to 64 random bytes")
    return "m" + blake2b(member.encode(), key=key, digest_size=8).hexdigest()


def with_aliases(registry: Registry, key: bytes) -> Registry:
    aliases = {member: alias_of(member, key) for member in set(registry.members)}
    return Registry([aliases[member] for member in registry.members], registry.first)


def canonical_form(public: Registry) -> bytes:
    """Of a registry `with_aliases`: any other is refused, so no card number can be published."""
    text = _canonical_text(public)
    if not _ROWS.fullmatch(text, len(_HEADER)):
        raise ValueError("only a registry of aliases has a canonical form")
    return text.encode("ascii")


def digest_of(canonical: bytes) -> str:
    return sha256(canonical).hexdigest()


def read_canonical_form(canonical: bytes) -> Registry:
    text = canonical.decode("ascii", "replace")
    if text.count("\n") > MAX_ENTRIES + 1:
        raise too_many_entries()
    if text.startswith(_HEADER) and _ROWS.fullmatch(text, len(_HEADER)):
        members = re.findall(ALIAS, text)
        first = re.search("[0-9]+", text)
        registry = Registry(members, int(first[0]) if first else 1)
        if _canonical_text(registry) == text:
            return registry
    raise InputError("the registry is not in its canonical form, numbered in order without a gap")


def _canonical_text(registry: Registry) -> str:
    return _HEADER + "".join(map("{},{}\n".format, registry.numbers, registry.members))
