"""Find and start the Chromium that is already on the machine."""

import os
import shutil
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Playwright

HOW_TO_GET_ONE = (
    "No Chromium was found. Install one (Debian: apt-get install chromium-headless-shell), "
    "or set CHROMIUM to the path of Chromium or Chrome."
)
# The headless shell opens a page several times as fast as a whole browser does.
_NAMES = ("chromium-headless-shell", "chromium", "google-chrome", "chromium-browser")
_OFFLINE = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def find_chromium() -> str | None:
    """The browser that ``CHROMIUM`` names, or else the first on the PATH."""
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: "Playwright", *flags: str) -> "Browser":
    """A headless browser with its background traffic turned off."""
    path = find_chromium()
    if path is None:
        raise FileNotFoundError(HOW_TO_GET_ONE)
    return playwright.chromium.launch(executable_path=path, args=[*_OFFLINE, *flags])
