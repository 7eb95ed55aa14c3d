"""Headless Chromium on a service's page."""
import base64
import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.common.print_page_options import PrintOptions

from support.product import wait_for

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
         "--no-proxy-server", "--lang=en",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
PAPER_CM = {"A4": (21.0, 29.7), "Letter": (21.59, 27.94)}


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)
        self.run = self.driver.execute_script

    def resize(self, width, height, scale=1):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})

    def visit(self, url):
        """Opens the page, and waits until it has heard from the station."""
        self.driver.get("about:blank")
        self.driver.get(url)
        self.see("#header .station")

    def texts(self, selector):
        return self.run("return [...document.querySelectorAll(arguments[0])]"
                        ".map((each) => each.textContent)", selector)

    def see(self, selector, text=""):
        """Waits for an element that holds the text, and returns all its text."""
        return wait_for(lambda: next((each for each in self.texts(selector) if text in each), None),
                        f"{text!r} in {selector}")

    def click(self, selector):
        def clicked():
            try:
                found = self.driver.find_elements(By.CSS_SELECTOR, selector)
                return found and not found[0].click()
            except StaleElementReferenceException:
                return False
        wait_for(clicked, selector)

    def scan(self, *scans):
        """Types as a scanner does: to wherever the focus is."""
        for scan in scans:
            webdriver.ActionChains(self.driver).send_keys(scan + Keys.ENTER).perform()

    def pdf(self, path, paper="A4"):
        options = PrintOptions()
        options.page_width, options.page_height = PAPER_CM[paper]
        path.write_bytes(base64.b64decode(self.driver.print_page(options)))
        return path

    def errors(self):
        """Script errors and breaches of the content policy since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["source"] != "network"]
