"""Several units behind one time-stamp address, and the lists that say which was revoked."""

import io
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from certomancer.registry import ServiceLabel
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation.dss import DocumentSecurityStore

from railcst.errors import InputError
from railcst.signing.pdf_checks import validation_data
from railcst.signing.timestamps import TimeStampServer
from tests.support.sealing import REPORT, add_revision, blank_pdf, says, seal_of
from tests.support.stamping import running_proxy, running_stamper


@pytest.fixture
def server(pki):
    """The units in `server.units` answer the next requests, and then the usual one does."""

    def reply(request, usual):
        if not running.units:
            return usual(request).dump()
        label = ServiceLabel(running.units.pop(0))
        unit = pki.architecture.service_registry.summon_timestamper(label)
        return unit.request_tsa_response(request).dump()

    with running_stamper(pki) as running:
        running.units, running.reply = [], reply
        yield running


@pytest.fixture
def seal(pki, server):
    seal = seal_of(pki, level="B-LTA", timestamp_url=server.url, trust=[pki["root.pem"]])
    seal.sign_pdf(blank_pdf())  # from now on a revision takes three stamps
    return seal


def unit_at(position, name):
    """A revision's stamps are on its PDF's signature, on the whole PDF, and on the manifest."""
    return [*["tsa"] * position, name]


@pytest.mark.parametrize("position", range(3))
def test_no_stamp_is_taken_from_a_revoked_unit(seal, server, position):
    server.units = unit_at(position, "tsa-revoked")
    with pytest.raises(InputError, match="by Example tsa-revoked, whose certificate was revoked"):
        add_revision("archive", seal)
    assert not Path("archive").exists()


def test_nor_for_a_renewal(cli, workspace, pki, server):
    add_revision("archive", seal_of(pki))
    workspace.set("signing", level="B-LTA", timestamp_url=server.url)
    server.units = ["tsa-revoked"]
    says(cli("renew"), 2, "whose certificate was revoked")
    says(cli("renew"), 0)


@pytest.mark.usefixtures("workspace")
def test_a_second_unit_is_embedded_too(cli, seal, server, pki):
    server.units = ["tsa-second"]
    pdf = (add_revision("archive", seal) / REPORT).read_bytes()
    says(cli("verify"), 0, "time-stamped")
    store = DocumentSecurityStore.read_dss(PdfFileReader(io.BytesIO(pdf)))
    assert pki.certificate("tsa-second").sha256 in [each.sha256 for each in store.load_certs()]


@pytest.mark.usefixtures("workspace")
@pytest.mark.parametrize("position", range(3))
def test_an_embedded_revocation_is_honoured(cli, seal, server, position, monkeypatch, time_machine):
    async def as_release_1_1(*_):
        pass

    monkeypatch.setattr(TimeStampServer, "_admit_unit", as_release_1_1)
    server.units = unit_at(position, "tsa-revoked")
    revision = add_revision("archive", seal)
    for days in (0, 3000):  # by then the list has long been stale
        time_machine.move_to(datetime.now(UTC) + timedelta(days))
        for target in (revision, revision / REPORT)[: 1 if position == 2 else 2]:
            says(
                cli("verify", target), 1, ": invalid", "tsa-revoked, whose certificate was revoked"
            )


@pytest.mark.usefixtures("workspace")
@pytest.mark.parametrize(("reason", "status"), [("superseded", 0), ("key_compromise", 1)])
def test_a_later_revocation_counts_by_its_reason(
    cli, pki, reason, status, time_machine, monkeypatch
):
    """RFC 3161, section 4. The list comes from a PDF that was signed after the revocation."""
    settings = {"level": "B-LTA", "trust": [pki["root.pem"]]}
    add_revision("archive", seal_of(pki, timestamp_url=f"{pki.timestamp_url}-{reason}", **settings))
    time_machine.move_to(datetime.now(UTC) + timedelta(10))
    later = seal_of(pki, timestamp_url=pki.timestamp_url, **settings).sign_pdf(blank_pdf())
    says(cli("verify"), 0)
    monkeypatch.setattr(
        "railcst.archive.verification.validation_data", lambda _: validation_data(later)
    )
    says(cli("verify"), status)


def test_a_list_is_fetched_once_in_a_run_unless_it_falls_due(pki, monkeypatch, time_machine):
    with running_proxy() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        seal = seal_of(pki, level="B-LTA", timestamp_url=pki.timestamp_url, trust=[pki["root.pem"]])
        pdfs = [seal.sign_pdf(blank_pdf()) for _ in range(2)]
        assert [method for method, *_ in proxy.seen].count("GET") == 1
        assert [len(validation_data(pdf).crls) for pdf in pdfs] == [1, 1]
        time_machine.move_to(datetime.now(UTC) + timedelta(2))
        seal.sign_pdf(blank_pdf())
        assert [method for method, *_ in proxy.seen].count("GET") == 2
