"""Files that are mistaken for tables, so that a refusal can say what each one is."""

import re

from railcst.errors import InputError, Place

_SAVE = "Save the table as CSV or xlsx."
_KINDS = (
    (rb"%PDF-", "a PDF", _SAVE),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _SAVE),
    (rb"\{\\rtf", "a text document", _SAVE),
    (rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar", "packed in another "
     "way than zip or gzip", "Unpack it first."),
    (rb"\x30.{1,5}\x06.\x2a\x86\x48\x86\xf7\x0d\x01(\x07\x03|\x09\x10\x01\x17)", "an encrypted "
     "file or message", "Open it with the program that holds your key, and save the table."),
    (rb"-----BEGIN (PKCS7|CMS)|MI[A-Za-z0-9+/]{1,7}(CSqGSIb3DQEH|kqhkiG9w0BB|JKoZIhvcNAQc)", "a "
     "signed or encrypted file in Base64", "Open it with a signing program, and save the table."),
    (rb"\x78\x9f\x3e\x22", "Outlook's own wrapping of attachments", "Open the message in Outlook, "
     "and save the attached table."),
    (rb"RD[XA][23]\n|X\n\0\0\0", "R's own format", "Save the table with write.csv."),
    (rb"PAR1\x15|ARROW1|\x80[\x04\x05]\x95|SQLite format", "a program's own data format", _SAVE),
    (rb"(?i:(\xef\xbb\xbf)?\s*<(!doctype html|html|table))", "a web page", "Download the table "
     "itself, or save it as CSV or xlsx."),
    (rb"(\xef\xbb\xbf)?\s*<\?xml", "XML", "Download SDMX-CSV or TSV, or save it as CSV or xlsx."),
)  # fmt: skip


class NotATableError(InputError):
    """A sound file of another kind, such as the notes that come with a zipped download."""

    @classmethod
    def of_kind(cls, name: Place, kind: str, cure: str = _SAVE) -> "NotATableError":
        return cls.of(f"this is {kind}, which is not read.", cure, name)


def refuse_other_kinds(name: Place, content: bytes) -> None:
    for signature, kind, cure in _KINDS:
        if re.match(signature, content[:300], re.DOTALL):
            raise NotATableError.of_kind(name, kind, cure)
