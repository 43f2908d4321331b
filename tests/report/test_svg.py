"""Our SVG beside matplotlib."""

import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from bladefatigue.report.chart import Axis, Box, Chart, Markers, Panel
from bladefatigue.report.plotting import plot
from bladefatigue.report.style import FONT_SIZE, text_width
from bladefatigue.report.svg import INCH, round_ticks, svg_text


@given(st.floats(-50, 50), st.floats(-12, 9), st.integers(4, 9))
def test_a_tick_reads_as_the_value_at_which_it_stands(offset, power, intervals):
    width = 10.0**power
    ticks = round_ticks(Axis("", offset * width, (offset + 1) * width), intervals)
    assert 1 <= len(set(ticks.values())) == len(ticks) <= intervals + 1
    for value, text in ticks.items():
        assert float(text.replace("−", "-")) == pytest.approx(value, abs=1e-6 * width)
        assert offset - 1e-6 <= value / width <= offset + 1 + 1e-6


@pytest.mark.parametrize("up", [Axis("", -3, 40), Axis("", 40, -3), Axis("", 0.1, 1e4, {1.0: "1"}, log=True)])
def test_a_point_lies_where_matplotlib_puts_it(up):
    x, y = np.random.default_rng(0).uniform(1, 30, (2, 20))
    chart = Chart(5, 3, [Panel(Box(0.8, 0.5, 4, 2), Axis("", -2, 35), up, [Markers(x, y, width=1)])], [])
    circles = ElementTree.fromstring(svg_text(chart, "key", "")).findall(".//{*}circle")
    ours = np.array([[float(one.get("cx")), float(one.get("cy"))] for one in circles]) / INCH
    figure = plot(chart)
    theirs = figure.axes[0].transData.transform(np.column_stack([x, y])) / figure.dpi
    np.testing.assert_allclose(ours * [1, -1] + [0, figure.get_figheight()], theirs, atol=1e-3)


@pytest.mark.parametrize(
    "text", ["fore web: rear face", "Damage below 1e-6", "CarbonUD: 5.51 years", "WWW_mmm", "filli"]
)
def test_the_width_of_a_label_is_near_the_true_one(text):
    font = FontProperties(family="DejaVu Sans", size=FONT_SIZE)
    assert text_width(text) == pytest.approx(text_to_path.get_text_width_height_descent(text, font, False)[0] / 72, 0.1)


def test_a_page_needs_none_of_the_slow_libraries(repository, tmp_path):
    words = ["report", str(repository / "tests/results/stored/format1.h5"), "-o", str(tmp_path / "page.html")]
    script = f"import sys; from bladefatigue.cli import main; assert main({words!r}) == 0; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"matplotlib", "pandas", "numba"} & set(done.stdout.split())
