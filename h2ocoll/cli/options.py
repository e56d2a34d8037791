"""The options that commands share."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import h2ocoll.cli
from h2ocoll.cli.output import Output
from h2ocoll.presets import PRESETS
from h2ocoll.schemes import SCHEMES, SOURCES, SWAPS, T_ROT_WORDS

FILE = click.Path(path_type=Path, allow_dash=True, readable=False)


def _numbers(text: str, words: str = "") -> tuple[float, ...]:
    try:
        return tuple(float(item) for item in text.strip().removesuffix(",").split(","))
    except ValueError:
        message = f"{text[:60]!r}. Give {words}numbers of kelvins, such as 10,20,50."
        raise click.BadParameter(message) from None


def _temperatures(
    _: click.Context, __: click.Parameter, texts: tuple[str, ...]
) -> tuple[float, ...]:
    return tuple(t for text in texts for t in _numbers(text))


def _rotational_temperatures(
    _: click.Context, __: click.Parameter, text: str | None
) -> tuple[float | str, ...]:
    if text is None:
        return ()
    word = text.lower()
    return (word,) if word in T_ROT_WORDS else _numbers(text, f"{', '.join(T_ROT_WORDS)}, or ")


def choice(*values: str) -> click.Choice[str]:
    """One of these words, in any letter case."""
    return click.Choice(values, case_sensitive=False)


data_option = click.option(
    "--data",
    type=click.Path(path_type=Path, readable=False),
    metavar="DIR",
    help="A folder that holds the authors' archive (H2O-H2O/). Also H2OCOLL_DATA.",
)
quiet_option = click.option(
    "-q", "--quiet", is_flag=True, help="Print no notes and no progress. Errors still show."
)
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True, readable=False),
    metavar="FILE",
    help="Write here; - is standard output.",
)
PARTNER_ID = click.IntRange(1, 7)

_TEMPERATURES = (
    click.option("--tmin", type=float, metavar="K", help="Lowest temperature.  [default: 5]"),
    click.option("--tmax", type=float, metavar="K", help="Highest temperature.  [default: 1000]"),
    click.option("--tstep", type=float, metavar="K", help="Use a linear grid with this step."),
    click.option("--tnum", type=int, metavar="N", help="Use a logarithmic grid of N points."),
    click.option(
        "-T",
        "--temperatures",
        callback=_temperatures,
        multiple=True,
        metavar="K[,K...]",
        help="Use these temperatures.",
    ),
)
_SELECTION = (
    click.option(
        "--molecule",
        default="H2O",
        metavar="NAME",
        help="The target: H2O, H2-18O, H2-17O or HDO. The collider is always H2O.  [default: H2O]",
    ),
    click.option(
        "--species",
        default="both",
        metavar="para|ortho|both",
        shell_complete=lambda _, __, typed: [
            word for word in ("para", "ortho", "both") if word.startswith(typed)
        ],
        help="The target's species.  [default: both]",
    ),
    click.option(
        "--transition",
        "transitions",
        multiple=True,
        metavar="UPPER-LOWER",
        help="Such as 1_1_0-1_0_1 or 110-101. Repeatable.",
    ),
    click.option(
        "--line",
        "lines",
        multiple=True,
        metavar="FREQUENCY",
        help="A line such as 557 (GHz), 1.113THz or 179.5um, a list such as 557,1113, or a band "
        "such as 480-1250. Repeatable.",
    ),
    click.option(
        "--level", "levels", multiple=True, metavar="LEVEL", help="All its transitions. Repeatable."
    ),
)
_METHOD = (
    click.option(
        "--preset",
        type=choice(*PRESETS),
        help="coma: h2ocoll's own rates for a thin gas at 10 to 150 K. For H2O they are effective "
        "rates for excitation models. Other options override their part of it.",
    ),
    click.option(
        "--scheme",
        type=choice(*SCHEMES),
        default="paper",
        metavar="NAME",
        help=f"How cross sections become rates: {', '.join(SCHEMES)}.  [default: paper]",
    ),
    click.option(
        "--source",
        type=choice(*SOURCES),
        default="average",
        show_default=True,
        help="Which cross sections make the integrand.",
    ),
)
_COLLIDER = (
    click.option(
        "--trot",
        callback=_rotational_temperatures,
        metavar="tied|kinetic|ground|K[,K...]",
        help="The collider's rotational temperature.  [default: tied; kinetic for molrates-*]",
    ),
    click.option(
        "--opr",
        type=float,
        metavar="R",
        help="The collider's ortho/para ratio, from 0 to inf.  [default: 3]",
    ),
    click.option(
        "--collider-populations",
        type=FILE,
        metavar="FILE",
        help="The collider's level populations, with the columns level,population.",
    ),
    click.option(
        "--swaps",
        type=choice(*SWAPS),
        default="include",
        show_default=True,
        help="exclude is h2ocoll's own estimate of the rates without the collisions in which two "
        "molecules exchange their levels.",
    ),
    data_option,
)
_OWN_TABLE = (
    click.option(
        "--cross-sections", type=FILE, metavar="FILE", help="Your own table, in place of water's."
    ),
    click.option(
        "--reduced-mass",
        type=float,
        metavar="M",
        help="In atomic mass units, unless the --cross-sections file records it.",
    ),
)
_HEADINGS = {
    "Temperatures": _TEMPERATURES,
    "Selection": _SELECTION,
    "Method": _METHOD,
    "Colliding water": _COLLIDER,
    "Other molecules": _OWN_TABLE,
    "Output": (output_option, quiet_option),
}


class NotingCommand(click.Command):
    """A command that tells the user when a later value of an option replaces an earlier one."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        typed = self._every_value(args)
        rest = super().parse_args(ctx, args)
        out = Output(None, ctx.resilient_parsing or ctx.params.get("quiet", False))
        for option in self._single_valued():
            if (count := len(typed.get(str(option.name)) or ())) > 1:
                hint = "; list several as 20,50" if option.name == "trot" else ""
                out.note(
                    [f"{option.opts[-1]} was given {count} times. Only the last one counts{hint}."]
                )
        return rest

    def _single_valued(self) -> list[click.Option]:
        options = (x for x in self.params if isinstance(x, click.Option))
        return [option for option in options if not (option.multiple or option.is_flag)]

    def _every_value(self, args: list[str]) -> dict[str, Any]:
        """Parse the arguments with a twin of this command whose options may all be repeated."""
        options: list[click.Parameter] = [
            click.Option([*x.opts, str(x.name)], is_flag=x.is_flag, multiple=not x.is_flag)
            for x in self.params
            if isinstance(x, click.Option)
        ]
        twin = click.Command(self.name, params=options, add_help_option=False)
        return twin.make_context(self.name, list(args), resilient_parsing=True).params


class SharedCommand(NotingCommand):
    """A command with the shared options, which its function gets first, as one `Request`."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self._headings: dict[str | None, str] = {}
        for heading, options in _HEADINGS.items():
            for add in options:
                self._headings[add(self).params[-1].name] = heading

    def invoke(self, ctx: click.Context) -> Any:
        own = dict(ctx.params)
        given = {
            str(parameter.name): parameter.opts[0]
            for parameter in self.params
            if ctx.get_parameter_source(str(parameter.name)) is ParameterSource.COMMANDLINE
        }
        shared = {str(name): own.pop(str(name)) for name in self._headings}
        assert self.callback
        return ctx.invoke(self.callback, h2ocoll.cli.Request(given=given, **shared), **own)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                sections.setdefault(self._headings.get(parameter.name, "Options"), []).append(row)
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows, col_max=26)


def format_option(names: Iterable[str], default: str) -> Callable[[Any], Any]:
    """``--format``, which is None unless it is given."""
    return click.option("--format", "form", type=choice(*names), help=f"[default: {default}]")
