"""The layout that all reader programs accept, as one check. It shares no code with h2ocoll."""

import re
from pathlib import Path

import numpy as np
from support import CASES

WORDS = {"1": "H2", "2": "p-H2", "3": "o-H2", "4": "e", "5": "H", "6": "He", "7": "H+"}
HEADERS = (
    "MOLECULE|MOLECULAR WEIGHT|NUMBER OF .*|LEVEL .*|TRANS .*|COLLISIONS BETWEEN|COLL TEMPS|NOTES:"
)


def check_layout(text, within_limits=True):
    """Read by position, as RADEX does. Return the partner ids."""
    assert re.fullmatch(r"([ -~]*[!-~]\n)+", text), "ASCII, with no blank line"
    assert text.startswith("!MOLECULE\n")
    lines = iter(text.splitlines())

    def header():
        line = next(lines)
        assert re.fullmatch(f"!({HEADERS})", line) and len(line) < 80

    def entry():
        header()
        line = next(lines)
        assert not line.startswith("!")
        return line

    def count():
        line = entry()
        assert line.isdigit()
        return int(line)

    def rows(number):
        header()
        found = [next(lines) for _ in range(number)]
        assert [int(row.split()[0]) for row in found] == list(range(1, number + 1))
        return found

    assert len(entry()) < 80
    assert float(entry()) > 0
    levels = [row.split() for row in rows(count())]
    assert all(len(level) >= 4 and float(level[2]) > 0 for level in levels)
    assert (np.diff([float(level[1]) for level in levels]) >= 0).all()
    for row in rows(count()):
        assert len([float(word) for word in row.split()]) == 6
        assert len(levels) >= int(row.split()[1]) > int(row.split()[2]) >= 1
    ids = []
    for _ in range(count()):
        partner = entry()
        assert len(partner) < 80 and partner[1] == " "
        assert re.split(r"[ ,/]+", partner)[3] == partner.split()[3] == WORDS[partner[0]]
        ids.append(int(partner[0]))
        transitions, temperatures = count(), count()
        grid, block = np.array(entry().split(), float), rows(transitions)
        table = np.array([row.split() for row in block], float)
        assert (len(grid), table.shape[1]) == (temperatures, 3 + temperatures)
        assert (
            (len(levels) >= table[:, 1]) & (table[:, 1] > table[:, 2]) & (table[:, 2] > 0)
        ).all()
        if within_limits:
            assert 2 <= temperatures <= 50 and (grid % 1 == 0).all() and (np.diff(grid) > 0).all()
            assert max(map(len, block)) <= 500
    assert len(set(ids)) == len(ids) and not (1 in ids and {2, 3} & set(ids))
    for note in lines:
        assert note.startswith("!") and len(note) < 80
        assert not re.search(r"(?i)^\W*(collision|partner)|partner:", note), note
    return ids


def export_onto(run, name, options="", code=0):
    """The notes and the partner ids of an export onto one of the cases."""
    stderr = run(f"export -T 50,100 -o out.dat {options} --base", CASES / name, code=code).stderr
    return stderr, None if code else check_layout(Path("out.dat").read_text())
