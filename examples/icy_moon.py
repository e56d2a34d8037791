"""A line of water at an icy moon, for the published rates and for the coma preset.

This file holds the options and the output. The model itself is in moon_atmosphere.py.
"""

import re
from math import isfinite
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import moon_atmosphere as model

import h2ocoll

PRESETS = {"published": None, "preset": "coma"}
LOOKS = {"published": "C1--", "preset": "C0-", "reference": "k:"}
PRESET_NOTE = "The preset is h2ocoll's own estimate for a thin gas at 10 to 150 K, not published."
BORROWED_NOTE = "{} gets the rates of H2O, so both of its rows are h2ocoll's own estimates too."
HDO_NOTE = (
    "HDO has one set of rates, for both rows. It is h2ocoll's own estimate too, and its levels "
    "hold too little of a warm gas."
)
TESTED_K = 50, 150
TESTED_NOTE = "The model is tested only for gas and surfaces from {} to {} K.".format(*TESTED_K)
# In a denser gas, collisions would give the lines wings that a Gaussian profile lacks.
HIGHEST_COLUMN_CM2 = 1e18
HIGHEST_TANGENT_IN_SCALE_HEIGHTS = 30


class Number(click.FloatRange):
    """A finite number in a range."""

    name = "number"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        number: float = super().convert(value, param, ctx)
        if not isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


@click.command(context_settings={"show_default": True, "help_option_names": ["-h", "--help"]})
@click.option("--line", default="557", help="In GHz, or with a unit as in 179.5um.")
@click.option("--molecule", default="H2O", help="H2O, H2-18O, H2-17O or HDO.")
@click.option(
    "--column",
    type=Number(min=1, max=HIGHEST_COLUMN_CM2),
    default="1e15",
    help="The vertical column of H2O in cm^-2, for the rare forms too.",
)
@click.option("--tkin", type=Number(min=1), default=120, help="The gas's temperature in K.")
@click.option("--surface", type=Number(min=2.7, max=1000), default=120, help="The surface's, in K.")
@click.option(
    "--electrons", type=Number(min=0, max=1e12), default=0, help="Their density in cm^-3."
)
@click.option(
    "--t-electrons", type=Number(min=10, max=1e7), default=10000, help="Their temperature in K."
)
@click.option("--gravity", type=Number(min=0.01, max=100), default=1.428, help="In m/s^2.")
@click.option("--radius", type=Number(min=1, max=1e5), default=2634, help="The moon's, in km.")
@click.option("--tangent", type=Number(min=0), default=50, help="The limb's height in km.")
@click.option(
    "--plot",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Draw the spectra into this PNG, PDF or SVG file.",
)
def main(
    line: str,
    molecule: str,
    column: float,
    tkin: float,
    surface: float,
    electrons: float,
    t_electrons: float,
    gravity: float,
    radius: float,
    tangent: float,
    plot: Path | None,
) -> None:
    """Print the areas of a line in K km/s, seen straight down (nadir) and past the limb.

    The nadir line is counted over the surface's glow, so absorption is negative. The defaults
    describe Ganymede. Three quarters of the water are ortho. H2-18O is 1/500 of it, H2-17O 1/2700
    and HDO 3.1e-4; moon_atmosphere.py holds those shares.
    """
    scale_km = model.scale_height_km(tkin, gravity)
    check_the_heights(scale_km, radius, tangent)
    layers = model.exponential_layers(column, scale_km, tangent)
    atmosphere = model.Atmosphere(*layers, tkin, surface, electrons, t_electrons)
    spectra = {}
    try:
        molecule = h2ocoll.Recipe(molecule=molecule).molecule
        species, levels, frequency_ghz = find_line(line, molecule)
        for name, preset in PRESETS.items():
            matrix = h2ocoll.rate_matrix(tkin, molecule=molecule, species=species, preset=preset)
            gas = model.Gas(atmosphere, matrix, molecule)
            spectra[name] = gas.spectra(gas.populations(), levels, radius, tangent)
    except h2ocoll.RequestError as error:
        # The library names an option as Python does.
        message = re.sub(r"`(\w+)='([^']*)'`", r"--\1 \2", str(error))
        raise click.UsageError(message) from error
    except model.ModelError as error:
        raise click.ClickException(
            f"{error} {TESTED_NOTE} Try values in that range, and fewer electrons."
        ) from error

    notes = notes_on_the_rates(molecule)
    if plot:
        draw(spectra, f"{molecule} at {frequency_ghz:.3f} GHz", notes, plot)
    click.echo("rates,nadir_k_km_s,limb_k_km_s")
    for name, own in spectra.items():
        click.echo("{},{:#.4g},{:#.4g}".format(name, *own.areas_k_km_s()))
    if t_electrons != model.Atmosphere.t_electrons_k and not electrons:
        notes.append("Ignored --t-electrons: give the electrons a density with --electrons.")
    if not all(TESTED_K[0] <= t <= TESTED_K[1] for t in (tkin, surface)):
        notes.append(TESTED_NOTE)
    if scale_km > radius / 20:
        notes.append(
            f"The scale height is {scale_km / radius:.0%} of the radius, so this atmosphere is far "
            "from flat. Check these areas with a spherical model."
        )
    for note in notes:
        click.echo(f"Note: {note}", err=True)


