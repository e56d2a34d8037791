"""The result of `rates`."""

from h2ocoll.arrays import Columns
from h2ocoll.cli.request import Request
from h2ocoll.cli.screen import Screen
from h2ocoll.formats import FORMATS
from h2ocoll.formats.rates_report import rates_report
from h2ocoll.rates.grids import thin
from h2ocoll.rates.rate_table import RateTable

# Up to this many rows, every temperature gets its own.
_LONG_ROWS = 200
_RATE_WIDTH = 11


def report(request: Request, form: str, uncertainty: bool) -> None:
    """Write the rates, and then their notes."""
    run = request.run_for(form)
    notes = run.caveats(uncertainty)
    if form == "table":
        _show(request, uncertainty)
    else:
        request.out.write(FORMATS[form](rates_report(run, uncertainty, notes)))
    request.out.note(notes)


def _show(request: Request, uncertainty: bool) -> None:
    """A few transitions get a row for each temperature; many get a column for some."""
    screen, grid = Screen(request.out), request.run.grid
    selection = request.run.recipe.selection
    few = len(selection) * len(grid) <= _LONG_ROWS or len(selection) == 1
    if few or uncertainty:
        shown = grid[thin(grid, max(3, _LONG_ROWS // len(selection)))]
    else:
        longest = max(len(name) for key in selection.keys for name in key[1:])
        names_width = min(2 * longest + 4, screen.width // 2)
        shown = grid[thin(grid, (screen.width - names_width) // _RATE_WIDTH)]

    for recipe in request.run.recipes:
        rates = recipe.rates(shown)
        screen.heading(f"Rates in cm^3/s: {recipe.describe()}")
        if few or uncertainty:
            _long_table(screen, rates, recipe.uncertainty(shown) if uncertainty else {})
        else:
            _wide_tables(screen, rates)
        screen.line()
    screen.line(f"{len(selection)} transition(s), in both directions. Rates are in cm^3/s.")
    if uncertainty:
        screen.line(
            "extrap., low and high: the extrapolated share and extrapolation range of k down."
        )
    if len(shown) < len(grid):
        screen.line(
            f"Left out: {len(grid) - len(shown)} of {len(grid)} temperatures. "
            "Use --format csv for all, or -T to choose."
        )
    screen.show()


def _long_table(screen: Screen, rates: RateTable, ranges: Columns) -> None:
    columns = {"k down": (rates.k_down_cm3s, ".3e"), "k up": (rates.k_up_cm3s, ".3e")}
    if ranges:
        columns["extrap."] = (ranges["extrapolated_share"], ".0%")
        columns["low"] = (ranges["k_down_low_cm3s"], ".2e")
        columns["high"] = (ranges["k_down_high_cm3s"], ".2e")
    if "swap_share" in ranges:
        columns["swaps"] = (ranges["swap_share"], "z.0%")
        columns |= {name: (columns[name][0], ".2e") for name in ("k down", "k up")}
        columns["low"], columns["high"] = ((columns[x][0], ".1e") for x in ("low", "high"))
    screen.grid_table(rates.transitions, rates.t_kin_k, columns)


def _wide_tables(screen: Screen, rates: RateTable) -> None:
    headers = [f"{t:g} K" for t in rates.t_kin_k]
    for species, own in rates.transitions.by_species().items():
        rows = []
        for i in own:
            upper, lower = rates.upper[i], rates.lower[i]
            rows.append([f"{upper} -> {lower}", *(f"{k:.3e}" for k in rates.k_down_cm3s[i])])
            rows.append([f"{upper} <- {lower}", *(f"{k:.3e}" for k in rates.k_up_cm3s[i])])
        screen.line()
        screen.table([species or "transition", *headers], rows, names=1, repeat_header=True)
