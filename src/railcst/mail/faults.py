"""What went wrong with a mail server, and whether it may pass."""

import smtplib
import ssl


def expect(answer: tuple[int, bytes], code: int) -> None:
    if answer[0] != code:
        raise smtplib.SMTPResponseException(*answer)


def is_temporary(error: OSError) -> bool:
    return isinstance(error, smtplib.SMTPResponseException) and error.smtp_code // 100 == 4


def is_outage(error: OSError) -> bool:
    lost = smtplib.SMTPServerDisconnected | ssl.SSLEOFError
    return isinstance(error, lost) or not isinstance(error, smtplib.SMTPException | ssl.SSLError)


def reply(code: int, text: bytes | str) -> str:
    words = text.decode(errors="replace") if isinstance(text, bytes) else text
    return f"{code} " + "".join(c if c.isprintable() else " " for c in words[:500])


def explain(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return reply(error.smtp_code, error.smtp_error)
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate is not accepted ({error.verify_message}). Check mail.ca_file"
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return f"{str(error).rstrip('.')}. Check mail.port and mail.security"
    return error.strerror or str(error)
