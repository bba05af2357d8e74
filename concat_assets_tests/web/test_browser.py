import pytest
from playwright.sync_api import expect, sync_playwright

from concat_assets_tests.builders import concat, options, program
from concat_assets_tests.web.consortium import NAMESAKE, union_id

CHROMIUM = program("chromium")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def press(page, key):
    page.wait_for_load_state()
    with page.expect_navigation():
        page.keyboard.press(key)


def test_a_split_and_a_review_both_hold_after_a_rebuild(browser, cataloguer, own_copy):
    page = browser.new_page(base_url=cataloguer.url, locale="en")
    complaints, requested = [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("request", lambda request: requested.append(request.url))

    page.goto("/")
    page.get_by_role("searchbox").fill("Lina Kostenko")
    press(page, "Enter")
    page.get_by_role("link", name="Костенко, Ліна Василівна, 1930-").click()
    expect(page.get_by_text("Інженерка-хімік")).to_be_visible()
    poet = page.url
    page.get_by_role("link", name="Lineage").click()
    expect(page.locator("tr.weakest")).to_contain_text(NAMESAKE)
    page.locator("li", has_text=NAMESAKE).get_by_role("button", name="Split off").click()
    expect(page.get_by_role("status")).to_contain_text("Stored")

    page.get_by_role("link", name="Review", exact=True).click()
    with page.expect_navigation():
        page.get_by_label("Library").select_option("odd")
    press(page, "n")
    page.go_back()
    pair = [page.locator(f".verdicts [name={side}]").input_value() for side in ("left", "right")]
    page.locator("h1").click()
    for key in ("d", "u", "s"):
        press(page, key)
    expect(page.get_by_role("status")).to_contain_text(f"Same {pair[0]} — {pair[1]}")

    assert concat("rebuild", *options(own_copy)).returncode == 0

    page.goto(poet)
    expect(page.locator("h1")).to_contain_text("Костенко, Ліна Василівна, 1930-")
    expect(page.get_by_text("Інженерка-хімік")).to_have_count(0)
    page.goto("/?q=Lina+Kostenko")
    expect(page.locator(".hits li")).to_have_count(2)
    page.goto(f"/authorities/{union_id(own_copy, pair[0])}/lineage")
    expect(page.locator("tr.decided")).to_contain_text(f"{pair[0]} — {pair[1]}")
    page.goto("/review/persons?library=odd")
    expect(page.locator("h1")).to_have_text("Nothing waits here")
    assert complaints == []
    assert all(url.startswith(cataloguer.url) for url in requested)


def test_no_page_is_wider_than_a_phone(browser, reader, published):
    page = browser.new_page(base_url=reader.url, locale="uk", viewport={"width": 360, "height": 700})
    person, book = union_id(published, "kyiv:k-kafka"), union_id(published, "odd:copy", "bib_clusters")
    for address in (
        *("/", "/?q=шевченко", "/review", "/review/books", "/authorities/source?record=odesa:o-kafka-7"),
        *(f"/authorities/{person}", f"/authorities/{person}/lineage", f"/books/{book}/lineage"),
    ):
        assert page.goto(address).ok
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, address
