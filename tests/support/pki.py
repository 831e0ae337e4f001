"""A certificate authority with time stamps and revocation, served by certomancer on loopback."""

import logging
import os
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from asn1crypto import pem
from certomancer.integrations.animator import Animator, AnimatorArchStore
from certomancer.registry import ArchLabel, CertLabel, CertomancerConfig, PKIArchitecture
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from werkzeug.serving import make_server

PASSWORD = b"key-secret"
_AUTHORITIES = ("root", "stamp-root", "issuing")
_STAMPING_YEARS = (5, 10, 15)
_PURPOSES = {
    "web": ("server_auth", "client_auth"),
    "code": ("code_signing",),
    "mail": ("client_auth", "email_protection"),
    "documents": ("1.3.6.1.5.5.7.3.36",),
    "microsoft": ("1.3.6.1.4.1.311.10.3.12",),
    "adobe": ("1.2.840.113583.1.1.5",),
    "anything": ("any_extended_key_usage",),
}


@dataclass
class Pki:
    folder: Path
    url: str
    architecture: PKIArchitecture

    @property
    def timestamp_url(self):
        return f"{self.url}/test/tsa/tsa"

    def timestamps_lasting(self, years):
        """A server under stamp-root.pem, whose certificate expires after 5, 10 or 15 years."""
        return f"{self.url}/test/tsa/tsa{years}"

    def certificate(self, name):
        return self.architecture.get_cert(CertLabel(name))

    def __getitem__(self, name):
        """NAME.key, or NAME.pem and NAME.p12, which are written when first asked for."""
        path = self.folder / name
        if path.suffix == ".pem" and not path.exists():
            path.write_bytes(pem.armor("CERTIFICATE", self.certificate(path.stem).dump()))
        if path.suffix == ".p12" and not path.exists():
            label = CertLabel(path.stem)
            path.write_bytes(self.architecture.package_pkcs12(label, password=PASSWORD))
        return path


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


def _purposes(*names):
    return {"id": "extended_key_usage", "critical": names == ("time_stamping",), "value": [*names]}


def _crl(issuer):
    return {
        "id": "crl_distribution_points",
        "smart-value": {"schema": "crl-dist-url", "params": {"crl-repo-names": [issuer]}},
    }


def _certificates():
    century, year = _days(-400, 36500), _days(-30, 365)
    signing, crl = _usage("digital_signature", "non_repudiation"), _crl("root")
    authority = [
        {"id": "basic_constraints", "critical": True, "value": {"ca": True}},
        _usage("key_cert_sign", "crl_sign"),
    ]
    stamping = [signing, _purposes("time_stamping")]
    revocation = {"revoked-since": year["valid-from"], "reason": "key_compromise"}
    issued = {
        "issuer": "root",
        "subject-key": "signer",
        "validity": year,
        "extensions": [signing, crl],
    }
    unit = issued | {"subject-key": "tsa", "validity": century, "extensions": [*stamping, crl]}
    next_week = _days(7, 7)["valid-from"]
    elliptic = issued | {"subject-key": "colleague"}
    return {
        **{
            name: {"issuer": name, "validity": century, "extensions": authority}
            for name in ("root", "stranger", "stamp-root")
        },
        "issuing": {"issuer": "root", "validity": century, "extensions": [*authority, crl]},
        "tsa": {"issuer": "root", "validity": century, "extensions": [*stamping, crl]},
        **{
            f"tsa{years}": {
                "issuer": "stamp-root",
                "subject-key": "tsa",
                "validity": _days(-30, 365 * years),
                "extensions": [*stamping, _crl("stamp-root")],
            }
            for years in _STAMPING_YEARS
        },
        "tsa-second": unit,
        "tsa-revoked": unit | {"revocation": revocation},
        **{
            f"tsa-{reason}": unit | {"revocation": {"revoked-since": next_week, "reason": reason}}
            for reason in ("key_compromise", "superseded")
        },
        "signer": issued,
        "expired": issued | {"validity": _days(-300, -1)},
        "encrypting": issued | {"extensions": [_usage("key_encipherment")]},
        "revoked": issued | {"revocation": revocation},
        "colleague": elliptic,
        "login": elliptic | {"extensions": [_usage("digital_signature")]},
        "subordinate": elliptic | {"issuer": "issuing", "extensions": [signing, _crl("issuing")]},
        "outsider": elliptic | {"issuer": "stamp-root", "extensions": [signing]},
        **{
            name: elliptic | {"extensions": [signing, _purposes(*purposes)]}
            for name, purposes in _PURPOSES.items()
        },
    }


def _architecture(folder, url):
    elliptic = (*_AUTHORITIES, "stranger", "tsa", "colleague")
    keys = {name: ec.generate_private_key(ec.SECP256R1()) for name in elliptic}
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
            "time-stamping": {
                name: {"signing-key": "tsa", "signing-cert": name}
                for name in certificates
                if name.startswith("tsa")
            },
            "crl-repo": {
                name: {
                    "for-issuer": name,
                    "signing-key": name,
                    "simulated-update-schedule": "PT24H",
                }
                for name in _AUTHORITIES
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
    """Meanwhile no proxy is set, so that what is meant for loopback stays there."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = make_server("127.0.0.1", 0, lambda *request: animator(*request))
    url = f"http://127.0.0.1:{server.port}"
    architecture = _architecture(folder, url)
    animator = Animator(AnimatorArchStore({ArchLabel("test"): architecture}), with_web_ui=False)
    proxies = [name for name in os.environ if name.lower().endswith("_proxy")]
    cleared = {name: os.environ.pop(name) for name in proxies}
    threading.Thread(target=server.serve_forever, daemon=True).start()
    try:
        yield Pki(folder, url, architecture)
    finally:
        server.shutdown()
        os.environ.update(cleared)
