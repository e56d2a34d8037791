"""What a run obliges its user to cite, and a sentence for a methods section."""

from collections.abc import Sequence

from h2ocoll.common.citations import ELECTRONS, PAPERS, PUMPING, Paper
from h2ocoll.common.errors import RequestError
from h2ocoll.common.version import __version__
from h2ocoll.formats.as_latex import escape
from h2ocoll.formats.pumping import require_pumping_rates
from h2ocoll.recipe import Recipe


def citations(recipe: Recipe, electrons: bool, pumping: bool) -> list[str]:
    """The papers behind a recipe's rates, and behind the electron and pumping rates if used."""
    papers = recipe.citations()
    if electrons:
        papers.append(ELECTRONS)
    if pumping:
        require_pumping_rates(recipe)
        papers.append(PUMPING)
    return papers


def references(recipes: Sequence[Recipe], form: str, electrons: bool, pumping: bool) -> str:
    """As ``text``, or as ``bibtex`` with the sentence in a comment."""
    cited = dict.fromkeys(x for recipe in recipes for x in citations(recipe, electrons, pumping))
    papers = {PAPERS[name].key: PAPERS[name] for name in cited}.values()
    sentence = _methods_sentence(recipes, list(cited))
    if form == "text":
        entries = "".join(f"{_text(paper)}\n" for paper in papers)
        if not recipes[0].citations():
            name = recipes[0].molecule
            entries += f"h2ocoll {__version__}, since no paper describes its {name} rates\n"
        if molecule := recipes[0].origin.molecule:
            sentence += f"\n\nIf you use h2ocoll's levels or lines:\n\n{molecule.spectroscopy}"
        return f"Please cite:\n\n{entries}\nFor a methods section:\n\n{sentence}\n"
    if form != "bibtex":
        raise RequestError(f"Unknown format {form!r}. Choose from: text, bibtex.")
    # BibTeX starts an entry at any @, even in a comment.
    comment = escape(sentence).replace("@", r"\char64{}")
    return f"% For a methods section:\n% {comment}\n" + "".join(map(_bibtex, papers))


def _methods_sentence(recipes: Sequence[Recipe], cited: list[str]) -> str:
    # What kind of rates these are gets a sentence of its own, at the end.
    remark = f" ({recipes[0].origin.short_nature(recipes[0].source)})"
    options = "; ".join(recipe.describe().removesuffix(remark) for recipe in recipes)
    parts = [f"Collisional rate coefficients were computed with h2ocoll {__version__} ({options})"]
    parts += [f"{PAPERS[name].role} {name.split(' (')[0]}" for name in cited]
    sentence = ", ".join(" ".join(part.split()) for part in parts)
    if own := recipes[0].own_estimates():
        verb = "is h2ocoll's own estimate" if len(own) == 1 else "are h2ocoll's own estimates"
        sentence += f"; {_listed(own)} {verb}, and not published"
    return f"{sentence}. {recipes[0].origin.nature(recipes[0].source)}".rstrip()


def _listed(items: list[str]) -> str:
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last


def _text(paper: Paper) -> str:
    return (
        f"{', '.join(paper.authors)} {paper.year}, A&A {paper.volume}, {paper.page}, "
        f'"{paper.title}", doi:{paper.doi}'
    )


def _bibtex(paper: Paper) -> str:
    fields = {
        "author": escape(" and ".join(paper.authors)),
        "title": escape(paper.title).replace("H2O", "{H$_2$O}"),
        "journal": r"A\&A",
        "year": paper.year,
        "volume": paper.volume,
        "pages": paper.page,
        "doi": paper.doi,
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items())
    return f"\n@article{{{paper.key},\n{lines}}}\n"
