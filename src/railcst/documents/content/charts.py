"""Where the marks of a chart go. The SVG templates only draw them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import floor, log2, log10
from typing import NamedTuple

from railcst.documents.content.views import Standing
from railcst.documents.rounding import PER_BILLION
from railcst.method.figures import HARMS, Category
from railcst.method.levels import IndicatorTrace
from railcst.method.limits import TOLERANCE
from railcst.results.union import Pool

_LABEL_HEIGHT = 13
_HIGHEST_RATIO = 64


class Tick(NamedTuple):
    y: float
    value: Fraction


class ChartLevel(NamedTuple):
    name: str
    value: Fraction
    y: float
    label_y: float

    @property
    def offset(self) -> float:
        return round(self.label_y - self.y, 1)


class Bar(NamedTuple):
    label: str
    centre: float
    top: float | None  # None where the value is unknown
    kind: str = ""
    dot: float | None = None
    beyond: Fraction | None = None  # the value, where it is off the scale
    dot_beyond: bool = False
    value: Fraction | None = None  # where it is written above the column


@dataclass(frozen=True)
class Chart:
    left: float
    right: float
    top: float
    bottom: float
    highest: Fraction
    column_width: float = 0
    ticks: Sequence[Tick] = ()
    levels: Sequence[ChartLevel] = ()
    columns: Sequence[Bar] = ()

    def y(self, value: Fraction) -> float:
        share = min(float(value / self.highest), 1)
        return round(self.bottom - share * (self.bottom - self.top), 1)

    def centre(self, index: int, count: int) -> float:
        return round(self.left + (index + 0.5) * (self.right - self.left) / count, 1)

    def ticks_every(self, step: Fraction) -> list[Tick]:
        return [Tick(self.y(n * step), n * step) for n in range(int(self.highest / step) + 1)]


class RatioChart(Chart):
    """Up to the limit its scale is even. Above it, each grid line doubles the one before."""

    def y(self, value: Fraction) -> float:
        share = _grid_lines_below(min(value, self.highest)) / _grid_lines_below(self.highest)
        return round(self.bottom - share * (self.bottom - self.top), 1)


def _grid_lines_below(ratio: Fraction) -> float:
    return float(2 * ratio) if ratio <= 1 else 2 + log2(ratio)


def years_chart(trace: IndicatorTrace) -> Chart:
    """One indicator's years, per billion, against its limit, its tolerance and its MWA."""
    named = {
        "limit": trace.limit.value if trace.limit else None,
        "tolerance": trace.limit.with_tolerance if trace.limit else None,
        "mwa": trace.series.weighted,
        "reduced": trace.after_exclusion.weighted if trace.after_exclusion else None,
    }
    levels = {name: value for name, value in named.items() if value is not None}
    observations = trace.series.observations
    highest = max([*levels.values(), *(obs.value or Fraction(0) for obs in observations)])
    step = _round_step(highest * PER_BILLION) / PER_BILLION
    frame = Chart(44, 460, 10, 148, (floor(highest / step) + 1) * step)
    return replace(
        frame,
        column_width=44,
        ticks=[Tick(y, value * PER_BILLION) for y, value in frame.ticks_every(step)],
        levels=_spread(frame, levels),
        columns=[
            Bar(
                str(obs.year),
                frame.centre(index, len(observations)),
                None if obs.value is None else frame.y(obs.value),
                kind="latest" if obs is observations[-1] else "",
            )
            for index, obs in enumerate(observations)
        ],
    )


def ratio_chart(standings: Sequence[Standing]) -> Chart:
    """Every state's MWA and latest observation as a ratio to its own limit, the highest first."""
    highest = max(ratio or 0 for s in standings for ratio in (s.ratio, s.latest_ratio))
    lines = [Fraction(0), Fraction(1, 2), Fraction(1), Fraction(2)]
    while lines[-1] < min(highest, _HIGHEST_RATIO):
        lines.append(2 * lines[-1])
    frame = RatioChart(30, 606, 18, 154, lines[-1])
    ranked = sorted(standings, key=lambda s: (s.ratio is None, -(s.ratio or 0), s.state))
    return replace(
        frame,
        column_width=round(min(36, 0.68 * (frame.right - frame.left) / len(ranked)), 1),
        ticks=[Tick(frame.y(line), line) for line in lines],
        levels=_spread(frame, {"limit": Fraction(1), "tolerance": TOLERANCE}),
        columns=[
            Bar(
                s.state,
                frame.centre(index, len(ranked)),
                None if s.ratio is None else frame.y(s.ratio),
                kind=s.finding.result.value,
                dot=None if s.latest_ratio is None else frame.y(s.latest_ratio),
                beyond=s.ratio if (s.ratio or 0) > _HIGHEST_RATIO else None,
                dot_beyond=(s.latest_ratio or 0) > _HIGHEST_RATIO,
            )
            for index, s in enumerate(ranked)
        ],
    )


def victims_chart(pool: Pool) -> Chart:
    """The killed and the seriously injured, side by side in each year."""
    width = 34
    highest = max(max(year.killed, year.injured) for year in pool.years)
    frame = Chart(0, 640, 16, 112, highest or Fraction(1), column_width=width)
    columns = [
        Bar(
            str(year.year),
            frame.centre(index, len(pool.years)) + side * (width / 2 + 1),
            frame.y(value),
            kind=harm,
            value=value,
        )
        for index, year in enumerate(pool.years)
        for harm, side, value in zip(HARMS, (-1, 1), (year.killed, year.injured), strict=True)
    ]
    return replace(frame, columns=columns)


def rate_panels(pools: Mapping[Category, Pool]) -> dict[Category, Chart]:
    """Three panels to a row. Each has its own scale, as the risks differ a hundredfold."""
    panels: dict[Category, Chart] = {}
    for category, pool in pools.items():
        if not pool.years:
            continue
        row, place = divmod(len(panels), 3)
        left, top = 222 * place, 34 + 122 * row
        highest = max(year.rate for year in pool.years) or Fraction(1)
        frame = Chart(left, left + 196, top, top + 58, highest, column_width=26)
        columns = [
            Bar(
                str(year.year),
                frame.centre(index, len(pool.years)),
                frame.y(year.rate),
                kind="latest" if year is pool.years[-1] else "",
                value=year.rate,
            )
            for index, year in enumerate(pool.years)
        ]
        panels[category] = replace(frame, columns=columns)
    return panels


def _round_step(highest: Fraction) -> Fraction:
    """1, 2 or 5 times a power of ten, so that at most five steps reach beyond the highest value."""
    if not highest:
        return Fraction(1)
    power = Fraction(10) ** floor(log10(highest / 5))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if 5 * factor * power > highest)


def _spread(frame: Chart, values: dict[str, Fraction]) -> list[ChartLevel]:
    """Labels beside their lines, pushed apart where the lines are close, and kept in the frame."""
    ordered = sorted(values.items(), key=lambda item: item[1])
    levels, lowest_free = [], frame.bottom
    for index, (name, value) in enumerate(ordered):
        room_above = frame.top + (len(ordered) - 1 - index) * _LABEL_HEIGHT
        label_y = max(min(frame.y(value), lowest_free), room_above)
        levels.append(ChartLevel(name, value, frame.y(value), round(label_y, 1)))
        lowest_free = label_y - _LABEL_HEIGHT
    return levels
