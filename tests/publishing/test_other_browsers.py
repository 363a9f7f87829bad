"""A unit by keyboard alone, in each of the three engines. Selenium drives the system's browsers."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import pytest
from browser import CHEAPER, CHROMIUM, PATIENCE
from publishing.visiting import PLACE, compiled_stdlib, hosting
from support import worth

from ratestd_helpers import keys
from ratestd_helpers.materials import UNITS

if not os.environ.get("RATESTD_NEED_BROWSER"):
    pytest.importorskip("selenium")

from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.wait import WebDriverWait

pytestmark = pytest.mark.slow
UNIT = UNITS[0]
QUIET_FIREFOX = {
    "app.update.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "general.smoothScroll": False,
    "javascript.options.wasm_optimizingjit": False,  # for the same reason as in Chromium
    "layout.frame_rate": 10,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "toolkit.telemetry.enabled": False,
}


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("RATESTD_NEED_BROWSER") else pytest.skip)(f"No {names[0]}")
    return found


@contextmanager
def chromium(_):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM  # Debian's headless shell would outlive its driver
    for each in ("headless", "no-sandbox", "disable-background-networking", "window-size=1280,900"):
        options.add_argument(f"--{each}")
    options.add_argument(CHEAPER)
    with webdriver.Chrome(options, webdriver.ChromeService(program("chromedriver"))) as driver:
        yield driver


@contextmanager
def firefox(_):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox")
    options.add_argument("-headless")
    for name, value in QUIET_FIREFOX.items():
        options.set_preference(name, value)
    with webdriver.Firefox(options, webdriver.FirefoxService(program("geckodriver"))) as driver:
        yield driver


@contextmanager
def webkit(monkeypatch):
    monkeypatch.setenv("JSC_useOMGJIT", "false")  # its optimizer of WebAssembly
    monkeypatch.setenv("WEBKIT_DISABLE_COMPOSITING_MODE", "1")  # or it would imitate a GPU
    service = webdriver.WebKitGTKService(program("WebKitWebDriver"))
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    command = [
        program("Xvfb"),
        "-displayfd",
        "1",
        "-screen",
        "0",
        "1280x900x24",
        "-nolisten",
        "tcp",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        try:
            monkeypatch.setenv("DISPLAY", f":{screen.stdout.readline().strip()}")
            with webdriver.WebKitGTK(options, service) as driver:
                yield driver
        finally:
            screen.terminate()


class Keyboard:
    def __init__(self, driver):
        self.driver = driver

    def press(self, *typed):
        webdriver.ActionChains(self.driver, duration=0).send_keys(*typed).perform()

    def tab_to(self, selector, words=""):
        there = "const e = document.activeElement; return e.matches(arguments[0]) && e.textContent"
        for _ in range(150):
            self.press(Keys.TAB)
            text = self.driver.execute_script(there, selector)
            if text is not False and words in text:
                return
        pytest.fail(f"Tab never reached {selector} {words}")

    def see(self, selector, words=""):
        texts = "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent)"
        # While a page is being replaced, Firefox gives None.
        WebDriverWait(self.driver, PATIENCE / 1000, poll_frequency=0.3).until(
            lambda driver: any(
                words in each for each in driver.execute_script(texts, selector) or []
            ),
            f"{selector} {words}",
        )

    def answer(self, name, typed):
        first = f'input[name="{name}"]'
        self.tab_to(first)
        field = self.driver.switch_to.active_element
        if field.get_attribute("type") == "text":
            return self.press(typed)
        offered = [
            each.get_attribute("value") for each in self.driver.find_elements("css selector", first)
        ]
        if field.get_attribute("type") == "radio":
            return self.press(Keys.SPACE, *[Keys.ARROW_DOWN] * offered.index(typed))
        for place, value in enumerate(offered):
            if place:
                self.press(Keys.TAB)
            if value in typed.split(", "):
                self.press(Keys.SPACE)


@pytest.mark.parametrize("browser", [chromium, firefox, webkit])
def test_the_keyboard_alone_takes_a_unit_to_full_marks_and_runs_code(browser, site, monkeypatch):
    monkeypatch.setenv("SE_OFFLINE", "true")
    monkeypatch.setenv("SE_AVOID_STATS", "true")
    with hosting(site, stdlib=compiled_stdlib()) as host, browser(monkeypatch) as driver:
        host.types[".wasm"] = "application/octet-stream"
        keyboard = Keyboard(driver)
        driver.get(f"{host.address}{quote(PLACE)}/index.html")
        keyboard.tab_to("a#start")
        keyboard.press(Keys.ENTER)
        keyboard.see(".rs-onward")
        for question in keys.paper(UNIT).questions:
            for name, kind in question.answers.items():
                keyboard.answer(name, kind.typed.strip('"'))
            keyboard.press(Keys.ENTER)
            keyboard.see(f'form[data-question="{question.id}"][data-verdict="right"]')
        keyboard.tab_to("button", "Show my score")
        keyboard.press(Keys.ENTER)
        keyboard.see(".rs-score", f"{worth(UNIT)} of {worth(UNIT)}")
        driver.refresh()
        keyboard.see('form[data-question="stand_bill"][data-verdict="right"]')

        driver.get(f"{host.address}{quote(PLACE)}/{UNITS[6]}/index.html")
        keyboard.see("button", "Show the optional section")
        keyboard.tab_to("button", "Show the optional section")
        keyboard.press(Keys.ENTER)
        keyboard.see(".cm-content")
        keyboard.tab_to(".cm-content")
        keyboard.press("print(6 * 7007)", Keys.ENTER)
        keyboard.tab_to("button", "Run")
        keyboard.press(Keys.ENTER)
        keyboard.see(".rs-cell-outputs", "42042")
