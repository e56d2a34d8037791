"""Where `export`, `plot` and `cite` put their files, and what they say of them."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from h2ocoll.cli.output import Output, write_stdout
from h2ocoll.cli.request import Request
from h2ocoll.errors import RequestError
from h2ocoll.extras import require_matplotlib
from h2ocoll.formats.lamda.assembly import export_all, replacement_note
from h2ocoll.formats.references import references
from h2ocoll.plots import KINDS
from h2ocoll.recipe import merge_notes, recipe_notes
from h2ocoll.textio.atomic import make_folder


def save_lamda(request: Request, base: Path | None, **options: Any) -> None:
    """One file for each species and T_rot: all of them, or none."""
    out, run = request.out, request.run
    made, notes = export_all(run, base, **options)
    in_folder = out.target is None or out.names_folder
    if not in_folder and len(made) > len(run.recipes):
        raise RequestError(
            "Para and ortho water are two files. Give -o a folder, or choose one --species."
        )
    if out.target == "-" and len(made) > 1:
        raise RequestError("Each T_rot has its own file. Give -o a name, or give one --trot.")
    target = Path(out.target or ".")
    paths = [run.name_for(target / x.name if in_folder else target, x.recipe) for x in made]
    texts = [file.export.text for file in made]
    if out.names_folder:
        make_folder(target)
    if out.target != "-":
        notes += filter(None, map(replacement_note, paths, texts))
    _save(out, zip(paths, (text.encode() for text in texts), strict=True))
    out.note(notes)


def save_figures(request: Request, name: str, form: str, **options: Any) -> None:
    """One figure for each T_rot, or one of them all."""
    require_matplotlib()
    from h2ocoll.plots import order, style

    out, run, kind = request.out, request.run, KINDS[name]
    path = out.path or Path(f"h2ocoll-{name}.{form}")
    if path.suffix and path.suffix.lower() != f".{form}":
        raise RequestError(f"{path} would hold {form.upper()}. End its name in .png, .pdf or .svg.")
    request.unused(f"plot {name} has no use for that", *kind.unused)
    recipes = run.recipes[:1] if kind.spans_t_rot else run.recipes
    if out.target == "-" and (len(recipes) > 1 or out.is_terminal):
        raise RequestError("Standard output takes one figure, and no terminal. Give -o a name.")
    orders = [order.Order(run, recipe, **options) for recipe in recipes]
    paths = [path] if kind.spans_t_rot else [run.name_for(path, recipe) for recipe in recipes]
    _save(out, zip(paths, (style.render(kind.draw(each), form) for each in orders), strict=True))
    out.note(merge_notes(note for each in orders for note in each.notes))


def save_references(request: Request, form: str, electrons: bool) -> None:
    """What to cite, for every T_rot at once."""
    request.out.write([references(request.run.recipes, form, electrons)])
    request.out.note(recipe_notes(request.run.recipe))


def _save(out: Output, contents: Iterable[tuple[Path, bytes]]) -> None:
    files = list(contents)
    if out.target == "-":
        write_stdout(content for _, content in files)
    else:
        out.write_files([(path, [content]) for path, content in files])
        out.say(f"Wrote {', '.join(str(path) for path, _ in files)}.")
