import re
from pathlib import Path

import pytest

from railcst import InputError
from railcst.resources import DATA
from railcst.settings import Settings, load_settings


def load(content, path=Path("railcst.toml")):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_settings(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_as_notepad_saves_it(encoding):
    assert load('[issuer]\r\nname = "Győr"\r\n'.encode(encoding)).issuer.name.default == "Győr"


def test_a_printed_setting_may_be_given_for_each_language():
    issuer = load(
        '[issuer]\nname = "Office"\nsignatory = { DE = "Leiterin", en = "Head" }\n'
        'address = { de = ["Weg 1", "Stadt"], it = "Via 1" }'
    ).issuer
    shown = {code: issuer.printed(code) for code in ("de", "it")}
    assert [(own["name"], own["signatory"], own["address"]) for own in shown.values()] == [
        ("Office", "Leiterin", ("Weg 1", "Stadt")),
        ("Office", "Head", ("Via 1",)),
    ]


def test_paths_are_relative_to_the_file():
    settings = load('data = "f.csv"\n[signing]\npkcs12 = "k.p12"', Path("office/r.toml"))
    assert settings.data == (Path("office/f.csv"),)
    assert (settings.archive, settings.signing.pkcs12) == (
        Path("office/archive"),
        Path("office/k.p12"),
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('arhive = "a"', "arhive: unknown key. Did you mean archive?"),
        ('[recipients.SE]\nemial = "a"', "recipients.SE.emial: unknown key. Did you mean email?"),
        ('[issuer]\ndata = ["f.csv"]', "It belongs at the top"),
        ('[mail]\npassword = "x"', "secrets do not belong in this file"),
        ('[mail]\nsecurity = "ssl"', "'starttls', 'tls' or 'none'"),
        ("[recipients.Swedn]", "such as SE or Sweden"),
        ("data = [\nname = ", "line 2"),
        ('[issuer]\nname = { ger = "Amt" }', "issuer.name: 'ger' is not a language"),
        ("[issuer]\nname = {}", "issuer.name: the table is empty"),
        ("[issuer]\nsignatory = { en = 4 }", "write one text in quotation marks"),
        ('[recipients.SE]\nlanguage = "sv"', "Write languages ="),
        ("format = 2", "need a newer railcst"),
        (b"#\n# \xe4", "line 2: not UTF-8"),
    ],
)
def test_faults(content, message):
    with pytest.raises(InputError, match=f"railcst.toml.*{re.escape(message)}"):
        load(content)


def test_what_init_writes_names_every_key_and_loads_with_all_of_them_in_use():
    template = (DATA / "settings.toml").read_text()
    settings = load(re.sub(r"(?m)^# (\w+ = |\[)", r"\1", template))
    assert settings.model_fields_set == set(Settings.model_fields)
    for name in ("issuer", "method", "input", "documents", "signing", "mail"):
        section = getattr(settings, name)
        assert section.model_fields_set == set(type(section).model_fields)
