"""railcst.toml, format 1. Paths in it are relative to the file, and it holds no secret."""

from datetime import date
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator

from railcst.method.poisson import DEFAULT_CONFIDENCE, Reading
from railcst.settings.values import (
    NO_LINES,
    NO_TEXT,
    Encoding,
    File,
    Files,
    Languages,
    Lines,
    PerLanguage,
    Printed,
    PrintedLines,
    Seconds,
)
from railcst.states import recognise_state, unknown_state

FORMAT = 1
COMMISSION = "commission"


class Section(BaseModel):
    model_config = ConfigDict(
        defer_build=True,
        extra="forbid",
        frozen=True,
        str_strip_whitespace=True,
        validate_default=True,
    )

    def printed(self, language: str) -> dict[str, object]:
        """The section's values, as a document in that language prints them."""
        return {k: v.get(language) if isinstance(v, PerLanguage) else v for k, v in self}


class Issuer(Section):
    name: Printed = NO_TEXT
    address: PrintedLines = NO_LINES
    email: str = ""
    signatory: Printed = NO_TEXT
    role: Literal["agency", "commission"] | None = None
    logo: File | None = None


class Method(Section):
    step4: Reading = Reading.PREDICTION
    confidence: float = Field(default=DEFAULT_CONFIDENCE, ge=0.5, lt=1)
    earlier_from_archive: bool = True


class Input(Section):
    decimal: Literal["point", "comma"] | None = None
    encoding: Encoding | None = None
    indicators: dict[str, str] = {}  # by the code of a row, its column as a header would name it


class Documents(Section):
    reference_prefix: Printed = PerLanguage("CST")
    reply_by: date | None = None
    details_by: date | None = None  # for the request's answer, in place of reply_by
    figures_by: date | None = None  # for the check of the figures
    credits: PrintedLines = NO_LINES
    texts: File | None = None
    templates: File | None = None
    locales: File | None = None


class Signing(Section):
    pkcs12: File | None = None
    pkcs11_module: File | None = None
    pkcs11_token: str | None = None
    pkcs11_key: str | None = None
    pkcs11_certificate: str | None = None
    chain: Files = ()
    trust: Files = ()
    signers: Files = ()
    timestamp_trust: Files = ()
    timestamp_url: str | None = Field(default=None, pattern="^https?://")
    timestamp_username: str = ""
    signature_file: Literal["tagmanifest-sha512.txt.p7s", "signature.p7s"] = (
        "tagmanifest-sha512.txt.p7s"
    )
    level: Literal["B-B", "B-T", "B-LTA"] | None = None
    timeout: Seconds = 10


class Mail(Section):
    host: str = ""
    port: int | None = Field(default=None, ge=1, le=65535)
    security: Literal["starttls", "tls", "none"] = "starttls"
    username: str = ""
    sender: str = ""
    ca_file: File | None = None
    timeout: Seconds = 60
    bcc: Lines = ()
    per_minute: float | None = Field(default=None, gt=0)


class Recipient(Section):
    name: Printed = NO_TEXT
    address: PrintedLines = NO_LINES
    email: Lines = ()
    cc: Lines = ()
    authority_name: Printed = NO_TEXT
    authority_address: PrintedLines = NO_LINES
    authority_email: Lines = ()
    authority_cc: Lines = ()
    language: str = "en"  # of the Commission's covering message
    languages: Languages = ()  # of a state's letters, in place of the default
    reply_by: date | None = None  # in place of documents.reply_by


class Settings(Section):
    format: int = FORMAT
    data: Files = ()
    accidents: Files = ()
    checked: File | None = None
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
    _folder: Path = Path()

    def model_post_init(self, context: Path | None) -> None:
        self._folder = context or Path()

    @property
    def folder(self) -> Path:
        """That of the settings file."""
        return self._folder

    @property
    def checked_file(self) -> Path:
        """Unless it is named, it need not exist."""
        return self.checked or self.folder / "checked.csv"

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
                raise ValueError(f'{code} has no key language. Write languages = ["…"] instead')
            if code == COMMISSION and recipient.languages:
                raise ValueError(
                    "the Commission gets the report in every language that was issued. Remove "
                    "its key languages; language sets that of the covering message"
                )
            by_code[code] = recipient
        return by_code

    def recipient(self, key: str) -> Recipient:
        return self.recipients.get(key) or Recipient()
