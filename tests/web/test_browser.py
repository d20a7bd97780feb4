"""The page in Debian's Chromium.

Every test also holds that it loads nothing from elsewhere, and that the console has no error.
"""

import json
import os
import re
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

import trisight as ts
from support.strict import assert_equal

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
}"""
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        outcome = pytest.fail if os.environ.get("TRISIGHT_REQUIRE_DATA") else pytest.skip
        outcome("Chromium is not installed: apt-get install chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, address):
    with browser.new_context(viewport={"width": 1400, "height": 900}) as context:
        page, asked, faults = context.new_page(), [], []
        context.on("request", lambda request: asked.append(request.url))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.goto(address)
        yield page
    assert not faults
    assert asked and all(url.removeprefix("blob:").startswith(address) for url in asked)


@pytest.fixture
def yr4(data):
    return data / "real" / "2024YR4.obs"


def drop(page, path, name=None):
    page.evaluate(DROP, [name or path.name, path.read_text()])


def semi_major_axis(page):
    return page.get_by_role("row", name="semi-major axis").get_by_role("cell").nth(2)


def expect_used(page, count):
    expect(page.locator("#report")).to_contain_text(f"{count} of 338 used")


def test_from_a_dropped_file_to_an_orbit_that_ephem_reads(page, yr4, run, tmp_path):
    drop(page, yr4)
    expect(page.get_by_role("heading", level=1, name="2024 YR4 ok")).to_be_visible()
    before = semi_major_axis(page).inner_text()
    page.get_by_role("checkbox", name="Use line 1", exact=True).click()
    expect(semi_major_axis(page)).not_to_have_text(before)
    fit = ts.fit(yr4, exclude=[0])
    expect(page.locator("dd.outlook:not(.stale)")).to_contain_text(
        f"{fit.outlook.distance_au:.2g} au"
    )
    assert abs(float(semi_major_axis(page).inner_text()) - fit.orbit.elements.a_au) < 1e-5
    expect(page.locator("#command")).to_have_text("trisight fit 2024YR4.obs --exclude line:1")

    page.get_by_role("tab", name="Tonight").click()
    page.get_by_label("Site", exact=True).fill("G96")
    page.get_by_label("Evening of").fill("2025-01-05")
    page.get_by_label("Field").fill("30x20")
    page.get_by_role("button", name="Plan the night").click()
    plan = ts.night(fit, ts.planning.evening("2025-01-05", "G96"), "G96")
    best = ts.sky.format_date(plan.best_jd_utc[0], "minute")[-5:]
    expect(page.get_by_role("row", name="2024 YR4").get_by_role("cell").nth(2)).to_have_text(best)
    expect(page.get_by_role("img", name="places where 2024 YR4 may be")).to_be_visible()

    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    download.value.save_as(saved := tmp_path / download.value.suggested_filename)
    status, out, _ = run("ephem", saved, "--site", "G96", "--at", "2025-01-06", "--format", "json")
    seen = fit.orbit.ephemeris(ts.sky.parse_date("2025-01-06"), "G96")
    assert (status, saved.name) == (0, "2024YR4.json")
    assert_equal(json.loads(out)[0]["rows"][0]["ra_deg"], seen.ra_deg)

    page.reload()
    expect_used(page, 334)
    page.get_by_role("tab", name="Tonight").click()
    expect(page.get_by_label("Site", exact=True)).to_have_value("G96")


def test_a_night_a_site_and_a_dot_are_left_out_and_taken_back(page, yr4):
    drop(page, yr4)
    page.get_by_role("checkbox", name="Use the night of 2024-12-27").click()
    expect_used(page, ts.fit(yr4, exclude="night:2024-12-27").n_used)
    page.get_by_role("tab", name="Sites").click()
    page.get_by_role("checkbox", name="Use site W74").click()
    expect_used(page, ts.fit(yr4, exclude=["night:2024-12-27", "W74"]).n_used)
    page.get_by_label("Sigma of site G96").fill("-1")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("give one above 0")
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_role("checkbox", name="Use site W74")).to_be_checked()
    page.keyboard.press("Control+z")
    expect_used(page, 335)
    x, y = re.match(
        r"M(\S+) ([^h]+)", page.locator("#scatter .dots.used").get_attribute("d")
    ).groups()
    page.locator("#scatter svg").click(position={"x": float(x), "y": float(y)})
    expect(page.locator("#command")).to_have_text(re.compile("--exclude line:1$"))


def test_it_is_worked_by_keyboard_on_a_narrow_screen_in_the_dark(page, yr4):
    page.set_viewport_size({"width": 360, "height": 700})
    page.get_by_role("button", name="Dark theme").press("Enter")
    page.get_by_label("Open").set_input_files(yr4)
    page.get_by_label("Reject beyond").click()
    for key in "Tab", "ArrowDown", "Space":
        page.keyboard.press(key)
    expect_used(page, 334)
    expect(page.get_by_role("checkbox", name="Use line 1", exact=True)).to_be_focused()
    page.get_by_role("tab", name="Orbit").focus()
    for _ in range(3):
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        page.keyboard.press("ArrowRight")
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", "rgb(10, 8, 7)")


def test_names_from_a_file_stay_text(page, yr4, tmp_path):
    name, obs = "<img src=x onerror=alert(1)>", ts.read_observations(yr4)
    columns = {key: getattr(obs, key) for key in ("jd_utc", "ra_deg", "dec_deg", "site")}
    rows = ts.Observations(object=np.where(np.arange(len(obs)) % 2, name, "other"), **columns)
    ts.write_observations(rows, path := tmp_path / "names.csv")
    drop(page, path, f"{name}.csv")
    page.get_by_role("button", name=name).click()
    expect(page.get_by_role("heading", level=1, name=name)).to_be_visible()
    page.get_by_role("tab", name="Approaches").click()
    expect(page.get_by_role("heading", name=f"Close approaches of {name}")).to_be_visible()
    page.get_by_role("tab", name="Tonight").click()
    page.get_by_label("Evening of").fill("2025-01-05")
    page.get_by_label("Site", exact=True).fill(name)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("<img src=x")
    page.get_by_label("Site", exact=True).fill("G96")
    page.keyboard.press("Enter")
    expect(page.locator("#map figcaption")).to_contain_text(name)
    expect(page.locator("img")).to_have_count(1)


def test_a_bad_file_gets_the_librarys_message_and_the_work_stays(page, yr4, tmp_path):
    drop(page, yr4)
    page.get_by_role("checkbox", name="Use line 20", exact=True).click()
    expect_used(page, 334)
    (bad := tmp_path / "letter.txt").write_text("Dear colleague,\nno positions tonight.\n")
    with pytest.raises(ts.InputError) as caught:
        ts.fit(bad)
    drop(page, bad)
    expect(page.get_by_role("alert")).to_contain_text(str(caught.value).replace(f"{tmp_path}/", ""))
    page.get_by_role("checkbox", name="Use line 21", exact=True).click()
    expect_used(page, 333)


def test_a_failed_fit_is_mended_by_leaving_out_what_resists(page, yr4, tmp_path):
    obs = ts.read_observations(yr4)[20:60]
    bad = obs.replace(dec_deg=obs.dec_deg + 40 / 3600 * (np.arange(40) % 3 == 1))
    ts.write_observations(bad, path := tmp_path / "bad.psv")
    page.get_by_role("button", name="Paste").click()
    page.get_by_role("textbox").fill(path.read_text())
    page.get_by_role("button", name="Read").click()
    expect(page.locator("#status")).to_have_text("failed")
    page.get_by_role("button", name="Leave out those that resist").click()
    expect(page.locator("#report")).to_contain_text("27 of 40 used")


def test_ambiguous_orbits_are_switched(page, data):
    drop(page, path := data / "real" / "2007VV7.obs")
    page.get_by_role("radio", name="Orbit 2").check()
    expect(page.locator("#report")).not_to_contain_text("of orbit 1")
    other = ts.fit(path).alternatives[0]
    shown = float(semi_major_axis(page).inner_text())
    assert abs(shown - other.elements.a_au) < other.sigmas.a_au


def test_many_objects_are_a_list_that_sorts(page, examples):
    drop(page, path := examples / "simulated_survey.csv")
    fits = sorted(ts.fit_many(path), key=lambda fit: fit.orbit.elements.q_au)
    for fit in fits[0], fits[-1]:
        page.get_by_role("button", name="q, au").click()
        expect(page.locator("#objects tbody button").first).to_have_text(fit.object)
    page.locator("#objects tbody button").first.press("Enter")
    expect(page.locator("#command")).to_contain_text(f"--object={fits[-1].object}")


def test_a_search_for_impacts_is_cancelled_or_gives_the_librarys_answer(page, yr4):
    drop(page, yr4)
    page.get_by_role("tab", name="Approaches and risk").click()
    expect(page.locator("#approaches")).to_contain_text("2032-12-22")
    # In one turn of the page, so that the search cannot have ended first.
    page.evaluate("() => { document.querySelector('[value=risk]').click(); cancel.click(); }")
    expect(page.locator("#risk")).to_contain_text("cancelled")
    expect(page.get_by_role("progressbar")).to_be_hidden()
    page.get_by_label("Until").fill("2033-01-01")
    page.get_by_role("button", name="Search for impacts").click()
    risk = ts.fit(yr4).impact_risk(stop=ts.sky.parse_date("2033-01-01", "tdb"))
    expect(page.locator("#risk")).to_contain_text(re.search("Probability +(.*)", str(risk))[1])
