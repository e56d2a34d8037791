"""The options that commands share. Each has the name of the recipe's field that it sets."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from h2ocoll.cli.output import Output
from h2ocoll.common.choices import COMA_RANGE_K, PRESETS, SOURCES, SWAPS, T_ROT_WORDS
from h2ocoll.schemes import SCHEMES

FILE = click.Path(path_type=Path, allow_dash=True, readable=False)
PARTNER_ID = click.IntRange(1, 7)


def choice(*values: str) -> click.Choice[str]:
    """The type of an option that takes one of these words, in any letter case."""
    return click.Choice(values, case_sensitive=False)


def format_option(names: Iterable[str], default: str) -> Callable[[Any], Any]:
    """The option ``--format``, whose value is None unless it is given."""
    return click.option("--format", "form", type=choice(*names), help=f"[default: {default}]")


def _label(_: Any, __: Any, name: str | None) -> str | None:
    if name is not None and not re.fullmatch(r"[A-Za-z0-9_.:-]+", name):
        raise click.BadParameter(f"{name[:60]!r}. Use only the letters a to z, digits and _ . : -")
    return name


label_option = click.option(
    "--label", metavar="NAME", callback=_label, help="Label LaTeX tables tab:NAME-1 and so on."
)


def _numbers(text: str, words: str = "") -> tuple[float, ...]:
    try:
        return tuple(float(item) for item in text.strip().removesuffix(",").split(","))
    except ValueError:
        message = f"{text[:60]!r}. Give {words}numbers of kelvins, such as 10,20,50."
        raise click.BadParameter(message) from None


def _temperatures(_: Any, __: Any, texts: tuple[str, ...]) -> tuple[float, ...]:
    return tuple(t for text in texts for t in _numbers(text))


def _rotational_temperatures(_: Any, __: Any, text: str | None) -> tuple[float | str | None, ...]:
    if text is None:
        return (None,)
    word = text.lower()
    return (word,) if word in T_ROT_WORDS else _numbers(text, f"{', '.join(T_ROT_WORDS)}, or ")


def _option(*names: str, help: str, **settings: Any) -> click.Option:
    return click.Option(names, help=help, **settings)


DATA = _option(
    "--data",
    "data_dir",
    type=click.Path(path_type=Path, readable=False),
    metavar="DIR",
    help="A folder that holds the authors' archive (H2O-H2O/). Also H2OCOLL_DATA.",
)
QUIET = _option("-q", "--quiet", is_flag=True, help="Print no notes and no progress, only errors.")
OUTPUT = _option(
    "-o",
    "--output",
    type=click.Path(allow_dash=True, readable=False),
    metavar="FILE",
    help="Write to this file; - is standard output.",
)

#: The shared options, under the headings that --help gives them.
SHARED = {
    "Temperatures": [
        _option("--tmin", type=float, metavar="K", help="The lowest.  [default: 5; HDO: 10]"),
        _option("--tmax", type=float, metavar="K", help="The highest.  [default: 1000; HDO: 150]"),
        _option("--tstep", type=float, metavar="K", help="Use a linear grid with this step."),
        _option("--tnum", type=int, metavar="N", help="Use a logarithmic grid of N points."),
        _option(
            "-T",
            "--temperatures",
            "temperatures_k",
            callback=_temperatures,
            multiple=True,
            metavar="K[,K...]",
            help="Use these temperatures.",
        ),
    ],
    "Which rates": [
        _option(
            "--preset",
            type=choice(*PRESETS),
            help=f"h2ocoll's own choice for a thin gas at {COMA_RANGE_K[0]:g} to "
            f"{COMA_RANGE_K[1]:g} K. For H2O it gives effective rates for excitation models. Other "
            "options override their part of it.",
        ),
        _option(
            "--molecule",
            metavar="NAME",
            help="H2O, H2-18O, H2-17O or HDO. It always collides with H2O.  [default: H2O]",
        ),
    ],
    "Selection": [
        _option(
            "--species",
            metavar="para|ortho|both",
            shell_complete=lambda _, __, typed: [
                word for word in ("para", "ortho", "both") if word.startswith(typed)
            ],
            help="[default: both]",
        ),
        _option(
            "--transition",
            "transitions",
            multiple=True,
            metavar="UPPER-LOWER",
            help="Such as 1_1_0-1_0_1 or 110-101. Repeatable.",
        ),
        _option(
            "--line",
            "lines",
            multiple=True,
            metavar="FREQUENCY",
            help="A line such as 557 (GHz), 1.113THz or 179.5um, a list such as 557,1113, or a "
            "band such as 480-1250. Repeatable.",
        ),
        _option(
            "--level",
            "levels",
            multiple=True,
            metavar="LEVEL",
            help="All its transitions. Repeatable.",
        ),
    ],
    "Integration, for experts": [
        _option(
            "--scheme",
            type=choice(*SCHEMES),
            metavar="NAME",
            help=f"How cross sections become rates: {', '.join(SCHEMES)}.  [default: paper]",
        ),
        _option(
            "--source",
            type=choice(*SOURCES),
            help="Use the downward (quenching) cross sections, the upward (excitation) ones, or "
            "both.  [default: average]",
        ),
    ],
    "The other molecule (the collider), for experts": [
        _option(
            "--trot",
            "t_rot",
            callback=_rotational_temperatures,
            metavar="tied|kinetic|ground|K[,K...]",
            help="Its rotational temperature: as published (tied), the gas's (kinetic), zero "
            "(ground), or in kelvins.  [default: tied; kinetic for molrates-*]",
        ),
        _option(
            "--opr", type=float, metavar="R", help="Its ortho/para ratio, 0 to inf.  [default: 3]"
        ),
        _option(
            "--collider-populations",
            type=FILE,
            metavar="FILE",
            help="Its level populations, with the columns level,population.",
        ),
        _option(
            "--swaps",
            type=choice(*SWAPS),
            help="exclude leaves out, by h2ocoll's own estimate, the collisions in which two "
            "molecules exchange their levels.  [default: include]",
        ),
        DATA,
    ],
    "Your own cross sections": [
        _option(
            "--cross-sections", type=FILE, metavar="FILE", help="A table, in place of water's."
        ),
        _option(
            "--reduced-mass",
            "reduced_mass_u",
            type=float,
            metavar="M",
            help="In atomic mass units, unless the table records it.",
        ),
    ],
    "Output": [OUTPUT, QUIET],
}
_HEADING_OF = {str(option.name): name for name, options in SHARED.items() for option in options}

# How a message of the library reads on the command line, where no shared option has that name.
_FLAGS = {str(option.name): option.opts[0] for options in SHARED.values() for option in options} | {
    "compare": "`h2ocoll compare`",
    "compute_rates": "`h2ocoll rates`",
    "drop_partners": "--drop-partner",
    "from_": "--from",
    "n_crit_level_cm3": "--all-decays",
    "split": "--partners split",
}


def as_flag(name: str, value: object = None) -> str:
    """A Python parameter, and its value if one is given, as they are typed in a shell."""
    flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
    if isinstance(value, list):
        value = ",".join(map(str, value))
    return flag if value is None else f"{flag} {value}"


class NotingCommand(click.Command):
    """A command that tells the user when a later value of an option replaces an earlier one."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [x for x in self.params if isinstance(x, click.Option)]
        # A twin of this command, whose options may all be repeated, keeps every value.
        repeatable: list[click.Parameter] = [
            click.Option([*x.opts, str(x.name)], is_flag=x.is_flag, multiple=not x.is_flag)
            for x in options
        ]
        twin = click.Command(self.name, params=repeatable, add_help_option=False)
        typed = twin.make_context(self.name, list(args), resilient_parsing=True).params
        rest = super().parse_args(ctx, args)
        out = Output(None, ctx.resilient_parsing or ctx.params.get("quiet", False))
        for option in (x for x in options if not (x.multiple or x.is_flag)):
            if (count := len(typed.get(str(option.name)) or ())) > 1:
                hint = "; list several as 20,50" if option.name == "t_rot" else ""
                flag = option.opts[-1]
                out.note([f"{flag} was given {count} times. Only the last one counts{hint}."])
        return rest


