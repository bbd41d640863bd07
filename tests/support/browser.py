"""The machine's own Chromium, driven by Playwright."""

import shutil

# Chromium's own toolbar is a web page too, which would cost a second of CPU in every test.
SWITCHES = ["--disable-quic", "--disable-gpu", "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI"]


def find_chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def launch(playwright, path):
    return playwright.chromium.launch(executable_path=path, args=SWITCHES)
