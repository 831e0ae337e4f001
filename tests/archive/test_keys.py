"""The kinds of key that an office may be given, in a file or on a SoftHSM token."""

import hmac
from hashlib import sha256
from pathlib import Path

import pkcs11
import pytest
from asn1crypto import pkcs12
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
from pkcs11 import Attribute
from pkcs11.util.ec import decode_ec_private_key
from pkcs11.util.rsa import decode_rsa_private_key
from pkcs11.util.x509 import decode_x509_certificate

from railcst.errors import InputError
from railcst.settings import Signing
from railcst.signing import tokens
from railcst.signing.certificates import load_certificates
from railcst.signing.keys import open_key
from railcst.signing.seal import Seal
from tests.support.sealing import REPORT, add_revision, assert_pdfsig_accepts, says, seal_of
from tests.support.tools import not_installed, run_tool
from tests.support.workspace import ISSUE

pytestmark = [pytest.mark.usefixtures("workspace"), pytest.mark.xdist_group("token")]
SOFTHSM = [Path(p) / "softhsm/libsofthsm2.so" for p in ("/usr/lib", "/usr/local/lib", "/usr/lib64")]
PIN = "key-secret"
RESTRICTED = ("rsa_pss_keygen_md:sha384", "rsa_pss_keygen_mgf1_md:sha384")


def from_openssl(pki, algorithm, *options):
    """own.key, own.pem under the root, and both in own.p12."""
    settings = (part for option in options for part in ("-pkeyopt", option))
    run_tool("openssl", "genpkey", "-algorithm", algorithm, *settings, "-out", "own.key")
    run_tool(
        *("openssl", "req", "-x509", "-key", "own.key", "-subj", "/CN=Own", "-out", "own.pem"),
        *("-CA", pki["root.pem"], "-CAkey", pki["root.key"], "-addext", "keyUsage=nonRepudiation"),
    )
    run_tool(
        *("openssl", "pkcs12", "-export", "-inkey", "own.key", "-in", "own.pem"),
        *("-passout", f"pass:{PIN}", "-out", "own.p12"),
    )
    return Path("own.p12")


def assert_it_signs(cli, pki, seal):
    revision = add_revision("archive", seal)
    says(cli("verify"), 0)
    run_tool(
        *("openssl", "cms", "-verify", "-binary", "-inform", "DER", "-purpose", "any"),
        *("-in", revision / "signature.p7s", "-content", revision / "tagmanifest-sha512.txt"),
        *("-CAfile", pki["root.pem"]),
    )
    return revision


@pytest.mark.parametrize("options", [(), (*RESTRICTED, "rsa_pss_keygen_saltlen:48")])
def test_rsa_pss(cli, pki, options):
    assert_it_signs(cli, pki, seal_of(pki, from_openssl(pki, "RSA-PSS", *options)))


def test_a_larger_curve(cli, pki):
    seal = seal_of(pki, from_openssl(pki, "EC", "ec_paramgen_curve:P-384"))
    assert_pdfsig_accepts(assert_it_signs(cli, pki, seal) / REPORT)


@pytest.mark.parametrize(
    ("key", "fault"),
    [
        (("ED25519",), "type Ed25519, whose signatures"),
        (("RSA", "rsa_keygen_bits:1024"), "under 2048 bits"),
        (("RSA-PSS", "rsa_keygen_bits:1024"), "under 2048 bits"),
    ],
)
def test_keys_that_are_refused(pki, key, fault):
    with pytest.raises(InputError, match=fault):
        seal_of(pki, from_openssl(pki, *key))


def two_keys(pki, *names):
    """Each key with its certificate in one file, which openssl cannot write."""
    parts = []
    for name in names:
        key, certificate, _ = serialization.pkcs12.load_key_and_certificates(
            pki[f"{name}.p12"].read_bytes(), PIN.encode()
        )
        locked = serialization.BestAvailableEncryption(PIN.encode())
        own = serialization.pkcs12.serialize_key_and_certificates(
            None, key, certificate, None, locked
        )
        parts += pkcs12.Pfx.load(own).authenticated_safe
    content, salt = pkcs12.AuthenticatedSafe(parts).dump(), bytes(64)
    # RFC 7292, B.2, for one round and one block.
    mac_key = sha256(b"\3" * 64 + salt + (f"{PIN}\0".encode("utf-16-be") * 64)[:64]).digest()
    mac = {
        "digest_algorithm": {"algorithm": "sha256"},
        "digest": hmac.digest(mac_key, content, "sha256"),
    }
    file = {
        "version": "v3",
        "auth_safe": {"content_type": "data", "content": content},
        "mac_data": {"mac": mac, "mac_salt": salt},
    }
    Path("two.p12").write_bytes(pkcs12.Pfx(file).dump())
    return Path("two.p12")


