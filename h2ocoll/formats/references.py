"""What a run obliges its user to cite, and a paragraph for a methods section."""

from collections.abc import Sequence
from dataclasses import replace

from h2ocoll import wording
from h2ocoll.common.citations import AER, JPL, PROGRAM, WORKS, ZAKHAROV, Work
from h2ocoll.common.errors import RequestError
from h2ocoll.formats.latex_text import escape, prose
from h2ocoll.formats.pumping import pumped_molecule, pumping_sources
from h2ocoll.recipe import Recipe
from h2ocoll.water.sunlight import has_rates_of_crete


def citations(recipe: Recipe, electrons: bool, pumping: bool) -> list[str]:
    """The papers behind a recipe's rates, and behind the electron and pumping rates if used."""
    needs_zakharov = electrons or (pumping and has_rates_of_crete(pumped_molecule(recipe)))
    return [*recipe.citations(), ZAKHAROV] if needs_zakharov else recipe.citations()


def references(recipes: Sequence[Recipe], form: str, electrons: bool, pumping: bool) -> str:
    """As ``text``, or as ``bibtex`` with the paragraphs in comments."""
    paragraph = _paragraph(recipes, electrons, pumping)
    paragraphs = {"For a methods section:": paragraph}
    cited = citations(recipes[0], electrons, pumping)
    # A paper may be named for a comparison alone, and so not be among those behind the rates.
    cited += [name for name in WORKS if WORKS[name].in_text() in paragraph and name not in cited]
    if molecule := recipes[0].origin.molecule:
        paragraphs["If you use h2ocoll's levels or lines:"] = molecule.spectroscopy
        cited += [catalogue for catalogue in (JPL, AER) if catalogue in molecule.spectroscopy]
    works = [WORKS[name] for name in (*cited, PROGRAM)]
    if form == "text":
        parts = {"Please cite:": "\n".join(map(_text, works)), **paragraphs}
        return "\n".join(f"{heading}\n\n{text}\n" for heading, text in parts.items())
    if form != "bibtex":
        raise RequestError(f"Unknown format {form!r}. Choose from: text, bibtex.")
    comments = "".join(f"% {name}\n% {_with_keys(text)}\n" for name, text in paragraphs.items())
    # BibTeX starts an entry at any @, even in a comment.
    return comments.replace("@", r"\char64{}") + "".join(map(_bibtex, works))


def _paragraph(recipes: Sequence[Recipe], electrons: bool, pumping: bool) -> str:
    facts, zakharov = recipes[0].facts, WORKS[ZAKHAROV].in_text()
    if len(recipes) > 1:
        facts = replace(facts, t_rot=tuple(recipe.facts.t_rot for recipe in recipes))
    sentences = wording.methods(facts, with_journals=False)
    sentences += wording.nature(facts, with_journals=False)
    if electrons:
        sentences.append(
            f"Collisions with electrons were treated in the Born approximation, as in {zakharov}."
        )
    if pumping:
        sentences.append(pumping_sources(recipes[0]))
    options = "; ".join(wording.options(recipe.facts) for recipe in recipes)
    sentences.append(f"We used {PROGRAM}, whose names for these settings are: {options}.")
    return " ".join(" ".join(sentences).split())


def _with_keys(text: str) -> str:
    """A paragraph in LaTeX, with natbib's citations in place of the authors and years."""
    text = prose(text).replace(f"We used {PROGRAM}", rf"We used {PROGRAM} \citep{{h2ocoll}}")
    for name, work in WORKS.items():
        text = text.replace(prose(work.in_text()), rf"\citet{{{work.key}}}")
        if name in (JPL, AER):
            text = text.replace(prose(name), rf"{name.split(' (')[0]} \citep{{{work.key}}}")
    return text


def _text(work: Work) -> str:
    authors = ", ".join(work.authors)
    parts = f"{authors} {work.year}", work.place, f'"{work.title}"', work.doi and f"doi:{work.doi}"
    return ", ".join(part.strip() for part in parts if part)


def _bibtex(work: Work) -> str:
    authors = escape(" and ".join(work.authors))
    fields = {
        # Braces keep BibTeX from taking an institution's name for a person's.
        "author": authors if work.journal else f"{{{authors}}}",
        "title": f"{{{prose(work.title)}}}",
        "journal": escape(work.journal),
        "year": work.year[:4],
        "volume": work.volume,
        "pages": work.page,
        "doi": work.doi,
        "howpublished": work.address,
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"\n@{'article' if work.journal else 'misc'}{{{work.key},\n{lines}}}\n"
