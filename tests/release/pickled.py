"""The recipes and results that a release's folder holds as pickles, made by the code at hand."""

from dataclasses import fields, is_dataclass

import h2ocoll

T = [20, 50]


def recipes():
    """Run this in the release's folder, whose files some of them read."""
    return {
        "published": h2ocoll.Recipe(lines=[557, 1113]),
        "preset": h2ocoll.Recipe(preset="coma", species="ortho"),
        "preset and scheme": h2ocoll.Recipe(preset="coma", scheme="direct", lines=557),
        "HDO": h2ocoll.Recipe(molecule="HDO", lines=894),
        "table": h2ocoll.Recipe(
            cross_sections="../673bc2c/partners.csv", scheme="direct", t_rot="kinetic"
        ),
        "populations": h2ocoll.Recipe(collider_populations="../14d87d7/populations.csv", lines=557),
        "profile": h2ocoll.Recipe(t_rot=[10, 30], lines=557),
    }


def results():
    line = h2ocoll.Recipe(preset="coma", lines=557)
    rates = h2ocoll.compute_rates(T, line)
    return {
        "rates": rates,
        "HDO's rates": h2ocoll.compute_rates(T, molecule="HDO", lines=894),
        "lines": h2ocoll.compute_lines(T, molecule="H2-18O", lines=548),
        "matrix": h2ocoll.rate_matrix(T, preset="coma", species="ortho"),
        "diagnosis": h2ocoll.diagnose(T, lines=557),
        "export": h2ocoll.export_lamda(T, molecule="HDO"),
        "validation": h2ocoll.validate(),
        "agreements": h2ocoll.compare("coma", "paper", T, lines=557)[0],
        "balance": h2ocoll.check_reversibility(rates),
        "raw balance": h2ocoll.raw_balance(50, lines=557),
        "steps": h2ocoll.find_steps(950, 960),
        "table": line.table(50),
    }


def leaves(value, path=""):
    """Each number, array and name in a result, under its path. Notes may be reworded."""
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif isinstance(value, list):
        value = dict(enumerate(value))
    if not isinstance(value, dict):
        yield path, value
        return
    for name, item in value.items():
        if name not in ("notes", "provenance", "text"):
            yield from leaves(item, f"{path}.{name}")
