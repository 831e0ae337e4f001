"""Time stamps and revocation, as they are reached from an office."""

from base64 import b64encode
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest
from asn1crypto import cms, core, tsp
from pyhanko.keys import load_private_key_from_pemder

from railcst.errors import InputError
from railcst.signing import network
from tests.support.sealing import add_revision, blank_pdf, says, seal_of
from tests.support.stamping import private_tls, running_proxy, running_stamper
from tests.support.workspace import free_port


@pytest.fixture
def server(pki):
    with running_stamper(pki) as running:
        yield running


@pytest.fixture
def proxy(monkeypatch):
    with running_proxy() as running:
        for variable in ("http_proxy", "HTTPS_PROXY"):
            monkeypatch.setenv(variable, running.url.replace("//", "//clerk:proxy-secret@"))
        yield running


@pytest.fixture
def waits(monkeypatch):
    asked = []

    async def note(seconds):
        asked.append(seconds)

    monkeypatch.setattr(network, "_pause", note)
    return asked


@pytest.fixture
def renew(cli, workspace, pki):
    """The cheapest command that asks for a time stamp."""
    add_revision("archive", seal_of(pki))

    def run(url, **settings):
        workspace.set("signing", timestamp_url=url, **settings)
        done = cli("renew")
        assert "secret" not in done.out + done.err
        return done

    return run


def basic(login):
    return f"Basic {b64encode(login.encode()).decode()}"


def long_term(pki, url, key="signer", root="root"):
    return seal_of(pki, key, level="B-LTA", timestamp_url=url, trust=[pki[f"{root}.pem"]])


def test_stamps_and_revocation_go_through_the_proxy(pki, proxy, monkeypatch):
    long_term(pki, pki.timestamp_url).sign_pdf(blank_pdf())
    assert set(proxy.seen) == {
        ("POST", pki.timestamp_url, basic("clerk:proxy-secret")),
        ("GET", f"{pki.url}/test/crls/root/latest.crl", basic("clerk:proxy-secret")),
    }
    proxy.seen.clear()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    long_term(pki, pki.timestamp_url)
    assert proxy.seen == []


def test_a_private_tls_root_behind_a_proxy(renew, pki, proxy, tmp_path, monkeypatch):
    tls, certificate = private_tls(tmp_path)
    with running_stamper(pki, tls) as server:
        says(renew(server.url), 2, "TLS certificate is not accepted", "SSL_CERT_FILE")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        says(renew(server.url), 0)
        assert [method for method, *_ in proxy.seen] == ["CONNECT", "CONNECT"]
        proxy.refusals.append((407,))
        says(renew(server.url), 2, "HTTP 407", "through the proxy 127.0.0.1")


def test_a_proxy_that_is_not_there(renew, pki, monkeypatch):
    port = free_port()
    monkeypatch.setenv("http_proxy", f"http://clerk:proxy-secret@127.0.0.1:{port}")
    says(renew(pki.timestamp_url), 2, f"through the proxy 127.0.0.1:{port}")
    monkeypatch.setenv("http_proxy", f"127.0.0.1:{port}")
    says(renew(pki.timestamp_url), 2, "must have the form http://HOST:PORT")


def test_logging_in(renew, server, monkeypatch):
    in_address = server.url.replace("//", "//office:old%20secret@") + "/tsa?key=secret"
    says(renew(in_address), 0)
    server.refusals.append((401,))
    says(renew(in_address), 2, f"{server.url}/tsa gave no", "HTTP 401", "RAILCST_TSA_PASSWORD")
    for slip in ("/secret", "#secret", "?secret", "top/secret"):
        # A login that reads as this server's own address, should it be taken for one.
        says(renew(f"{server.url}{slip}@{server.url[7:]}"), 2, "not a web address")
    says(renew(server.url, timestamp_username="büro"), 2, "Set RAILCST_TSA_PASSWORD")
    monkeypatch.setenv("RAILCST_TSA_PASSWORD", "secret ß")
    says(renew(server.url), 0)
    assert server.logins == [*[basic("office:old secret")] * 2, basic("büro:secret ß")]


def test_the_login_does_not_follow_a_redirection(renew, server, pki):
    with running_stamper(pki) as other:
        server.refusals.append((307, {"Location": other.url}))
        says(renew(server.url.replace("//", "//office:secret@")), 0)
    assert (server.logins, other.logins) == ([basic("office:secret")], [None])


def test_a_busy_server_is_given_the_time_that_it_asks_for(renew, server, waits):
    in_a_minute = format_datetime(datetime.now(UTC) + timedelta(seconds=60), usegmt=True)
    server.refusals += [(429, {"Retry-After": "7"}), (503,), (429, {"Retry-After": in_a_minute})]
    says(renew(server.url), 0, "127.0.0.1 is busy. Trying again in 7 s.")
    assert waits == [7, 4, pytest.approx(45, abs=16)]