@pytest.mark.parametrize(
    "names", [("encrypting", "colleague"), ("login", "signer"), ("signer", "login")]
)
def test_a_file_with_two_keys(cli, pki, names):
    assert_it_signs(cli, pki, seal_of(pki, two_keys(pki, *names)))
    (expected,) = set(names) - {"encrypting", "login"}
    says(cli("verify"), 0, f"Signer: Example {expected}")


def test_a_file_with_no_key_for_signing(pki):
    with pytest.raises(InputError, match=r"(?s)encrypting is not meant for.*web is not meant for"):
        seal_of(pki, two_keys(pki, "encrypting", "web"))


@pytest.fixture(scope="module")
def module(tmp_path_factory):
    """SoftHSM, with one token. It reads its settings once in a process."""
    found = next((path for path in SOFTHSM if path.exists()), None) or not_installed("softhsm2")
    folder = tmp_path_factory.mktemp("tokens")
    (folder / "softhsm.conf").write_text(f"directories.tokendir = {folder}\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOFTHSM2_CONF", str(folder / "softhsm.conf"))
        pins = ("--pin", PIN, "--so-pin", "12345678")
        run_tool("softhsm2-util", "--init-token", "--free", "--label", "seal", *pins)
        yield found


def on_token(module, label, key_file, certificate_file, pin_each_time=False):
    key = serialization.load_pem_private_key(key_file.read_bytes(), None)
    der = key.private_bytes(
        serialization.Encoding.DER,
        serialization.PrivateFormat.TraditionalOpenSSL,
        serialization.NoEncryption(),
    )
    decode = decode_rsa_private_key if isinstance(key, RSAPrivateKey) else decode_ec_private_key
    stored = {Attribute.TOKEN: True, Attribute.LABEL: label}
    signing = {Attribute.SIGN: True, Attribute.ALWAYS_AUTHENTICATE: pin_each_time}
    (certificate,) = load_certificates([certificate_file])
    with pkcs11.lib(str(module)).get_token(token_label="seal").open(True, PIN) as session:
        session.create_object(decode(der) | stored | signing)
        session.create_object(decode_x509_certificate(certificate.dump()) | stored)
    return {"pkcs11_module": str(module), "pkcs11_token": "seal", "pkcs11_key": label}


@pytest.mark.parametrize("pin_each_time", [False, True])
@pytest.mark.parametrize("kind", ["signer", "colleague", "pss"])
def test_token_keys(cli, pki, module, kind, pin_each_time):
    if kind == "pss":
        from_openssl(pki, "RSA-PSS")
        files = Path("own.key"), Path("own.pem")
    else:
        files = pki[f"{kind}.key"], pki[f"{kind}.pem"]
    settings = Signing(**on_token(module, f"{kind}-{pin_each_time}", *files, pin_each_time))
    with open_key(settings, lambda: PIN) as key:
        revision = assert_it_signs(cli, pki, Seal(key, settings))
    if kind != "pss":
        assert_pdfsig_accepts(revision / REPORT)


def test_issuing_with_a_token(cli, workspace, pki, module, monkeypatch):
    settings = on_token(module, "office", pki["colleague.key"], pki["colleague.pem"], True)
    workspace.set("signing", pkcs12=None, **settings)
    logins, log_in = [], tokens.open_pkcs11_session

    def counting(*arguments, **options):
        logins.append(options["user_pin"])
        return log_in(*arguments, **options)

    monkeypatch.setattr(tokens, "open_pkcs11_session", counting)
    monkeypatch.setenv("RAILCST_KEY_PASSWORD", "wrong-pin")
    says(cli(*ISSUE), 2, "PIN is wrong")
    assert (logins, workspace.archive.exists()) == (["wrong-pin"], False)
    monkeypatch.setenv("RAILCST_KEY_PASSWORD", PIN)
    workspace.set("signing", pkcs11_key="absent")
    says(cli(*ISSUE), 2, "is not on the token")
    workspace.set("signing", pkcs11_key="office", signature_file="signature.p7s")
    says(cli(*ISSUE, "--state", "AT"), 0)
    assert [path.name for path in workspace.revision().glob("*.p7s")] == ["signature.p7s"]
    says(cli("verify"), 0, "Signer: Example colleague")
