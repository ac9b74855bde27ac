"""Steps that the browser tests share."""

from contextlib import contextmanager


def follow(control):
    """Click, and wait for the next page with its scripts. A bare click returns before they load."""
    with control.page.expect_navigation():
        control.click()


def slow_down(page, milliseconds):
    session = page.context.new_cdp_session(page)
    session.send("Network.enable")
    session.send("Network.setCacheDisabled", {"cacheDisabled": True})
    session.send(
        "Network.emulateNetworkConditions",
        {
            "offline": False,
            "latency": milliseconds,
            "downloadThroughput": -1,
            "uploadThroughput": -1,
        },
    )


@contextmanager
def late_scripts(page):
    """Hold back htmx until the block ends. Every deferred script and module waits behind it."""
    held = []
    page.route("**/htmx*.js", lambda route: held.append(route))
    yield
    assert held
    page.unroute("**/htmx*.js")
    page.wait_for_load_state()
