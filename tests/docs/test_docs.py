"""The commands and code in the README and docs run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from PIL import Image
from support import ROOT, frame, on_terminal

import h2ocoll

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands_of(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    lines += re.findall(r"`(h2ocoll [^`]*)`", page.read_text(encoding="utf-8"))
    # Tests never download; the archive in place stands in for that.
    return [line for line in lines if line.startswith("h2ocoll") and "data fetch" not in line]


def links_of(page):
    return re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))


def each_page_with(content):
    return pytest.mark.parametrize("page", [*filter(content, PAGES)], ids=lambda page: page.stem)


@each_page_with(lambda page: commands_of(page) or blocks(page, "python"))
def test_commands_and_code_run(run, request, page):
    commands = commands_of(page)
    if re.search(
        "t_?rot|swaps|molrates|populations|map|data status",
        " ".join(commands + blocks(page, "python")),
    ):
        request.getfixturevalue("archive")
    for folder in ("examples", "data"):
        Path(folder).symlink_to(ROOT / folder)
    run("export")
    for command in commands:
        piped = None
        for part in command.split(" | "):
            piped = run("", *shlex.split(part, comments=True)[1:], input=piped).stdout_bytes
    for block in blocks(page, "python"):
        exec(block, {})


def test_the_readme_and_the_coma_page_give_the_same_command():
    (command,) = (x for x in commands_of(ROOT / "README.md") if "--preset" in x)
    assert command == commands_of(ROOT / "docs/coma.md")[0]
    assert "--pumping --tmin 10 --tmax 150" in command


def test_the_call_of_the_readme_prints_what_the_readme_shows():
    (block,) = blocks(ROOT / "README.md", "console")
    command, *shown = block.splitlines()
    printed = on_terminal(command.removeprefix("$ ")).split("\n\n")[0]
    assert printed.splitlines() == shown and len(shown) == 6


def test_the_picture_of_the_readme_has_its_command_in_the_manual(run):
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    (command,) = re.findall(r"`h2ocoll (plot .*?)` .*\(rates.png\)", page)
    run(f"{command} -o rates.png")
    made, stored = (Image.open(folder / "rates.png") for folder in (Path(), ROOT / "docs"))
    assert (made.size, made.info["Title"]) == (stored.size, stored.info["Title"])
    assert ("docs/rates.png", "") in links_of(ROOT / "README.md")


def test_the_comparison_of_the_coma_page_keeps_to_the_range_of_the_preset(run):
    (command,) = (x for x in commands_of(ROOT / "docs/coma.md") if "compare" in x)
    result = run(command.removeprefix("h2ocoll"))
    assert result.stdout.count("1_1_0-1_0_1") == 3 and "Warning" not in result.stderr


def test_the_python_page_names_every_array_of_a_matrix():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    members = [x for x in dir(h2ocoll.rate_matrix(50, species="para")) if not x.startswith("_")]
    assert [x for x in members if not re.search(rf"[`.]{x}\b", page)] == []


def test_the_tests_that_reproduce_figures_exist_and_stand_on_one_page():
    sources = "".join(x.read_text(encoding="utf-8") for x in (ROOT / "tests").rglob("test_*.py"))
    names = " ".join(re.findall(r"def (test_\w+)", sources))
    for page in PAGES:
        keywords = re.findall(r"pytest -k (\w+)", page.read_text(encoding="utf-8"))
        assert bool(keywords) == (page.stem == "development")
        assert [word for word in keywords if word not in names] == []


def test_the_development_page_names_real_files():
    page = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    paths = re.findall(r"`([\w/-]+\.(?:pyi?|csv))`", page)
    assert len(paths) > 20
    assert [x for x in paths if not ((ROOT / x).exists() or (ROOT / "h2ocoll" / x).exists())] == []


@each_page_with(links_of)
def test_links(page):
    for path, anchor in links_of(page):
        target = page.parent / path if path else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [
                re.sub("['/]", "", heading.lower().replace(" ", "-")) for heading in headings
            ]


def test_the_comparison_with_the_authors_program_needs_only_the_columns_that_it_names(run):
    page = ROOT / "docs/schemes.md"
    text = " ".join(page.read_text(encoding="utf-8").split())
    header, level = re.search(r"with the columns `(.*?)` and levels like `(.*?)`", text).groups()
    k_down = h2ocoll.compute_rates(50).rate(level, "1_0_1").item()
    (command,) = blocks(page, "text")
    Path(command.split()[-1]).write_text(f"{header}\n{level},1_0_1,50,{k_down / 2}\n")
    assert_allclose(frame(run(f"{command.removeprefix('h2ocoll')} --format csv")).worst_ratio, 2)
    assert "[Their paper prints no table](docs/schemes.md#" in (ROOT / "README.md").read_text()


def test_lines_stays_a_table_in_a_pipe_and_rates_does_not(run):
    assert run("rates -T 50").stdout.startswith("species,upper,lower,")
    assert run("lines -T 50").stdout == run("lines -T 50 --format table").stdout


def test_the_commands_for_the_files_of_crete(run, shared):
    text = " ".join((ROOT / "docs/readers.md").read_text(encoding="utf-8").split())
    advice = re.findall(r"`(--drop-partner \d)` for `(\S+)`(?:, which always needs `(.*?)`)?", text)
    assert [name for _, name, _ in advice] == ["h2o.dat", "h2o18.dat"]
    for drop, name, molecule in advice:
        command = f"export --keep-partners --water-first -T 20,50 -o - {drop} {molecule} --base"
        assert "RATRAN cannot" not in run(command, shared / "crete" / name).stderr
