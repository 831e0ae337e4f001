"""Who may use the desk, and what it hands out."""

import io
import socket
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from railcst.desk.guard import FORM_FIELD
from tests.support.browser import running_desk
from tests.support.workspace import ISSUE


def test_it_listens_on_loopback_alone_and_names_a_port_that_is_taken(cli):
    with running_desk("office") as address:
        parts = urlsplit(address)
        assert (parts.hostname, len(parts.query) > 40) == ("127.0.0.1", True)
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.2", parts.port))
        run = cli("desk", "--no-browser", "--port", parts.port)
    assert (run.status, f"--port: {parts.port} cannot be used" in run.err) == (2, True)


@pytest.mark.parametrize(
    "address", ["/", "/?token=wrong", "/?token=é", "/static/desk.css", "/none"]
)
def test_nothing_is_shown_without_the_token(visitor, address):
    answer = visitor.app.test_client().get(address)
    assert (answer.status_code, "Example Rail" in answer.text) == (403, False)


def test_the_browsers_own_token_serves_once(visitor):
    address = visitor.guard.launch_address
    assert [visitor.app.test_client().get(address).status_code for _ in "12"] == [303, 403]


@pytest.mark.parametrize(
    "headers", [{"Host": "example.org"}, {"Origin": "http://127.0.0.1:1"}, {"Origin": "null"}]
)
def test_another_host_or_origin_is_refused(visitor, headers):
    form = {FORM_FIELD: visitor.guard.form_token, "name": "Changed"}
    assert visitor.client.post("/settings/issuer", data=form, headers=headers).status_code == 403
    assert visitor.client.get(visitor.guard.address, headers=headers).status_code == 403
    assert "Changed" not in Path("railcst.toml").read_text()


def test_no_form_is_taken_without_its_token(visitor):
    rules = [rule for rule in visitor.app.url_map.iter_rules() if "POST" in rule.methods]
    values = {"of": 2026, "number": 1, "state": "SE", "column": "accidents", "listing": "data"}
    values |= {"name": "issuer", "code": "SE", "purpose": "letters", "action": "deliver"}
    for rule in rules:
        address = rule.build({name: values[name] for name in rule.arguments})[1]
        assert visitor.client.post(address, data={FORM_FIELD: "wrong"}).status_code == 403
    assert len(rules) > 15


def test_a_page_may_load_nothing_from_elsewhere_and_a_document_runs_no_script(visitor):
    page, document = (
        visitor.get(address).headers["Content-Security-Policy"]
        for address in ("/", "/drafts/2026/notices/AT.de.html")
    )
    assert "default-src 'none'" in page and "unsafe" not in page and "http" not in page
    assert "default-src 'none'" in document and "script-src" not in document


def test_only_the_offices_documents_are_served(visitor, cli):
    cli(*ISSUE, "--state", "AT")
    Path("output/2026").mkdir(parents=True)
    Path("output/2026/key.pdf").write_text("secret")
    for start in ("/drafts/2026/", "/archive/2026/r1/", "/static/", "/fonts/"):
        for name in ("key.pdf", "../../railcst.toml", "..%2F..%2F..%2F..%2Frailcst.toml", "a\0"):
            assert visitor.get(start + name).status_code == 404, start + name
    assert visitor.get("/archive/2026/r1/notices/AT.de.pdf").status_code == 200


def test_a_received_file_is_only_ever_a_download(visitor):
    letter = (io.BytesIO(b"<script>1</script>"), "<i>.html")
    page = visitor.post("/replies", files=letter, state="SE", kind="comments", day="2026-01-05")
    assert "&lt;i&gt;.html" in page.text and "<i>" not in page.text
    headers = visitor.get("/replies/2026/1/file").headers
    assert headers["Content-Type"] == "application/octet-stream"
    assert headers["Content-Disposition"].startswith("attachment")


def test_an_upload_has_the_readers_limit_and_its_name_is_no_path(visitor):
    large = visitor.post("/figures/data", data=(io.BytesIO(bytes(50_000_001)), "a.csv"))
    assert (large.status_code, "more than the limit of 50 MB" in large.text) == (422, True)
    for count in (1, 2, 2):
        table = io.BytesIO(b"state,year,accidents\nSE,2010,%d\n" % count)
        visitor.post("/figures/data", data=(table, "..\\../railcst.toml"))
    assert sorted(path.name for path in Path("downloads").iterdir()) == [
        "railcst-2.toml",
        "railcst.toml",
    ]


def test_a_fault_reads_as_the_commands_does(visitor, cli, workspace):
    assert "Sweden" in visitor.get("/findings").text
    workspace.revise("SE", 2024, accidents="many")
    said = cli("assess", "--config", workspace.folder / "railcst.toml").err
    for address in ("/", "/figures", "/findings", "/drafts", "/issue"):
        assert said.removeprefix("Error: ").strip() in visitor.awaited(visitor.get(address))
    Path("railcst.toml").write_text("dta = 1")
    assert "Did you mean data?" in visitor.get("/settings").text
