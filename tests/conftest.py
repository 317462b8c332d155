"""The browser, for the tests that need one."""

import os

import pytest


@pytest.fixture(scope="session")
def needs_chromium():
    from notebook_tools.chromium import missing

    if reason := missing():
        if os.environ.get("CI") == "true":
            pytest.fail(f"CI must run the browser tests, but {reason}")
        pytest.skip(reason)


@pytest.fixture(scope="module")
def headless(needs_chromium):
    from notebook_tools.chromium import chromium

    with chromium() as browser:
        yield browser
