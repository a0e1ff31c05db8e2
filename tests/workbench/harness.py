"""A workbench of the test's own, on a free loopback port, and two ways to use it."""

import html
import re
import threading
from contextlib import contextmanager
from importlib.resources import files

import httpx
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from outagestats.workbench.server import Workbench

SCREENS = (
    *("/", "/close", "/logs", "/review", "/review/findings", "/review/texts"),
    *("/review/corrections", "/review/checks", "/interruptions", "/feeders", "/register"),
    *("/rates", "/plan", "/history", "/history/runs", "/settings", "/settings/limits", "/start"),
    *("/consumers", "/assets", "/devices", "/network"),
)
_AXE = (files("selenium_axe_python") / "axe-core/axe.min.js").read_text(encoding="utf-8")


@contextmanager
def serving(root):
    workbench = Workbench(root)
    workbench.origin = workbench.address.partition("/?")[0]
    thread = threading.Thread(target=workbench.serve)
    thread.start()
    try:
        yield workbench
    finally:
        workbench.stop()
        thread.join()


def words(page):
    """The text of a response, without its tags."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.text)).split())


class Clerk(httpx.Client):
    """Sends the forms as a browser would, with the hidden fields of the page that holds them."""

    def __init__(self, workbench):
        super().__init__(base_url=workbench.origin, follow_redirects=True, trust_env=False)
        self.timeout, self.jobs = 120, workbench.session.jobs
        self._address = workbench.address

    def __enter__(self):
        super().__enter__().get(self._address)
        return self

    def form(self, page, action):
        """The address and the hidden fields of the first form that goes to `action`."""
        page = self.get(page) if isinstance(page, str) else page
        pattern = rf'(?s)<form method="post" action="({re.escape(action)}(?:\?[^"]*)?)".*?</form>'
        form = re.search(pattern, page.text)
        assert form, words(page)
        hidden = re.findall(r'<input type="hidden" name="([^"]*)" value="([^"]*)"', form[0])
        return html.unescape(form[1]), {name: html.unescape(value) for name, value in hidden}

    def submit(self, page, action, fields=None, /, **more):
        address, hidden = self.form(page, action)
        return self.settled(self.post(address, data=hidden | (fields or {}) | more))

    def settled(self, response):
        self.jobs.wait()
        return response

    def drop(self, name, content):
        """Give the address of the waiting file, and its preview."""
        page = self.post("/logs", files={"files": (name, content)})
        return page.url.path, self.preview(page.url.path)

    def preview(self, address, **columns):
        fields = {f"column.{name}": heading for name, heading in columns.items()}
        return self.post(f"{address}/preview", data=fields, headers={"HX-Request": "true"})

    def add(self, name, content, **fields):
        address, preview = self.drop(name, content)
        return self.submit(preview, f"{address}/add", fields)

    def correct(self, file, row, **fields):
        page = self.get("/correct", params={"file": file, "row": row})
        was = self.form(page, "/correct")[1]
        cells = {name[4:]: value for name, value in was.items() if name.startswith("was.")}
        return self.submit(page, "/correct", {"reason": "A slip", **cells, **fields})


class User:
    """Uses Chromium with the mouse and the keyboard alone."""

    def __init__(self, browser, workbench, width=1024):
        """`workbench` may be only its address."""
        address = getattr(workbench, "address", workbench)
        self.browser, self.origin = browser, address.partition("/?")[0]
        self.one, self.all, self.table = browser.one, browser.all, browser.table
        size = {"width": width, "height": 768, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        browser.get("about:blank")
        browser.get_log("performance"), browser.get_log("browser")
        # As `open` does, through the private page.
        browser.get(address if address is workbench else workbench.entry_page.as_uri())
        # The driver does not wait for the page that the private one leads to, nor for its scripts.
        self.wait(lambda: self.one("main"))
        self.settle()

    def wait(self, condition):
        waiting = WebDriverWait(self.browser, 120, 0.05, ignored_exceptions=[WebDriverException])
        return waiting.until(lambda _: condition())

    def settle(self):
        """Wait until the page has shown the end of every job and every preview."""
        script = (
            "return document.readyState === 'complete' && !window.isLeft && "
            "!document.querySelector("
            "'#progress, .htmx-request, .htmx-settling, #preview:empty, #grid:not(.tabulator)')"
        )
        self.wait(lambda: self.browser.execute_script(script))

    def go(self, path):
        self.browser.get(self.origin + path)
        self.settle()

    @contextmanager
    def leaving(self):
        self.browser.execute_script("window.isLeft = true")
        yield
        self.settle()

    def find(self, label, within="main"):
        root = self.one(within) if isinstance(within, str) else within
        controls = f'.//*[self::a or self::button][starts-with(normalize-space(), "{label}")]'
        return next(e for e in root.find_elements(By.XPATH, controls) if e.is_displayed())

    def click(self, label, within="main", *, confirms=False):
        """Click a link or a button that leads to another page."""
        with self.leaving():
            self.find(label, within).click()
            if confirms:
                self.browser.switch_to.alert.accept()

    def type(self, name, text):
        self.one(f"[name='{name}']").clear()
        self.one(f"[name='{name}']").send_keys(text)

    def choose(self, selector, value):
        options = self.all(f"{selector} option")
        next(option for option in options if option.get_attribute("value") == value).click()
        self.settle()

    def drop(self, *paths):
        with self.leaving():
            self.one(".drop input[type=file]").send_keys("\n".join(map(str, paths)))

    def text(self, selector="main"):
        return " ".join(self.one(selector).text.split())

    def totals(self, within="main"):
        totals = self.all(f"{within} [data-total]")
        return {total.get_attribute("data-total"): total.text for total in totals}

    def download(self, link, folder):
        folder.mkdir(exist_ok=True)
        before = set(folder.iterdir())
        behaviour = {"behavior": "allow", "downloadPath": str(folder)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        link.click()

        def arrived():
            new = set(folder.iterdir()) - before
            return [path for path in new if path.suffix in (".xlsx", ".pdf", ".html")]

        return self.wait(arrived)[0]

    def faults(self):
        """What axe-core finds serious, and whether the page is wider than the window."""
        found = self.browser.execute_async_script(
            _AXE + "; axe.run({resultTypes: ['violations']}).then(r => arguments[0](r.violations))"
        )
        faults = [
            (fault["id"], fault["nodes"][0]["html"][:200])
            for fault in found
            if fault["impact"] in ("serious", "critical")
        ]
        is_wide = (
            "return document.documentElement.scrollWidth > document.documentElement.clientWidth"
        )
        return faults + ["too wide"] * self.browser.execute_script(is_wide)

    def complaints(self):
        """Script errors, and requests to anywhere else. A refused form's status is no error."""
        errors = [
            entry["message"]
            for entry in self.browser.get_log("browser")
            if entry["level"] == "SEVERE"
        ]
        elsewhere = [
            url
            for url in self.browser.requests()
            if not url.startswith((self.origin, "file:", "data:"))
        ]
        return [error for error in errors if not re.search("status of 4(09|22)", error)] + elsewhere