def check_the_heights(scale_km: float, radius_km: float, tangent_km: float) -> None:
    """Refuse an atmosphere that is not bound to its moon, and a limb that misses the gas."""
    if scale_km > radius_km:
        raise click.UsageError(
            f"The scale height of {scale_km:.3g} km exceeds the radius, so this gas would flow "
            "away like a comet's. Check --tkin (K), --gravity (m/s^2) and --radius (km)."
        )
    highest_km = HIGHEST_TANGENT_IN_SCALE_HEIGHTS * scale_km
    if tangent_km > highest_km:
        raise click.UsageError(
            f"A limb at {tangent_km:g} km misses the gas, whose scale height is {scale_km:.3g} km. "
            f"Give --tangent below {int(highest_km)} km."
        )


def find_line(line: str, molecule: str) -> tuple[str, list[str], float]:
    """A line's species, its upper and lower level, and its frequency in GHz."""
    try:
        # The temperature plays no part in these.
        found = h2ocoll.compute_lines(100, molecule=molecule, lines=line)
    except h2ocoll.RequestError as error:
        raise h2ocoll.RequestError(f"Choose another --line. {error}") from error
    if len(found.frequency_ghz) != 1:
        raise click.UsageError(f"--line {line} names {len(found.frequency_ghz)} lines. Give one.")
    return found.species[0] or "both", [found.upper[0], found.lower[0]], found.frequency_ghz[0]


def notes_on_the_rates(molecule: str) -> list[str]:
    """The sentences that say which of the rates are h2ocoll's own."""
    if molecule == "H2O":
        return [PRESET_NOTE]
    return [PRESET_NOTE, HDO_NOTE if molecule == "HDO" else BORROWED_NOTE.format(molecule)]


def draw(spectra: dict[str, model.Spectra], title: str, notes: list[str], path: Path) -> None:
    """Draw the nadir and the limb spectrum of each set of rates, with the notes below them."""
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise click.ClickException("--plot needs matplotlib: pip install matplotlib") from error
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise click.UsageError(f"Give --plot a name that ends in .png, .pdf or .svg, not {path}.")

    figure = Figure(figsize=(8, 3.8), layout="constrained")
    nadir, limb = figure.subplots(1, 2)
    for name, own in spectra.items():
        nadir.plot(own.velocity_km_s, own.nadir_k, LOOKS[name], label=name)
        limb.plot(own.velocity_km_s, own.limb_k, LOOKS[name])
    nadir.set(title="Nadir, over the surface's glow", ylabel="Rayleigh-Jeans temperature (K)")
    limb.set(title="Limb")
    for axes in (nadir, limb):
        axes.set_xlabel("velocity (km/s)")
        axes.margins(x=0)
    nadir.legend(frameon=False)
    figure.suptitle(title)
    figure.supxlabel("\n".join(notes), fontsize="small")

    try:
        # An older picture stays whole until the new one is.
        with TemporaryDirectory(dir=path.parent) as folder:
            figure.savefig(Path(folder, path.name), dpi=110)
            Path(folder, path.name).replace(path)
    except OSError as error:
        raise click.ClickException(
            f"Cannot write {path}: {error.strerror}. Give --plot another place."
        ) from error


if __name__ == "__main__":
    main()
