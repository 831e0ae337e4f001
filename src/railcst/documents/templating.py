"""Fills the templates in one language. A user's own templates come before the bundled ones."""

import traceback
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import CodeType

from jinja2 import (
    Environment,
    FileSystemLoader,
    StrictUndefined,
    TemplateError,
    pass_context,
)
from jinja2.bccache import Bucket, BytecodeCache
from markupsafe import Markup, escape

from railcst.documents import rounding
from railcst.documents.content import charts, views
from railcst.documents.languages.catalogues import load_catalogue
from railcst.documents.languages.formats import UNKNOWN, Language
from railcst.documents.pdf.line_breaks import unbroken
from railcst.errors import InputError
from railcst.method.figures import Category, victim_column
from railcst.method.indicators import indicators_of
from railcst.method.limits import TOLERANCE
from railcst.method.poisson import relevant_accidents
from railcst.resources import TEMPLATES
from railcst.settings import Documents
from railcst.version import __version__


class _CompiledTemplates(BytecodeCache):
    """Compiling costs more than filling in, so all languages share the code, in memory."""

    def __init__(self) -> None:
        self._code: dict[tuple[str, str], CodeType | None] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._code[bucket.key, bucket.checksum] = bucket.code


_COMPILED = {html: _CompiledTemplates() for html in (True, False)}  # escaping is compiled in


def template_folders(settings: Documents) -> list[Path]:
    if settings.templates and not settings.templates.is_dir():
        raise InputError.of(
            "no such folder.", "Correct documents.templates in the settings.", at=settings.templates
        )
    return [*filter(None, [settings.templates]), TEMPLATES]


def fill(template: str, language: str, settings: Documents, /, **context: object) -> str:
    environment = environment_for(language, settings, template.endswith(".html"))
    try:
        return _plain_hyphens(environment.get_template(template).render(context))
    except InputError:
        raise
    except Exception as error:
        own = settings.templates
        if own is None and not isinstance(error, TemplateError):
            raise
        frames = [
            f"{frame.filename}, line {frame.lineno}"
            for frame in traceback.extract_tb(error.__traceback__)
            if not frame.filename.endswith(".py")
        ]
        place = frames[-1] if frames else template
        raise InputError.of(
            f"{error}.", "Mend the template, and save it as UTF-8.", at=place
        ) from None


def forget_templates() -> None:
    """So that a further build in the same process sees edited templates and catalogues."""
    environment_for.cache_clear()
    load_catalogue.cache_clear()


@cache
def environment_for(code: str, settings: Documents, html: bool) -> Environment:
    language = Language(load_catalogue(code, settings.locales))
    environment = Environment(
        loader=FileSystemLoader(template_folders(settings), encoding="utf-8-sig"),
        extensions=["jinja2.ext.i18n"],
        autoescape=html,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=_COMPILED[html],
    )
    environment.policies["ext.i18n.trimmed"] = True

    def translate(context: str | None, english: str, plural: str | None = None, n: int = 1) -> str:
        # A translation is text, like everything else that users write.
        text = language.catalogue.translate(context, english, plural, n)
        return str(escape(text)) if html else text

    environment.install_gettext_callables(  # type: ignore[attr-defined]
        gettext=lambda english: translate(None, english),
        ngettext=lambda english, plural, n: translate(None, english, plural, n),
        pgettext=translate,
        npgettext=translate,
        newstyle=True,
    )
    formats = ("number", "figure", "rate", "millions", "percent", "date", "years")
    names = ("state", "states", "by_state", "by_term", "language_name")
    environment.filters |= {
        name: _at_run_time(getattr(language, name)) for name in (*formats, *names)
    }
    environment.filters |= {
        "by_years": views.by_years,
        "css": _css_text,
        "markdown": _markdown,
        "present": _present,
    }
    environment.globals |= {
        "language": code.replace("_", "-"),
        "version": __version__,
        "UNKNOWN": UNKNOWN,
        "CATEGORIES": list(Category),
        "TOLERANCE": TOLERANCE,
        "TOLERANCE_SHARE": TOLERANCE - 1,
        "unbroken": unbroken,
        "indicators_of": indicators_of,
        "victim_column": victim_column,
        "relevant_accidents": relevant_accidents,
        "rate_decimals": rounding.rate_decimals,
        "ratio_decimals": rounding.ratio_decimals,
        "usual_decimals": rounding.usual_decimals,
        "years_chart": charts.years_chart,
        "ratio_chart": charts.ratio_chart,
        "victims_chart": charts.victims_chart,
        "rate_panels": charts.rate_panels,
    }
    return environment


def _at_run_time(function: Callable[..., object]) -> Callable[..., object]:
    """Jinja would apply it to a constant while compiling, and all languages share that code."""
    return pass_context(lambda _, /, *arguments, **options: function(*arguments, **options))


def _plain_hyphens(text: str) -> str:
    """The documents' typeface has no glyph of its own for these two."""
    return text.replace("\u2010", "-").replace("\u2011", "-")


def _present(entries: dict[str, object]) -> dict[str, object]:
    return {key: value for key, value in entries.items() if value}


def _markdown(text: str, top_heading: int) -> Markup:
    from railcst.documents.texts.markdown import (
        to_html,  # most runs have no text to spend the time on
    )

    return to_html(text, top_heading)


def _css_text(text: str) -> Markup:
    """Text that can stand between quotation marks in a style sheet, whatever it contains."""
    plain = text.unescape() if isinstance(text, Markup) else text
    plain = _plain_hyphens(plain)
    return Markup("".join(c if c.isalnum() or c in " ,./-" else f"\\{ord(c):06x} " for c in plain))
