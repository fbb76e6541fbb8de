"""Long lists, a page at a time. Nothing is counted: one row more tells that a next page exists."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from serving.web.forms import Fields

PAGE_ROWS = 50
MAX_PAGE = 1000

Row = TypeVar("Row")


@dataclass(frozen=True, slots=True)
class Page(Generic[Row]):
    rows: Sequence[Row]
    number: int
    has_next: bool


def read_page(query: Fields, fetch: Callable[[int, int], Sequence[Row]]) -> Page[Row]:
    """`fetch` takes a limit and an offset."""
    number = query.integer("page", 1, MAX_PAGE, default=1)
    rows = fetch(PAGE_ROWS + 1, (number - 1) * PAGE_ROWS)
    return Page(rows[:PAGE_ROWS], number, len(rows) > PAGE_ROWS and number < MAX_PAGE)