class SharedCommand(NotingCommand):
    """A command with the shared options, which its function gets first, as one `Request`.

    `hidden` names the options, or their headings, that the command has no use for. They stay
    accepted, because scripts may pass them, but --help leaves them out.
    """

    def __init__(self, *arguments: Any, hidden: Iterable[str] = (), **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.params += [option for options in SHARED.values() for option in options]
        self._hidden = set(hidden)

    def invoke(self, ctx: click.Context) -> Any:
        from h2ocoll.cli.request import Request

        own = dict(ctx.params)
        given = {
            str(parameter.name): parameter.opts[0]
            for parameter in self.params
            if ctx.get_parameter_source(str(parameter.name)) is ParameterSource.COMMANDLINE
        }
        shared = {name: own.pop(name) for name in _HEADING_OF}
        assert self.callback
        return ctx.invoke(self.callback, Request(shared, given, _HEADING_OF), **own)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for option in self.get_params(ctx):
            heading = _HEADING_OF.get(str(option.name), "Options")
            is_shown = isinstance(option, click.Option) and not self._hidden & {
                option.name,
                heading,
            }
            if is_shown and (row := option.get_help_record(ctx)):
                sections.setdefault(heading, []).append(row)
        for heading, rows in sections.items():
            with formatter.section(heading):
                formatter.write_dl(rows, col_max=26)
