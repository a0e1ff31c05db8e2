"""Debian's Chromium, headless, with no way out to the network."""

import json
import shutil

from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

ARGUMENTS = (
    "--headless",
    # CI runs as root, for which Chromium has no sandbox.
    "--no-sandbox",
    "--disable-dev-shm-usage",
    "--disable-background-networking",
    "--hide-scrollbars",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


class Browser(webdriver.Chrome):
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.arguments.extend(ARGUMENTS)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        # With the driver's path given, Selenium downloads and reports nothing.
        super().__init__(options, webdriver.ChromeService(shutil.which("chromedriver")))

    def open(self, path, width=1100, height=800):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.get("about:blank")
        self.get_log("performance")
        self.get(path.as_uri())

    def open_feeder(self, name):
        [link] = [a for a in self.all("#feeders a") if a.get_property("textContent") == name]
        link.click()
        self.wait_for("#view h2")

    def wait_for(self, selector):
        WebDriverWait(self, 10, 0.02).until(lambda _: self.one(selector).is_displayed())

    def one(self, selector):
        return self.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.find_elements(By.CSS_SELECTOR, selector)

    def table(self, name):
        """The text of each cell, in the rows that can be seen."""
        return self.execute_script(
            "const rows = document.querySelectorAll(`[data-name=${arguments[0]}] tbody tr`);"
            "return [...rows].filter((row) => row.offsetParent)"
            "  .map((row) => [...row.cells].map((cell) => cell.textContent.trim()));",
            name,
        )

    def panels(self, shape):
        figures = self.all(f"main:not([hidden]) figure[data-shape={shape}]")
        return [json.loads(figure.get_attribute("data-panel")) for figure in figures]

    def requests(self):
        events = (json.loads(entry["message"])["message"] for entry in self.get_log("performance"))
        sent = (event for event in events if event["method"] == "Network.requestWillBeSent")
        return {event["params"]["request"]["url"] for event in sent} - {"data:,"}
