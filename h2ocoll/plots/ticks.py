"""Logarithmic axes that have at least three labelled ticks, whatever they span."""

from collections.abc import Sequence
from math import ceil, floor, log10

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullFormatter

_FEWEST, _MOST = 3, 5


class _Enough(Locator):
    """The roundest values of which three or more are in view."""

    def __call__(self) -> Sequence[float]:
        assert self.axis
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        low, high = sorted((max(vmin, 1e-300), max(vmax, 1e-300)))
        decades = range(floor(log10(low)), floor(log10(high)) + 1)
        for mantissas in ((1,), (1, 3), (1, 2, 5)):
            ticks = [float(f"{m}e{n}") for n in decades for m in mantissas]
            ticks = [tick for tick in ticks if low <= tick <= high]
            if len(ticks) >= _FEWEST:
                return ticks[:: ceil(len(ticks) / _MOST)]
        even = MaxNLocator(_FEWEST, min_n_ticks=_FEWEST, steps=[1, 2, 5]).tick_values(low, high)
        return [tick for tick in even if low <= tick <= high]


def make_readable(axis: Axis) -> None:
    """Label 10, 100, 1000 plainly, and other sizes as powers of ten."""

    def label(value: float, _: int) -> str:
        if all(0.01 <= tick <= 1000 for tick in axis.get_majorticklocs()):
            return f"{value:g}"
        mantissa, exponent = f"{value:.4e}".split("e")
        factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}{{\times}}"
        return f"${factor}10^{{{int(exponent)}}}$"

    axis.set_major_locator(_Enough())
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(NullFormatter())
