"""The city in a receipt's address, as sellers write it."""

import re

_MARK = r"(?:г|гор|город)"
_NAME = r"[а-я][а-я-]+(?: [а-я][а-я-]+){0,2}?"
_STREET = r"(?:ул|улица|пр|пр-кт|пр-т|проспект|пер|переулок|ш|шоссе|б-р|бульвар|пл|наб|мкр|д|дом)"
_END = rf"(?=$| {_STREET}\b| ?[^а-я -])"
_MARKED = re.compile(rf"(?:^| ){_MARK}(?:\. ?| )({_NAME}){_END}|^({_NAME}) {_MARK}\.?$")
_BARE = re.compile(rf"(?:(?:с|п|пос|пгт|рп|ст-ца)(?:\. ?| ))?({_NAME})")
_NO_CITY = re.compile(
    rf"\b(?:{_STREET}|россия|российская|рф|обл|область|край|респ|республика|р-н|район|округ|ао)\b"
)
_MAX_ADDRESS_CHARS = 300


def city_of(address: str | None) -> str | None:
    """In lower case. None where none can be told, as in a web shop's address."""
    text = (address or "")[:_MAX_ADDRESS_CHARS].lower().replace("ё", "е")
    parts = [" ".join(part.split()) for part in text.split(",")]
    for part in parts:
        if found := _MARKED.search(part):
            return found[1] or found[2]
    for part in parts:
        if not _NO_CITY.search(part) and (found := _BARE.fullmatch(part)):
            return found[1]
    return None
