import pytest

from tests.support.mailserver import mail_server


@pytest.fixture
def inbox(workspace):
    with mail_server(workspace) as running:
        yield running