def test_the_waiting_has_a_bound(renew, server, waits):
    server.refusals += [(429, {"Retry-After": "3600"})]
    says(renew(server.url), 2, "asks to be left alone for 3600 s")
    server.refusals += [(429,)] * 9
    says(renew(server.url), 2, "still busy after 6 tries")
    assert (waits, len(server.logins)) == ([2, 4, 8, 16, 32], 7)


def test_a_busy_revocation_server(pki, proxy, waits):
    proxy.refusals += [None, (429, {"Retry-After": "3"})]
    long_term(pki, pki.timestamp_url)
    assert (waits, [method for method, *_ in proxy.seen]) == ([3], ["POST", "GET", "GET"])


def test_a_gateway_that_fails_is_tried_again(
    renew, server, waits, pki, proxy, tmp_path, monkeypatch
):
    server.refusals += [(502,), (504,)]
    says(renew(server.url), 0)
    tls, certificate = private_tls(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with running_stamper(pki, tls) as behind_a_tunnel:
        proxy.refusals.append((504,))
        says(renew(behind_a_tunnel.url), 0)
    assert waits == [2, 4, 2]
    server.refusals += [(500,)]
    says(renew(server.url), 2, "HTTP 500")


def test_a_failure_to_get_revocation_data_keeps_its_reason(pki, proxy):
    proxy.refusals += [None, (407,)]
    with pytest.raises(InputError, match=r"revocation data failed .*HTTP 407.*through the proxy"):
        long_term(pki, pki.timestamp_url)


def with_modifications(request, stamp):
    reply = stamp(request)
    reply["status"] = {"status": "granted_with_mods", "status_string": ["Another policy"]}
    return reply.dump()


def test_what_rfc_3161_allows(cli, workspace, pki, server):
    server.reply, server.content_type = with_modifications, "application/timestamp-response; v=1"
    add_revision("archive", long_term(pki, server.url))
    says(cli("verify"), 0, "time-stamped")


def test_a_stamp_that_names_its_signer_by_key_identifier(cli, workspace, pki, server):
    def reply(request, stamp):
        granted = stamp(request)
        signer = granted["time_stamp_token"]["content"]["signer_infos"][0]
        identifier = pki.certificate("tsa").key_identifier
        signer["sid"] = cms.SignerIdentifier({"subject_key_identifier": identifier})
        signer["version"] = "v3"
        return granted.dump()

    server.reply = reply
    add_revision("archive", long_term(pki, server.url))
    says(cli("verify"), 0, "time-stamped")


def for_another(**changed):
    def reply(request, stamp):
        return stamp(tsp.TimeStampReq(dict(request.native) | changed)).dump()

    return reply


def refusal(*_):
    status = {"status": "rejection", "status_string": ["No credit"], "fail_info": {"bad_request"}}
    return core.Sequence(contents=tsp.PKIStatusInfo(status).dump()).dump()


OTHER_DIGEST = {"hash_algorithm": {"algorithm": "sha256"}, "hashed_message": bytes(32)}


def test_answers_that_cannot_be_used(renew, server):
    for reply, reason in (
        (for_another(nonce=1), "wrong nonce"),
        (for_another(nonce=None), "wrong nonce"),
        (for_another(message_imprint=OTHER_DIGEST), "does not match"),
        (refusal, "rejection, bad request, No credit"),
        (lambda *_: b"<html>Please log in</html>", "not a time stamp"),
        (lambda *_: b"", "not a time stamp"),
    ):
        server.reply = reply
        says(renew(server.url), 2, "gave no time stamp", reason)


def test_a_trusted_certificate_cannot_stamp_unless_it_is_meant_to(renew, server, pki):
    server.stamper.tsa_cert = pki.certificate("root")
    server.stamper.tsa_key = load_private_key_from_pemder(pki["root.key"], None)
    says(renew(server.url), 2, "Example root is not meant for time stamps")


def test_level_lta_says_when_it_needs_the_root(pki):
    roots = [pki["issuing.pem"]], [pki["stamp-root.pem"]]
    settings = {"timestamp_url": pki.timestamps_lasting(5), "timestamp_trust": roots[1]}
    assert seal_of(pki, "subordinate", trust=roots[0], **settings).level == "B-T"
    with pytest.raises(InputError, match="needs the self-signed root, and Example issuing is not"):
        seal_of(pki, "subordinate", trust=roots[0], level="B-LTA", **settings)
    assert long_term(pki, pki.timestamp_url, "subordinate").sign_pdf(blank_pdf())
