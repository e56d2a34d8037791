"""`help()` is enough: public names describe their parameters and results, and examples run."""

import ast
import dataclasses
import doctest
import inspect
import re

import pytest
from support import ROOT

import h2ocoll

PUBLIC = {name: getattr(h2ocoll, name) for name in h2ocoll.__all__ if name != "__version__"}
PUBLIC |= {
    f"{name}.{member}": value
    for name, kind in PUBLIC.items()
    if inspect.isclass(kind)
    for member, value in vars(kind).items()
    if inspect.isfunction(value) and not member.startswith("_")
}
MAIN_CALLS = "Recipe compute_rates compute_lines rate_matrix export_lamda compare plot cite"


@pytest.mark.parametrize("name", PUBLIC)
def test_every_parameter_and_result_is_described(name):
    value, text = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    if inspect.isclass(value) and not dataclasses.is_dataclass(value):
        assert value is h2ocoll.RecipeOptions or "error" in text or "command line" in text
        return
    signature = inspect.signature(value)
    sections = re.findall(r"(?ms)^(?:Parameters|Attributes)\n-+\n(.*?)(?:\n\n|\Z)", text)
    entries = re.findall(r"(?m)^\**(\w[\w, ]*?)(?: : .*)?$", "".join(sections))
    described = {word for entry in entries for word in entry.split(", ")}
    assert described == set(signature.parameters) - {"self"}
    if inspect.isfunction(value):
        assert ("\nReturns\n-------\n" in text) == (
            signature.return_annotation not in (None, "None")
        )


@pytest.mark.parametrize(
    "name",
    [x for x in PUBLIC if inspect.isfunction(PUBLIC[x]) or dataclasses.is_dataclass(PUBLIC[x])],
)
def test_a_person_can_read_each_signature(name):
    assert "numpy" not in str(inspect.signature(PUBLIC[name]))


@pytest.mark.parametrize(
    "name", [x for x in PUBLIC if ">>>" in PUBLIC[x].__doc__ or x in MAIN_CALLS.split()]
)
def test_the_examples_run(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    result = doctest.DocTestRunner().run(example)
    assert (result.failed, result.attempted > 1) == (0, True)


def test_every_name_that_other_modules_may_use_has_a_docstring():
    """A method counts as described if any class describes one of its name, as its base does."""
    described, bare = set(), set()
    for path in (ROOT / "h2ocoll").rglob("*.py"):
        module = ast.parse(path.read_text(encoding="utf-8"))
        classes = [x for x in module.body if isinstance(x, ast.ClassDef) and x.name[0] != "_"]
        for node in [*module.body, *(member for kind in classes for member in kind.body)]:
            if isinstance(node, ast.ClassDef | ast.FunctionDef) and node.name[0] != "_":
                (described if ast.get_docstring(node) else bare).add(node.name)
    inherited_from_click = {"parse_args", "invoke", "format_options"}
    assert len(described) > 300 and bare - described == inherited_from_click
