"""The commands and code in the README and docs run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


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
    Path("examples").symlink_to(ROOT / "examples")
    run("export")
    for command in commands:
        run("", *shlex.split(command, comments=True)[1:])
    for block in blocks(page, "python"):
        exec(block, {})


def test_the_shown_output_is_real(run):
    (block,) = blocks(ROOT / "docs/commands.md", "console")
    command, output = block.split("\n", 1)
    assert run(command.removeprefix("$ h2ocoll")).stdout == output


@each_page_with(links_of)
def test_links(page):
    for path, anchor in links_of(page):
        target = page.parent / path if path else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
