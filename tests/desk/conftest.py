import re
import time
from html import unescape

import pytest

from railcst.desk.app import create_app
from railcst.desk.guard import FORM_FIELD, Guard

PORT = 8123


class Visitor:
    """It holds the token, and reaches the desk without a socket."""

    def __init__(self, folder):
        self.guard = Guard(PORT)
        self.app = create_app(folder, self.guard)
        self.app.config["SERVER_NAME"] = f"127.0.0.1:{PORT}"
        self.client = self.app.test_client()
        self.client.get(self.guard.address)

    def get(self, address):
        return self.client.get(address, follow_redirects=True)

    def post(self, address, **fields):
        data = {FORM_FIELD: self.guard.form_token, **fields}
        return self.client.post(address, data=data, follow_redirects=True)

    def form(self, address, action):
        """It gives the address and the hidden fields of a form on that page."""
        page = self.get(address).text
        form = re.search(rf'action="([^"]*{action}[^"]*)"(.*?)</form>', page, re.DOTALL)
        return unescape(form[1]), dict(re.findall(r'hidden" name="(\w+)" value="(.*?)"', form[2]))

    def awaited(self, response):
        while "data-follow" in response.text:
            time.sleep(0.1)
            response = self.get(response.request.path)
        return unescape(response.text)


@pytest.fixture
def visitor(workspace, tmp_path):
    return Visitor(tmp_path)
