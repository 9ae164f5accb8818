"""Each chapter's explorer on the built site, served and from a folder."""

import pytest
from playwright.sync_api import expect

from tungiasis_core.papers import PAPERS


@pytest.mark.parametrize("scheme", ["http", "file"])
@pytest.mark.parametrize("key", [*PAPERS, "burden"])
def test_a_slider_redraws_the_chapters_explorer(browser, site, site_url, key, scheme):
    with browser.new_context() as context:
        page = context.new_page()
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"{site_url if scheme == 'http' else site.as_uri()}/chapters/{key}.html")
        explorer = page.locator(".tc-explorer").first
        curve, r0 = (
            explorer.locator("polyline").last,
            explorer.locator("[data-number=corrected], [data-number=eve]"),
        )
        explorer.scroll_into_view_if_needed()
        expect(r0).to_be_visible()
        points, number = curve.get_attribute("points"), r0.inner_text()

        for slider in explorer.get_by_role("slider").all()[:3]:
            slider.press("End")
        expect(r0).not_to_have_text(number)
        expect(curve).not_to_have_attribute("points", points)

        explorer.get_by_role("button", name="Reset").click()
        expect(r0).to_have_text(number)
        assert not errors
