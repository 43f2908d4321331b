"""The page in headless Chromium."""

import shutil
from contextlib import contextmanager

import numpy as np
import pytest

import bladefatigue
from bladefatigue import report
from bladefatigue.results.wording import years
from tests.full_job import DOLLARS, FORMULA, MARKUP, run_strip

FLAGS = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"

# Every pair of labels that touch, and every label that leaves its figure. Line boxes are taller than their letters.
CLASHES = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
  const frame = svg.getBoundingClientRect();
  const boxes = [...svg.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
  const overlap = (a, b, from, to) => Math.min(a[to], b[to]) - Math.max(a[from], b[from]);
  return boxes.flatMap(([name, a], n) => [
    ...boxes.slice(0, n).filter(([, b]) => overlap(a, b, "left", "right") > 0 && overlap(a, b, "top", "bottom") > 2)
      .map(([other]) => `${svg.id}: ${name} touches ${other}`),
    ...(overlap(a, frame, "left", "right") < a.width - 1 || overlap(a, frame, "top", "bottom") < a.height - 2
      ? [`${svg.id}: ${name} is cut off`] : []),
  ]);
})"""

# The centres of the large rings that mark the hot spot.
RINGS = """(svg) => [...svg.querySelectorAll("circle[stroke-width='22']")]
  .map((mark) => mark.getBoundingClientRect()).map((box) => [box.x + box.width / 2, box.y + box.height / 2])"""


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="needs playwright to drive a browser")
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not path:
        pytest.skip("needs a browser, and there is no chromium on PATH")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS.split())


@contextmanager
def opened(browser, results, folder):
    """The page at laptop size. It must log nothing, ask for nothing and keep its labels apart and fit a phone."""
    path = folder / "page.html"
    report.write_page(results, path)
    page, complaints, requests = browser.new_page(viewport={"width": 1280, "height": 720}), [], []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(path.as_uri())
    yield page
    page.evaluate("document.querySelectorAll('details').forEach((details) => (details.open = true))")
    assert page.evaluate(CLASHES) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map((node) => node.id)")
    assert len(ids) == len(set(ids))
    assert set(page.evaluate("[...document.querySelectorAll('a')].map((link) => link.hash.slice(1))")) <= set(ids)
    assert complaints == []
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    page.close()


def in_view(page, selector):
    found = page.locator(selector)
    found.evaluate("(node) => node.closest('details')?.setAttribute('open', '')")
    found.scroll_into_view_if_needed()
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return found


def point(page, x, y):
    page.mouse.move(x, y)
    return page.locator("#pointer").inner_text().split("\n") if page.locator("#pointer").is_visible() else None


def point_at_row(page, figure, layer):
    """A third of the way along the unrolled row of that name."""
    svg = in_view(page, figure)
    label, box = svg.get_by_text(layer, exact=True).bounding_box(), svg.bounding_box()
    return point(page, box["x"] + box["width"] / 3, label["y"] + label["height"] / 2)


@pytest.mark.parametrize("example", ["example_results", "blade_results"])
def test_an_example_shows_its_verdict_first_and_tells_what_is_pointed_at(browser, example, request, tmp_path):
    results = bladefatigue.open_results(request.getfixturevalue(example))
    summary = results.summary()
    with opened(browser, results, tmp_path) as page:
        assert (tmp_path / "page.html").stat().st_size < 10e6
        worst = summary.loc[summary.life_years.idxmin()]
        first_screen = page.locator("#verdict").inner_text()
        for words in (results.verdict.upper(), worst.section, worst.material, worst.layer):
            assert words in first_screen
        for number in (worst.life_years, worst.reserve_factor, summary.reserve_factor.min()):
            assert years(number) in first_screen
        verdict = page.locator("#verdict").bounding_box()
        assert verdict["y"] + verdict["height"] < page.locator("#figure-blade").bounding_box()["y"] < 720 / 2 + 60

        [ring] = in_view(page, "#figure-blade").evaluate(RINGS)
        section, _, material, life, *_ = point(page, *ring)
        assert (section, material) == (f"Section {worst.section}", f"Material {worst.material}")
        assert life.startswith(f"Life {years(worst.life_years)} years")
        page.mouse.click(*ring)
        assert page.locator(":target h3").inner_text() == section

        for number, (_, lives) in enumerate(summary.groupby("section", sort=False), 1):
            hot = lives.loc[lives.life_years.idxmin()]
            for drawing, views in (("section", 2), ("unrolled", 1)):
                rings = in_view(page, f"#section-{number}-{drawing}").evaluate(RINGS)
                assert len(rings) == views
                for ring in rings:
                    layer, material, life, *_ = point(page, *ring)
                    assert layer.startswith(f"Layer {hot.layer}")
                    assert material == f"Material {hot.material}"
                    assert life.startswith(f"Life {years(hot.life_years)} years")
        thinnest = point_at_row(page, "#section-1-unrolled", "gelcoat")
        assert thinnest == ["Layer gelcoat", "Material gelcoat", "No life: not assessed"]
        box = in_view(page, "#section-1-section").bounding_box()
        assert point(page, box["x"] + 0.37 * box["width"], box["y"] + box["height"] / 2) is None  # inside the root

        assert page.locator("details.spot svg").count() == 3 * len(report.table(results, "hot_spots"))
        text = page.locator("main").text_content()
        assert all(checksum in text for checksum in results.run.files.checksum)
        assert all(note.text in text for note in results.run.notes)


def test_names_stay_text_and_the_page_prints_whole(browser, full, tmp_path):
    with opened(browser, full, tmp_path) as page:
        assert page.title() == f"{MARKUP}: fatigue assessment"
        assert page.locator("h1").inner_text() == MARKUP
        assert page.locator("img").count() == 0
        assert DOLLARS in page.locator("#figure-span text").all_text_contents()
        assert point_at_row(page, "#section-1-unrolled", FORMULA)[:2] == [f"Layer {FORMULA}", f"Material {MARKUP}"]
        assert full.warnings
        assert sorted(page.locator("#doubts li, #warnings li").all_text_contents()) == sorted(full.warnings)

        closed = page.locator("details:not([open])").count()
        page.evaluate("addEventListener('beforeprint', () => (shut = document.querySelector('details:not([open])')))")
        assert page.pdf().startswith(b"%PDF")
        assert page.evaluate("shut") is None
        assert page.locator("details:not([open])").count() == closed > 0
        page.locator("#section-1 table a").first.click()
        assert page.locator("#spot-1 svg").first.is_visible()


def test_static_failure_is_named_wherever_it_shows(browser, broken, tmp_path):
    with opened(browser, broken, tmp_path) as page:
        assert page.locator(".headline strong").inner_text() == "FAIL, STATIC FAILURE"
        for figure in ("#figure-span", "#section-2-section", "#section-2-unrolled"):
            assert "static failure" in page.locator(f"{figure} text").all_text_contents()
        [ring] = in_view(page, "#section-2-unrolled").evaluate(RINGS)
        assert point(page, *ring)[2] == "Life 0 years: static failure"
        assert "times the strength, in idle30.csv" in page.locator("#section-2").text_content()


def test_reweighted_results_say_what_they_lack(browser, full, tmp_path):
    with opened(browser, full.reweight(mean_speed=22), tmp_path) as page:
        assert "not known for reweighted results" in page.locator("#verdict").inner_text()
        assert "outside the simulated wind bins" in " ".join(page.locator(".findings").all_inner_texts())


@pytest.mark.parametrize("moment", [0.0, 30.0])
def test_a_small_solid_strip_with_or_without_any_cycle(browser, tmp_path, moment):
    results = run_strip(tmp_path, moment * np.sin(np.arange(200)))
    with opened(browser, results, tmp_path) as page:
        assert ("no cycle does any damage" in page.locator("#verdict").inner_text()) == (moment == 0)
        assert "y, to the trailing edge (mm)" in page.locator("#section-1-section text").all_text_contents()
