"""Chromium and Firefox behind one small interface, with real input events."""

import base64
import gc
import shutil
import socket
import warnings
from contextlib import contextmanager

import pytest


class Chromium:
    def __init__(self, tab):
        self._tab = tab

    def open(self, path):
        self.resize(1100)
        self._tab.goto(path.as_uri())

    def value(self, expression):
        return self._tab.evaluate(f"() => new Promise(requestAnimationFrame).then(() => ({expression}))")

    def click(self, selector):
        self._tab.click(selector)

    def type(self, text):
        self._tab.keyboard.type(text)

    def press(self, key):
        self._tab.keyboard.press(key)

    def resize(self, width):
        self._tab.set_viewport_size({"width": width, "height": 800})

    def touch(self, *positions):
        """Each position has a point for each finger."""
        session = self._tab.context.new_cdp_session(self._tab)
        for kind, points in zip(
            ["touchStart", *["touchMove"] * (len(positions) - 1), "touchEnd"], [*positions, []], strict=True
        ):
            fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})

    def printed(self):
        return self._tab.pdf()


class Firefox:
    _KEYS = {"Enter": "\ue006", "Tab": "\ue004", "Escape": "\ue00c", "ArrowLeft": "\ue012", "ArrowDown": "\ue015"}  # noqa: RUF012

    def __init__(self, driver):
        self._driver = driver

    def open(self, path):
        self.resize(1100)
        self._driver.navigate(path.as_uri())

    def value(self, expression):
        self._driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
        return self._driver.execute_script(f"return ({expression})", sandbox=None)

    def click(self, selector):
        self._driver.find_element("css selector", selector).click()

    def type(self, text):
        self._driver.actions.sequence("key", "keyboard").send_keys(text).perform()

    def press(self, key):
        self.type(self._KEYS[key])

    def resize(self, width):
        self._driver.set_window_rect(width=width, height=900)

    def touch(self, *positions):
        fingers = []
        for finger, way in enumerate(zip(*positions, strict=True)):
            first, *rest = ({"type": "pointerMove", "x": round(x), "y": round(y)} for x, y in way)
            actions = [first, {"type": "pointerDown", "button": 0}, *rest, {"type": "pointerUp", "button": 0}]
            fingers.append(
                {
                    "type": "pointer",
                    "id": f"finger {finger}",
                    "parameters": {"pointerType": "touch"},
                    "actions": actions,
                }
            )
        self._driver.actions.perform(fingers)

    def printed(self):
        return base64.b64decode(self._driver._send_message("WebDriver:Print", {}, key="value"))


@contextmanager
def chromium_browser():
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@contextmanager
def chromium(_folder):
    with chromium_browser() as browser:
        yield Chromium(browser.new_page(has_touch=True))


@contextmanager
def firefox(folder):
    """Playwright drives only its own builds of Firefox."""
    if not (program := shutil.which("firefox-esr") or shutil.which("firefox")):
        pytest.skip("Firefox is not installed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with warnings.catch_warnings(action="ignore"):
        driver = pytest.importorskip("marionette_driver.marionette").Marionette(
            bin=program, headless=True, gecko_log=str(folder / "gecko.log"), port=port, workspace=str(folder)
        )
        driver.start_session()
    yield Firefox(driver)
    with warnings.catch_warnings(action="ignore"):
        driver.quit(in_app=False)
        driver.cleanup()
        del driver
        gc.collect()  # The driver leaves files open.
