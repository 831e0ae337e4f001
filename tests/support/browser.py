"""A desk in a process of its own, and an official who uses it with the keyboard alone."""

import os
import re
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import sync_playwright

from tests.support.tools import RAILCST, not_installed

WIDTH = 800
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@contextmanager
def running_desk(folder, *options):
    """It gives the address, which is the first line of the output."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("RAILCST_")}
    command = [*RAILCST, "desk", str(folder), "--no-browser", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as desk:
        try:
            yield desk.stdout.readline().strip()
        finally:
            desk.send_signal(signal.SIGTERM)


@contextmanager
def official(address):
    if not (chromium := shutil.which("chromium")):
        not_installed("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_QUIET)
        page = browser.new_page(viewport={"width": WIDTH, "height": 900})
        user = Official(page, address)
        yield user
        browser.close()
    assert not user.complaints, "\n".join(map(str, user.complaints))


class Official:
    def __init__(self, page, address):
        self.page, self.complaints, self._audited = page, [], set()
        own = address.partition("/?")[0]
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda error: self.complaints.append(str(error)))
        page.on("console", lambda m: "Content Sec" in m.text and self.complaints.append(m.text))
        page.on("request", lambda r: r.url.startswith(own) or self.complaints.append(r.url))
        page.goto(address)
        self.audit()

    @property
    def text(self):
        return " ".join(self.page.locator("body").inner_text().split())

    def go(self, name):
        """It follows the first link or button whose name begins so."""
        named = {"name": re.compile(rf"^\s*{re.escape(name)}")}
        target = self.page.get_by_role("link", **named).or_(
            self.page.get_by_role("button", **named)
        )
        with self.page.expect_navigation():
            target.first.press("Enter")
        self.audit()
        if self.page.locator("[data-follow]").count():
            self.page.reload()  # the work goes on
            self.page.wait_for_selector("main:not(:has([data-follow])) h1")
            self.page.wait_for_load_state()
            self.audit()
        return self.text

    def fill(self, values):
        for label, value in values.items():
            field = self.page.get_by_label(label, exact=True)
            if isinstance(value, Path | list):
                field.set_input_files(value)
            elif isinstance(value, bool):
                field.set_checked(value)
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(value)

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name).first.press("Enter")
        return Path(download.value.path()).read_bytes()

    def audit(self):
        """Each kind of page is held to axe and to the window's width, and can be photographed."""
        parts = ".faults, .outcome, [data-follow], table, .entries, .remark"
        shape = self.page.eval_on_selector_all(parts, "all => all.map(e => e.className).sort()")
        if (key := (self.page.title(), *dict.fromkeys(shape))) in self._audited:
            return
        self._audited.add(key)
        if "data-follow" not in (html := self.page.content()):  # which may leave at any moment
            found = Axe().run(self.page, options={"resultTypes": ["violations"]}).response
            for fault in found["violations"]:
                if fault["impact"] in ("serious", "critical"):
                    self.complaints.append((key[0], fault["id"], fault["nodes"][0]["html"][:200]))
            if self.page.evaluate("document.documentElement.scrollWidth") > WIDTH:
                self.complaints.append((key[0], "wider than the window"))
        assert "Traceback" not in html and "fault of its own" not in html, key
        if folder := os.environ.get("RAILCST_SCREENSHOTS"):
            name = re.sub(r"\W+", "-", key[0])[:50]
            self.page.screenshot(
                path=f"{folder}/{len(self._audited):02}-{name}.png", full_page=True
            )
