"""Addresses, headers and attachments, as a reader of the message finds them."""

import re
from base64 import b64decode
from binascii import a2b_qp
from email import message_from_bytes, policy

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from railcst import InputError
from railcst.mail.addresses import Addressee, check_addresses, recipients_of, sender_of
from railcst.mail.messages import Message
from railcst.settings import Settings

NOTICE = Addressee("notice", "SE")
ENCODED = r"=\?utf-8\?([bq])\?([^?\s]*)\?="
GREEK = "Υπουργείο Υποδομών και Μεταφορών, Γενική Διεύθυνση Σιδηροδρομικών Μεταφορών"
BULGARIAN = "Изпълнителна агенция „Железопътна администрация“ към Министерството на транспорта"
HUNGARIAN = 'Közlekedési Minisztérium, Vasúti "Főosztály" és Közlekedésbiztonsági Szervezet Győrött'


def settings_with(issuer="Office", **recipient):
    return Settings(
        issuer={"name": issuer, "email": "targets@example.org"},
        recipients={"SE": {"email": "se@example.org", **recipient}},
    )


def written(settings, subject="Subject", attachments=None):
    sender, recipients = sender_of(settings), recipients_of(NOTICE, settings)
    return Message(sender, recipients, subject, "Text", ("en",), attachments or {}).as_bytes()


def decoded(head, field):
    """By RFC 2047, section 6.2. Python's own reader keeps the gap between two words of a name."""
    value = re.search(rf"(?m)^{field}: (.*)$", head.replace("\r\n ", " ").replace("\r", ""))[1]
    return re.sub(
        rf"{ENCODED}(?: (?={ENCODED}))?",
        lambda word: (b64decode(word[2]) if word[1] == "b" else a2b_qp(word[2], True)).decode(),
        value,
    )


words = st.text('abcXYZ09őßΩж€𝄞,.:;"()<>@\\_?', min_size=1, max_size=90)


@given(st.lists(words, max_size=12).map(lambda rest: " ".join([*rest, "é"])))
@example(GREEK)
@example(BULGARIAN)
@example(HUNGARIAN)
@example(f"{GREEK} / {BULGARIAN} / Article 5: assessment 2026")
def test_every_header_keeps_its_text_within_the_lengths_of_rfc_2047(text):
    content = written(
        settings_with(text, name=text, email=["a@example.org", "b@example.org"]), text
    )
    head = content.decode("ascii").partition("\r\n\r\n")[0]
    assert max(len(word[0]) for word in re.finditer(ENCODED, head)) <= 75
    assert max(len(line) for line in head.split("\r\n") if "=?" in line) <= 76
    assert decoded(head, "From") == f"{text} <targets@example.org>"
    assert decoded(head, "To") == f"{text} <a@example.org>, {text} <b@example.org>"
    message = message_from_bytes(content, policy=policy.default)
    assert (message["Subject"], message["To"].defects) == (text, ())
    assert [a.addr_spec for a in message["To"].addresses] == ["a@example.org", "b@example.org"]


@pytest.mark.parametrize("name", [GREEK, BULGARIAN, HUNGARIAN, 'Ministry, "Rail" (Unit 4)'])
def test_no_word_of_a_name_is_cut(name):
    content = written(settings_with(cc="Büro <copy@example.org>", name=name))
    message = message_from_bytes(content, policy=policy.default)
    assert message["To"].addresses[0].display_name.split() == name.split()
    assert message["Cc"] == "Büro <copy@example.org>"


def test_a_subject_stays_text():
    content = written(settings_with(), "A =?utf-8?q?b?=\r\nBcc: c@example.org")
    message = message_from_bytes(content, policy=policy.default)
    assert (message["Subject"], message["Bcc"]) == ("A =?utf-8?q?b?= Bcc: c@example.org", None)


@pytest.mark.parametrize(
    ("domain", "sent_to"),
    [
        ("straße", "xn--strae-oqa"),
        ("βόλος", "xn--nxasmm1c"),  # with a final sigma; both of these from Unicode's UTS 46
        ("Bücher", "xn--bcher-kva"),
        ("bu\u0308cher", "xn--bcher-kva"),
        ("Rail_Unit", "Rail_Unit"),
    ],
)
def test_a_domain_is_encoded_by_idna_2008(domain, sent_to):
    recipients = recipients_of(NOTICE, settings_with(email=f"amt@{domain}.example.org"))
    assert recipients.mailboxes == [f"amt@{sent_to}.example.org"]


@pytest.mark.parametrize(
    ("address", "problem"),
    [
        ("büro@example.org", "outside ASCII before the @"),
        ("a@ü..example.org", "not an e-mail address"),
        ("a@☃.example.org", "not an e-mail address"),
        (f"a@{'x' * 64}.example.org", "not an e-mail address"),
        ("a@example.org,b@example.org", "not an e-mail address"),
        ("a@example", "not an e-mail address"),
    ],
)
def test_an_address_that_cannot_be_used(address, problem):
    with pytest.raises(InputError, match=f"recipients.SE.email: .*{problem}"):
        check_addresses([NOTICE], settings_with(email=address))


def test_names_are_in_the_language_of_the_message():
    settings = settings_with({"en": "Office", "sv": "Byrån"}, name={"en": "Ministry", "sv": "Dep"})
    assert [sender_of(settings, code).display_name for code in ("sv", "de")] == ["Byrån", "Office"]
    assert recipients_of(NOTICE, settings, "sv").to[0].display_name == "Dep"
    with pytest.raises(InputError, match="line break"):
        check_addresses([NOTICE], settings_with(name={"en": "Ministry", "sv": "A\nB"}))


@pytest.mark.parametrize("kind", ["request", "closure"])
def test_the_safety_authority_gets_its_own_messages(kind):
    settings = settings_with(authority_email="authority@example.org")
    assert recipients_of(Addressee(kind, "SE"), settings).mailboxes == ["authority@example.org"]


def test_names_and_types_of_attachments():
    paths = ["report.en.pdf", "notices/SE.en.pdf", "requests/SE.en.pdf", "requests/SE.xlsx"]
    content = written(settings_with(), attachments=dict.fromkeys(paths, b"\xff"))
    parts = message_from_bytes(content, policy=policy.default).iter_attachments()
    assert [(part.get_filename(), part.get_content_type()) for part in parts] == [
        ("report.en.pdf", "application/pdf"),
        ("SE.en.pdf", "application/pdf"),
        ("SE.request.en.pdf", "application/pdf"),
        ("SE.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    ]
