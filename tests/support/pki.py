"""A certificate authority with time stamps and revocation, served by certomancer on loopback."""

import logging
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from certomancer.integrations.animator import Animator, AnimatorArchStore
from certomancer.registry import ArchLabel, CertLabel, CertomancerConfig
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from werkzeug.serving import make_server

PASSWORD = b"key-secret"
SIGNERS = ("signer", "expired", "encrypting", "revoked")


@dataclass
class Pki:
    folder: Path
    url: str

    @property
    def timestamp_url(self):
        return f"{self.url}/test/tsa/tsa"

    def __getitem__(self, name):
        return self.folder / name


def _days(start, end):
    now = datetime.now(UTC).replace(microsecond=0)
    return {
        "valid-from": (now + timedelta(start)).strftime("%Y-%m-%dT%H:%M:%S+0000"),
        "valid-to": (now + timedelta(end)).strftime("%Y-%m-%dT%H:%M:%S+0000"),
    }


def _usage(*names):
    return {
        "id": "key_usage",
        "critical": True,
        "smart-value": {"schema": "key-usage", "params": list(names)},
    }


def _certificates():
    century, year = _days(-400, 36500), _days(-30, 365)
    signing = _usage("digital_signature", "non_repudiation")
    authority = [
        {"id": "basic_constraints", "critical": True, "value": {"ca": True}},
        _usage("key_cert_sign", "crl_sign"),
    ]
    crl = {
        "id": "crl_distribution_points",
        "smart-value": {"schema": "crl-dist-url", "params": {"crl-repo-names": ["root"]}},
    }
    stamping = {"id": "extended_key_usage", "critical": True, "value": ["time_stamping"]}
    revocation = {"revoked-since": year["valid-from"], "reason": "key_compromise"}
    issued = {
        "issuer": "root",
        "subject-key": "signer",
        "validity": year,
        "extensions": [signing, crl],
    }
    return {
        "root": {"issuer": "root", "validity": century, "extensions": authority},
        "stranger": {"issuer": "stranger", "validity": century, "extensions": authority},
        "tsa": {"issuer": "root", "validity": century, "extensions": [signing, stamping, crl]},
        "signer": issued,
        "expired": issued | {"validity": _days(-300, -1)},
        "encrypting": issued | {"extensions": [_usage("key_encipherment")]},
        "revoked": issued | {"revocation": revocation},
    }


def _architecture(folder, url):
    keys = {name: ec.generate_private_key(ec.SECP256R1()) for name in ("root", "stranger", "tsa")}
    keys["signer"] = rsa.generate_private_key(65537, 2048)
    for name, key in keys.items():
        encoded = (serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8)
        (folder / f"{name}.key").write_bytes(
            key.private_bytes(*encoded, serialization.NoEncryption())
        )
    certificates = _certificates()
    architecture = {
        "keyset": "keys",
        "entities": {name: {"common-name": f"Example {name}"} for name in certificates},
        "certs": {name: {"subject": name} | spec for name, spec in certificates.items()},
        "services": {
            "time-stamping": {"tsa": {"signing-key": "tsa", "signing-cert": "tsa"}},
            "crl-repo": {
                "root": {
                    "for-issuer": "root",
                    "signing-key": "root",
                    "simulated-update-schedule": "PT24H",
                }
            },
        },
    }
    config = {
        "external-url-prefix": url,
        "keysets": {"keys": {"keys": {name: {"path": f"{name}.key"} for name in keys}}},
        "pki-architectures": {"test": architecture},
    }
    return CertomancerConfig(config, str(folder)).get_pki_arch(ArchLabel("test"))


@contextmanager
def running_pki(folder):
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, lambda *request: animator(*request))
    url = f"http://127.0.0.1:{server.port}"
    architecture = _architecture(folder, url)
    animator = Animator(AnimatorArchStore({ArchLabel("test"): architecture}), with_web_ui=False)
    for name in ("root", "stranger", "signer"):
        certificate = x509.load_der_x509_certificate(architecture.get_cert(CertLabel(name)).dump())
        (folder / f"{name}.pem").write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    for name in SIGNERS:
        bundle = architecture.package_pkcs12(CertLabel(name), password=PASSWORD)
        (folder / f"{name}.p12").write_bytes(bundle)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield Pki(folder, url)
    finally:
        server.shutdown()
