"""The authors' released programs: the published scheme, with a tail tuned for each transition."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from h2ocoll.archive import manifest
from h2ocoll.common.arrays import Bools, Columns, Floats, Ints
from h2ocoll.common.citations import LATER_WORK
from h2ocoll.common.errors import DataError, RequestError, option
from h2ocoll.cross_sections.table import CrossSectionTable
from h2ocoll.rates import fits
from h2ocoll.rates.curves import Curves, map_curves, rate_from_integral
from h2ocoll.schemes.paper import Fitted

MAX_C2_CM2 = 1e6


@dataclass(frozen=True)
class Molrates(Fitted):
    """One of the two programs, by its folder in the archive."""

    program: str
    stops: bool = True
    sentence: str = ""

    default_t_rot = "kinetic"
    needs_archive = True
    citations = (LATER_WORK,)

    def prepare(self, table: CrossSectionTable, folder: Path, rows: Ints) -> CrossSectionTable:
        content = manifest.read_file(folder, f"H2O-H2O/{self.program}/Check_High_Energy.dat")
        factors = np.array(content.decode().replace("d", "e").split(), dtype=float)
        return replace(table, tail_factors=factors[rows])

    def without_stops(self) -> "Molrates":
        return replace(self, stops=False)

    def rows_to_compute(self, selected: Ints, count: int) -> Ints:
        """The programs stop for any transition, selected or not."""
        return np.arange(count)

    def quenching_rates(self, table: CrossSectionTable, source: str, t_kin_k: Floats) -> Floats:
        """A tail factor of 0 means Eq. 24 through the last three points, from the last but one.

        Any other scales the last point for that fit alone, and the tail starts one point earlier.
        """
        factors = table.tail_factors
        if factors is None:
            raise RequestError("The molrates schemes are for water alone. Use paper or direct.")

        def pieces(curves: Curves, kt_cm1: Floats) -> Columns:
            factor = factors[curves.rows, None]
            tuned = factor != 0
            log_f = [curves.log_integrand(point, kt_cm1) for point in (-3, -2, -1)]
            log_f[-1] += np.log(np.where(tuned, factor, 1))
            fit = fits.fit_tail(curves.u_cm1[:, -3:], log_f)
            start_cm1 = np.where(tuned, curves.u(-3), curves.u(-2))
            tail = np.exp(np.where(tuned, log_f[0], log_f[1])) * fit.length(start_cm1)
            short, full = (fits.middle_integral(curves, end, kt_cm1) for end in (-3, -2))
            integral = fits.low_integral(curves, kt_cm1) + np.where(tuned, short, full) + tail
            return {"integral": integral, "inverse_c2": fit.inverse_c2}

        results = map_curves(pieces, table, source, t_kin_k, self.points_needed)
        valid = results["inverse_c2"] >= 1 / MAX_C2_CM2
        if self.stops and not valid.all():
            raise _stop(table, t_kin_k, results["inverse_c2"], ~valid)
        return rate_from_integral(table, t_kin_k, np.where(valid, results["integral"], np.nan))


def _stop(table: CrossSectionTable, t_kin_k: Floats, inverse_c2: Floats, stops: Bools) -> DataError:
    column, row = np.argwhere(stops.T)[0]
    with np.errstate(divide="ignore"):
        c2 = 1 / inverse_c2[row, column]
    return DataError(
        f"The authors' program would stop at T_kin = {t_kin_k[column]:g} K: it needs "
        f"0 < c^2 <= {MAX_C2_CM2:.0e} cm^-2 in the tail fit of every transition, and "
        f"{table.transitions.name(row)} has c^2 = {c2:.3g} ({stops[:, column].sum()} fail in "
        f"all). Use {option('scheme', 'paper')} or direct, which work at every setting."
    )


_USES = "The average over collision energies uses the fitted curves of the"
LTE = Molrates("LTE", sentence=f"{_USES} LTE program of {{later}}.")
NON_LTE = Molrates("Non-LTE", sentence=f"{_USES} non-LTE program of {{later}}.")
