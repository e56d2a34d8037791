"""Which LAMDA files `export` writes, and under which names."""

from dataclasses import replace
from pathlib import Path

from h2ocoll.cli.request import Request
from h2ocoll.errors import RequestError
from h2ocoll.formats.lamda.export import LamdaExport, check_complete, export_lamda
from h2ocoll.formats.lamda.reader import read_lamda
from h2ocoll.recipe import Recipe
from h2ocoll.water.levels import SPECIES


def write_lamda_files(
    request: Request, base: Path | None, keep_partners: bool, partner_id: int | None, split: bool
) -> None:
    """One file for each species and T_rot: all of them, or none."""
    out, grid = request.out, request.grid
    first = request.recipes[0]
    check_complete(first)
    both = base is None and first.is_water and first.species == "both"
    target = out.target
    in_folder = target is None or out.names_folder
    if not in_folder and both:
        raise RequestError(
            "Para and ortho water are two files. Give -o a folder, or choose one --species."
        )
    if target == "-" and len(request.recipes) > 1:
        raise RequestError("Each T_rot has its own file. Give -o a name, or give one --trot.")

    host = read_lamda(base) if base else None
    files: dict[Path, LamdaExport] = {}
    for recipe in request.recipes:
        for each in [replace(recipe, species=name) for name in SPECIES] if both else [recipe]:
            made = export_lamda(
                each,
                grid,
                base=host,
                keep_partners=keep_partners,
                partner_id=partner_id,
                split=split,
            )
            path = Path(target or ".")
            if in_folder:
                path /= _default_name(recipe, made, base)
            files[request.name_for(path, recipe)] = made

    if target == "-":
        out.write(made.text for made in files.values())
    else:
        out.write_files([(path, [made.text.encode()]) for path, made in files.items()])
        out.say(f"Wrote {', '.join(map(str, files))}.")
    out.note(note for made in files.values() for note in made.notes)


def _default_name(recipe: Recipe, made: LamdaExport, base: Path | None) -> str:
    if base and not recipe.is_water:
        return f"{base.stem}-h2ocoll.dat".lstrip("-")
    return f"{made.species[0][0] if len(made.species) == 1 else ''}h2o-h2o.dat"
