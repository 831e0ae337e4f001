"""railcst.toml, format 1. Paths in it are relative to the file, and it holds no secret."""

import codecs
import re
import tomllib
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from railcst.errors import InputError, nearest
from railcst.method.poisson import DEFAULT_CONFIDENCE, Reading
from railcst.states import recognise_state, unknown_state

FORMAT = 1
DEFAULT_FILE = Path("railcst.toml")
COMMISSION = "commission"


def _beside_the_file(path: Path, info: ValidationInfo) -> Path:
    return Path(info.context or ".") / path.expanduser()


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _known_encoding(name: str) -> str:
    try:
        b"a\0".decode(name)
    except (LookupError, ValueError):
        raise ValueError(f"{name!r} is not an encoding. Write windows-1250 or the like") from None
    return name


File = Annotated[Path, AfterValidator(_beside_the_file)]
Files = Annotated[tuple[File, ...], BeforeValidator(_listed)]
Lines = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Seconds = Annotated[float, Field(gt=0, le=3600)]


class _Section(BaseModel):
    model_config = ConfigDict(
        defer_build=True,
        extra="forbid",
        frozen=True,
        str_strip_whitespace=True,
        validate_default=True,
    )


class Issuer(_Section):
    name: str = ""
    address: Lines = ()
    email: str = ""
    signatory: str = ""
    logo: File | None = None


class Method(_Section):
    step4: Reading = Reading.PREDICTION
    confidence: float = Field(default=DEFAULT_CONFIDENCE, ge=0.5, lt=1)
    earlier_from_archive: bool = True


class Input(_Section):
    decimal: Literal["point", "comma"] | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None


class Documents(_Section):
    reference_prefix: str = "CST"
    reply_by: date | None = None
    credits: Lines = ()
    templates: File | None = None
    locales: File | None = None


class Signing(_Section):
    pkcs12: File | None = None
    pkcs11_module: File | None = None
    pkcs11_token: str | None = None
    pkcs11_key: str | None = None
    pkcs11_certificate: str | None = None
    chain: Files = ()
    trust: Files = ()
    timestamp_url: str | None = Field(default=None, pattern="^https?://")
    level: Literal["B-B", "B-T", "B-LTA"] | None = None
    timeout: Seconds = 10


class Mail(_Section):
    host: str = ""
    port: int | None = Field(default=None, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    username: str = ""
    sender: str = ""
    ca_file: File | None = None
    timeout: Seconds = 60


class Recipient(_Section):
    name: str = ""
    address: Lines = ()
    email: Lines = ()
    cc: Lines = ()
    authority_name: str = ""
    authority_address: Lines = ()
    authority_email: Lines = ()
    authority_cc: Lines = ()
    language: str = "en"  # of the Commission's covering message


class Settings(_Section):
    format: int = FORMAT
    data: Files = ()
    accidents: File | None = None
    reference: File | None = None
    previous: Files = ()
    archive: File = Path("archive")
    issuer: Issuer = Field(default_factory=Issuer)
    method: Method = Field(default_factory=Method)
    input: Input = Field(default_factory=Input)
    documents: Documents = Field(default_factory=Documents)
    signing: Signing = Field(default_factory=Signing)
    mail: Mail = Field(default_factory=Mail)
    recipients: dict[str, Recipient] = {}

    @field_validator("format")
    @classmethod
    def _readable(cls, version: int) -> int:
        if version > FORMAT:
            raise ValueError(f"settings of format {version} need a newer railcst")
        return version

    @field_validator("recipients")
    @classmethod
    def _by_code(cls, given: dict[str, Recipient]) -> dict[str, Recipient]:
        by_code: dict[str, Recipient] = {}
        for key, recipient in given.items():
            code = COMMISSION if key.lower() == COMMISSION else recognise_state(key)
            if code is None:
                raise ValueError(f"{unknown_state(key)} The Commission's key is {COMMISSION}")
            if code in by_code:
                raise ValueError(f"{code} is listed twice. Merge the two sections")
            if code != COMMISSION and "language" in recipient.model_fields_set:
                raise ValueError(f"{code} always gets its own language. Remove its language key")
            by_code[code] = recipient
        return by_code

    def recipient(self, key: str) -> Recipient:
        return self.recipients.get(key) or Recipient()


def load_settings(path: Path | None) -> Settings:
    """The named file, else ./railcst.toml if it is there, else the defaults."""
    if path is None and not DEFAULT_FILE.exists():
        return Settings()
    path = path or DEFAULT_FILE
    try:
        table = tomllib.loads(_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path}: {error}. "
            "Use straight quotation marks and plain spaces, and write paths with /."
        ) from None
    try:
        return Settings.model_validate(table, context=path.parent)
    except ValidationError as error:
        raise InputError(*(f"{path}, {_explain(fault)}" for fault in error.errors())) from None


def override(settings: Settings, **options: object) -> Settings:
    """The settings with the options that were given, each named after its key, in their place."""
    given = {key: value for key, value in options.items() if value not in (None, [], ())}
    update = {key: value for key, value in given.items() if key in Settings.model_fields}
    for name in ("method", "input"):
        section = getattr(settings, name)
        own = {key: value for key, value in given.items() if key in type(section).model_fields}
        try:
            update[name] = section.model_validate(dict(section) | own)
        except ValidationError as error:
            raise InputError(*map(_explain, error.errors())) from None
    return settings.model_copy(update=update)


def _text(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). `railcst init` writes a settings file."
        ) from None
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return re.sub(r"\r+\n?", "\n", content.decode("utf-16" if utf16 else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8. Save the file as UTF-8.") from None


def _explain(fault: Any) -> str:
    place = [part for part in fault["loc"] if isinstance(part, str)]
    key = ".".join(place)
    if fault["type"] != "extra_forbidden":
        return f"{key}: {fault['msg'].removeprefix('Value error, ')}."
    if re.search("password|passphrase|secret|^pin$", place[-1], re.IGNORECASE):
        return (
            f"{key}: secrets do not belong in this file. Remove it, and set "
            "RAILCST_KEY_PASSWORD or RAILCST_SMTP_PASSWORD, or answer the prompt."
        )
    sections = _sections()
    known = sections.get(place[0], Settings) if place[1:] else Settings
    for name, section in (sections | {"": Settings}).items():
        if place[-1] in section.model_fields and not nearest(place[-1], known.model_fields, 0.7):
            where = f"under [{name}]" if name else "at the top, above the first [section]"
            return f"{key}: unknown key here. It belongs {where}."
    return f"{key}: unknown key. Did you mean {nearest(place[-1], known.model_fields)}?"


def _sections() -> dict[str, type[BaseModel]]:
    return {
        name: kind
        for name, field in Settings.model_fields.items()
        for kind in (field.annotation, *get_args(field.annotation))
        if isinstance(kind, type) and issubclass(kind, _Section)
    }
