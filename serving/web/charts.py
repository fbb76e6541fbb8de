"""The geometry of a chart, which `ui.chart` draws as SVG.

Places across are percentages, so a chart fits any width and its text keeps its size.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

from promo.language import format_number

TOP_PX, PLOT_PX, CHARACTER_PX = 8, 140, 8
MAX_TICKS = 4
MAX_LABELS = 4


@dataclass(frozen=True, slots=True)
class Bar:
    label: str
    text: str
    x: float
    width: float
    y: float
    height: float
    is_labelled: bool


@dataclass(frozen=True, slots=True)
class Chart:
    bars: list[Bar]
    ticks: list[tuple[float, str]]
    height: int = TOP_PX + PLOT_PX + 22

    @property
    def axis_width(self) -> int:
        return CHARACTER_PX * max(len(text) for _, text in self.ticks)


def _round_step(span: int) -> int:
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if step * MAX_TICKS >= span))


def bar_chart(
    points: Sequence[tuple[str, int]], show: Callable[[int], str] = format_number
) -> Chart:
    """`points` are labels with their values, which may be negative; `show` words a value."""
    values = [0, *(value for _, value in points)]
    step = _round_step(max(values) - min(values))
    low = min(values) // step * step
    high = max(-(-max(values) // step) * step, low + step)

    def y_of(value: int) -> float:
        return round(TOP_PX + PLOT_PX * (high - value) / (high - low), 1)

    slot = 100 / max(len(points), 7)
    every = -(-len(points) // MAX_LABELS)
    bars = [
        Bar(
            label,
            show(value),
            round(slot * (index + 0.12), 2),
            round(slot * 0.76, 2),
            y_of(max(value, 0)),
            round(abs(y_of(value) - y_of(0)), 1),
            index % every == every // 2,
        )
        for index, (label, value) in enumerate(points)
    ]
    return Chart(bars, [(y_of(tick), show(tick)) for tick in range(low, high + 1, step)])
