"""A page of `logstar review` in Chromium. LOGSTAR names the command."""

import csv
import os
import shutil
import subprocess

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


class Review:
    def __init__(self, page, folder):
        self.page, self.folder, self.faults = page, folder, []
        page.on("pageerror", lambda error: self.faults.append(error))
        page.on("console", lambda message: self.faults.append(message.text))
        page.on("request", lambda it: it.is_navigation_request() or self.faults.append(it.url))

    def write(self, name, rows):
        with open(self.folder / name, "w", newline="") as file:
            csv.writer(file).writerows(rows)

    def run(self, words):
        line = [os.environ.get("LOGSTAR", "logstar"), *words.split(), "-q"]
        subprocess.run(line, cwd=self.folder, check=True)

    def open(self, flags=""):
        self.flags = f"links.csv --nodes nodes.csv {flags}"
        self.run(f"review {self.flags} -o review.html")
        self.page.goto((self.folder / "review.html").as_uri())

    def text(self, id):
        return self.page.text_content(f"#{id}")

    def parts(self):
        """The IDs of each part that the page shows."""
        cells = "rows => rows.map(row => [row.cells[0].textContent, row.cells[1].textContent])"
        rows = self.page.eval_on_selector_all("#records tbody tr", cells)
        return {frozenset(id for own, id in rows if own == part) for part, _ in rows}

    def resolved(self):
        """Saves the verdicts, and gives the clusters that the command makes with them."""
        with self.page.expect_download() as download:
            self.page.click("#save")
        self.saved = download.value.suggested_filename
        download.value.save_as(self.folder / self.saved)
        self.run(f"resolve {self.flags} --verdicts {self.saved} --no-escape -o clusters.csv")
        with open(self.folder / "clusters.csv", newline="") as file:
            rows = list(csv.reader(file))[1:]
        return {frozenset(id for id, own in rows if own == name) for name in {*dict(rows).values()}}


@pytest.fixture
def review(browser, tmp_path):
    with browser.new_context(viewport={"width": 1366, "height": 680}) as context:
        review = Review(context.new_page(), tmp_path)
        yield review
        assert review.faults == []
