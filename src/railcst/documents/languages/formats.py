"""Numbers, dates, lists, names and their order, as one language writes them."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import TypeVar

from babel import Locale, dates, lists, numbers

from railcst.documents.languages.catalogues import Catalogue
from railcst.documents.rounding import PER_BILLION, half_up
from railcst.states import state_name

UNKNOWN = ":"  # as in Eurostat's tables
_NO_BREAK = "\u00a0"
_REGIONAL = {"en": "en_GB", "pt": "pt_PT"}
_Item = TypeVar("_Item")


class Language:
    def __init__(self, catalogue: Catalogue) -> None:
        self.code = catalogue.language
        self.catalogue = catalogue
        self._locale = Locale.parse(_REGIONAL.get(self.code, self.code))
        self._marks = {
            ord("."): numbers.get_decimal_symbol(self._locale),
            ord(","): numbers.get_group_symbol(self._locale),
        }

    def number(self, value: Fraction | float | None, decimals: int = 0) -> str:
        if value is None:
            return UNKNOWN
        return f"{half_up(Fraction(str(value)), decimals):,f}".translate(self._marks)

    def figure(self, value: Fraction | float | None) -> str:
        """With the decimals that it has, up to three."""
        if value is None:
            return UNKNOWN
        text = f"{half_up(Fraction(str(value)), 3):,f}".rstrip("0").rstrip(".")
        return text.translate(self._marks)

    def rate(self, value: Fraction | None, decimals: int) -> str:
        return self.number(None if value is None else value * PER_BILLION, decimals)

    def millions(self, value: Fraction | None, decimals: int) -> str:
        return self.number(None if value is None else value / 10**6, decimals)

    def percent(self, share: Fraction | float) -> str:
        value = half_up(Fraction(str(share)), 12).normalize()
        return numbers.format_percent(value, locale=self._locale, decimal_quantization=False)

    def date(self, day: date) -> str:
        text = dates.format_date(day, "long", self._locale)
        if day.day == 1:
            first = self.catalogue.translate("the first day of a month", "1")
            text = re.sub(r"\b1\b", lambda _: first, text, count=1)
        return self._written("a date", "%(date)s", date=text)

    def listed(self, items: Iterable[object]) -> str:
        return lists.format_list([str(item) for item in items], locale=self._locale)

    def years(self, years: Iterable[int]) -> str:
        """2018, 2020–2024"""
        runs = groupby(enumerate(sorted(set(years))), lambda item: item[1] - item[0])
        spans = ([year for _, year in run] for _, run in runs)
        return ", ".join(self._span(span[0], span[-1]) for span in spans)

    def _span(self, first: int, last: int) -> str:
        if first == last:
            return self._written("a year in place of a span", "%(year)s", year=first)
        return self._written("a span of years", "%(first)s–%(last)s", first=first, last=last)

    def _written(self, entry: str, english: str, **parts: object) -> str:
        """The catalogue gives the pattern. Its entries are declared in partials/words.jinja."""
        return re.sub(r"\s", _NO_BREAK, self.catalogue.translate(entry, english) % parts)

    def state(self, code: str) -> str:
        return state_name(code, self._locale)

    def states(self, codes: Iterable[str]) -> str:
        return self.listed(map(self.state, self.by_state(codes)))

    def language_name(self, code: str) -> str:
        return str(self._locale.languages.get(code, code))

    def by_state(self, items: Iterable[_Item], attribute: str | None = None) -> Sequence[_Item]:
        """Codes, or things that have one, in the alphabetical order of the states' names."""
        code: Callable[[_Item], str] = attrgetter(attribute) if attribute else str
        return sorted(items, key=lambda item: self._rank(self.state(code(item))))

    def by_term(self, entries: Iterable[tuple[str, str]]) -> Sequence[tuple[str, str]]:
        return sorted(entries, key=lambda entry: self._rank(entry[0]))

    @cached_property
    def _alphabet(self) -> dict[str, int]:
        letters = self.catalogue.translate("alphabet", "abcdefghijklmnopqrstuvwxyz")
        return {letter: rank for rank, letter in enumerate(letters)}

    def _rank(self, name: str) -> list[int]:
        """A letter that the alphabet does not list sorts as it would without its accent."""
        letters = (
            letter if letter in self._alphabet else unicodedata.normalize("NFD", letter)[0]
            for letter in name.casefold()
        )
        return [self._alphabet.get(letter, -1) for letter in letters]
