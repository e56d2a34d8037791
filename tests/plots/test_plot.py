"""`h2ocoll plot`."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest
import scalar
from matplotlib.text import Text
from numpy.testing import assert_allclose
from scipy.integrate import simpson
from support import ROOT, write_table

import h2ocoll
from h2ocoll.plots import integrands, temperature
from h2ocoll.plots.request import FigureRequest
from h2ocoll.rates.curves import open_curves
from h2ocoll.rates.grids import GridChoice
from h2ocoll.run import Run

KINDS = ["rates", "range", "reversibility", "sources", "integrands", "compare"]
OWN = f"--cross-sections {ROOT / 'examples/analytic_rotor.csv'} --reduced-mass 11"


@pytest.mark.parametrize("table", ["", OWN], ids=["water", "own"])
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind(run, kind, table):
    run(f"plot {kind} {table}")
    assert Path(f"h2ocoll-{kind}.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("form", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_formats_and_same_bytes(run, form, start):
    run(f"plot --transition 110-101 -o figure.{form}")
    again = run(f"plot range --transition 110-101 --format {form} -o -").stdout_bytes
    assert again.startswith(start)
    assert again == Path(f"figure.{form}").read_bytes()


@pytest.mark.parametrize("scheme", ["paper", "direct"])
@pytest.mark.parametrize("t", [20.0, 1000.0])
def test_the_drawn_integrand_is_the_one_integrated(scheme, t):
    recipe = h2ocoll.Recipe(scheme=scheme)
    k = recipe.rates(t).k_down_cm3s[:, 0]
    for curves in open_curves(recipe.table(t), "average", np.array([scalar.K_B * t])):
        pieces = integrands.traces(curves, np.array([scalar.K_B * t]), recipe.integrator).values()
        area = sum(simpson(f, x=u) for u, f in pieces)
        drawn = scalar.rate(area, t, recipe.selection.g_upper[curves.rows], 9.0052825)
        assert_allclose(drawn, k[curves.rows], rtol=2e-3)


def test_lines_and_points_hold_the_rates():
    line_557, grid = ["110-101"], np.array([10.0, 100.0])
    ax = h2ocoll.plot("range", grid, transitions=line_557)[0].axes[0]
    for line in ax.lines:
        scheme = {"the published rates": "paper", "direct": "direct"}[line.get_label()]
        expected = h2ocoll.compute_rates(grid, scheme=scheme).rate("110", "101")
        assert_allclose(line.get_ydata(), expected)
    assert "(K)" in ax.get_xlabel()
    assert "cm$^3$" in ax.get_ylabel()
    points = h2ocoll.plot("sources", grid, transitions=line_557)[0].axes[1].lines[1]
    expected = [
        h2ocoll.compute_rates(100, source=x).rate("110", "101") for x in ("quenching", "excitation")
    ]
    assert_allclose(points.get_data(), expected)


def test_the_map(run, archive):
    t_rot, t_kin = [10.0, 50.0], (20.0, 80.0, 300.0)
    recipes = [h2ocoll.Recipe(transitions=["110-101"], t_rot=t) for t in t_rot]
    order = FigureRequest(Run(recipes, GridChoice(listed=t_kin)), recipes[0])
    mesh = temperature.rate_map.draw(order).axes[0].collections[0]
    expected = [h2ocoll.compute_rates(t_kin, t_rot=t).rate("110", "101") for t in t_rot]
    assert_allclose(mesh.get_array(), expected)
    run("plot map --trot 10,50,200")
    run("plot reversibility --trot 10,50")
    assert len(list(Path().glob("*.png"))) == 3


@pytest.mark.parametrize("kind", KINDS)
def test_odd_names_and_zeros(run, kind):
    rows = [(r"$\frac{$", "_a", 3, 1, 4, u, s, s) for u, s in ((5, 0), (20, 3), (80, 2), (99, 0))]
    rows += [("c", "_a", 5, 1, 9, u, 0, 0) for u in (5, 20, 80)]
    run(f"plot {kind} --reduced-mass 5 -o out.svg --cross-sections", write_table(rows, "$x^$.csv"))
    assert Path("out.svg").stat().st_size > 5000


@pytest.mark.parametrize(
    "options",
    [
        "-o out.jpg",
        "-o out.png --format pdf",
        "rates -T 50",
        "sources --tstep 5",
        "map --trot 50",
        "rates --against direct",
    ],
)
def test_refusals(run, options):
    assert "Error" in run(f"plot {options}", code=2).stderr
    assert list(Path().iterdir()) == []


def test_without_matplotlib(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "pip install matplotlib" in run("plot", code=1).stderr


@pytest.mark.parametrize("size", ["page", "column"])
@pytest.mark.parametrize("kind", [*KINDS, "map", "widths"])
def test_fit_for_a_journal(request, kind, size):
    if kind == "map":
        request.getfixturevalue("archive")
    figure, _ = h2ocoll.plot(kind, size=size, title=size == "page")
    figure.draw_without_rendering()
    assert figure.get_figwidth() * 25.4 <= {"page": 180.01, "column": 88.01}[size]
    assert bool(figure.get_suptitle()) == (size == "page")
    for text in figure.findobj(Text):
        assert not re.search(r"\d_\d_\d|T_rot", text.get_text())
    for axis in (x for ax in figure.axes for x in (ax.xaxis, ax.yaxis) if x.get_scale() == "log"):
        low, high = axis.get_view_interval()
        assert sum(low <= tick <= high for tick in axis.get_majorticklocs()) >= 3
    if kind in ("range", "map", "integrands"):
        assert figure.axes[0].get_title().startswith("ortho $1_{10}$\N{EN DASH}$1_{01}$ (557 GHz)")


def test_a_figure_without_a_title_still_records_its_recipe(run):
    run("plot --line 557 --scheme paper --source quenching --no-title --size column -o out.svg")
    drawing = Path("out.svg").read_text()
    assert "<title>Quenching rates: source quenching" in drawing and "<!-- Quenching" not in drawing


@pytest.mark.parametrize("direction", ["both", "quenching"])
@pytest.mark.parametrize("lines", ["557,752,988,1097,1113,1153,1163,1670", "480-1250"])
def test_a_column_figure_names_every_curve(lines, direction):
    figure, _ = h2ocoll.plot(
        "rates", [20, 50, 150], lines=lines, size="column", direction=direction
    )
    figure.draw_without_rendering()
    rates = h2ocoll.compute_rates([20, 50, 150], lines=lines)
    (legend,), curves = figure.legends, figure.axes[0].lines
    assert figure.get_figheight() * 25.4 <= 120
    assert len(figure.axes) == {"both": 2, "quenching": 1}[direction]
    assert len({(x.get_color(), x.get_linestyle()) for x in curves}) == len(rates.upper)
    for text, curve in zip(legend.get_texts(), curves, strict=True):
        levels = ["".join(x) for x in re.findall(r"(\d)_\{(\d\d)\}", text.get_text())]
        assert_allclose(curve.get_ydata(), rates.rate(*levels))
    box = legend.get_window_extent()
    assert box.x0 >= 0 and box.x1 <= figure.bbox.x1 and box.y1 <= figure.axes[-1].bbox.y0


def test_curves_that_cannot_be_named_get_a_note():
    assert "coloured by their energy gap" in " ".join(h2ocoll.plot("rates", lines="100-5000")[1])


def test_no_curve_of_the_preset_passes_for_the_published_rate():
    ax = h2ocoll.plot("range", [20, 50], preset="coma", lines=557)[0].axes[0]
    assert [line.get_label() for line in ax.lines] == ["fits to the same cross sections", "direct"]


@pytest.mark.parametrize("kind", [*KINDS, "map", "compare --against coma"])
def test_the_presets_figures_have_temperatures_that_suit_it(run, request, kind):
    if kind == "map":
        request.getfixturevalue("archive")
    preset = "" if "coma" in kind else "--preset coma"
    stderr = run(f"plot {kind} {preset} --line 557 -o out.svg").stderr
    assert "Warning" not in stderr and "--" not in stderr


def test_the_ends_that_the_user_gives_a_figure_stay(run):
    assert h2ocoll.plot("rates", preset="coma", lines=557)[0].axes[0].get_xlim() == (10, 150)
    assert "Warning" not in run("plot --preset coma --line 557 --tmax 100").stderr
    for ends in ("--tmin 5", "--tmin 200", "--tmax 8"):
        assert "untested" in run(f"plot --preset coma --line 557 {ends}").stderr


@pytest.mark.filterwarnings("error")
def test_integrands_that_underflow_raise_no_warning(run):
    run("plot integrands -T 5,1000 --line 100-200um")
    assert Path("h2ocoll-integrands.png").exists()
