"""The note on how much of a warm gas our levels hold."""

import re
from pathlib import Path

import numpy as np
import pytest
import readers
from astroquery.lamda import parse_lamda_datafile
from numpy.testing import assert_allclose
from scalar import K_B
from support import CASES, ROOT, file_notes

import h2ocoll
from h2ocoll.water.molecules import H2O, HDO

# From the partition sums of HITRAN (TIPS, in hitran-api 1.3).
SHARES = {
    HDO: {60: 0.968, 70: 0.943, 80: 0.913, 100: 0.845, 120: 0.775, 150: 0.677},
    H2O: {150: 0.995, 250: 0.948, 300: 0.907, 500: 0.714, 1000: 0.364},
}
NOTE = r"At (\d+) K \w+ levels.*? hold (?:only about )?([\d.]+)% .*? ([\d.,]+) times too bright"


def stated(text):
    """The temperature, the share and the factor of a text's note, if it has one."""
    found = re.search(NOTE, text)
    return found and (int(found[1]), float(found[2]) / 100, float(found[3].replace(",", "")))


def test_the_shares_against_hitran():
    page = (ROOT / "docs/accuracy.md").read_text()
    columns = [int(x) for x in re.findall(r"(\d+) K", re.search(r"\| Share of.*", page)[0])]
    for molecule, shares in SHARES.items():
        ours = {t: molecule.thermal_share(molecule.energies_cm1, t) for t in shares}
        for t, share in shares.items():
            assert_allclose(ours[t], share, rtol=0.005 if t <= 300 else 0.02)
        assert " | ".join(f"{ours[t]:.0%}" for t in columns if t in ours) in page
    factors = (1 / SHARES[H2O][300], 1 / SHARES[H2O][1000], 1 / SHARES[HDO][150])
    sentence = "{:.1f} at 300 K and {:.1f} at 1000 K, and for HDO {:.1f} at 150 K".format(*factors)
    assert sentence in (ROOT / "README.md").read_text()


@pytest.mark.parametrize(
    ("molecule", "t_k"),
    [
        *(("HDO", t) for t in SHARES[HDO]),
        *((x, t) for x in ("H2O", "H2-18O", "H2-17O") for t in (150, 300, 1000)),
    ],
)
def test_the_files_and_the_matrix_give_the_share_under_95_per_cent(run, molecule, t_k):
    share = SHARES[HDO if molecule == "HDO" else H2O][t_k]
    terminal = run(f"export --molecule {molecule} -T 20,{t_k}").stderr
    texts = [file_notes(path) for path in Path().iterdir()]
    for species in ["both"] if molecule == "HDO" else ["para", "ortho"]:
        texts.append(
            " ".join(h2ocoll.rate_matrix([t_k, 20], molecule=molecule, species=species).notes)
        )
    if molecule == "HDO":
        texts.append(terminal)
        assert "are untested" in terminal and "is extrapolated at 20 K" in terminal
    else:
        assert not stated(terminal)
    assert terminal.count("Note: ") <= 2
    for text in texts:
        assert bool(stated(text)) == (share < 0.95)
        if share < 0.95:
            assert stated(text)[0] == t_k
            assert_allclose(stated(text)[1:], [share, 1 / share], rtol=0.045)


def test_the_factor_is_what_a_dense_gas_in_a_reader_has(run):
    """The true populations follow from the share that HITRAN's partition sum gives."""
    run("export --molecule HDO -T 100,150")
    _, lines, levels = parse_lamda_datafile("hdo-h2o.dat")
    terms = np.array(levels["Weight"] * np.exp(-levels["Energy"] / (K_B * 150)))
    true = (terms * SHARES[HDO][150] / terms.sum())[lines["Upper"] - 1]
    found = readers.radex_loop(["hdo-h2o.dat"], "POP UP", 150.0, {1: 1e13})[0]
    assert_allclose(np.sort(found) / np.sort(true), stated(file_notes("hdo-h2o.dat"))[2], rtol=0.03)


def test_a_base_file_counts_the_levels_that_have_rates(run, shared):
    base = shared / "lamda/oh2o@daniel.dat"
    levels = parse_lamda_datafile(base)[2]
    terms = np.array(levels["Weight"] * np.exp(-levels["Energy"] / (K_B * 1000)))

    def share(options, grid="20,1000"):
        run(f"export -T {grid} -o out.dat {options}")
        return stated(file_notes("out.dat"))

    own = share("--species ortho")
    assert share(f"--base {base}") == share(f"--base {base} --electrons") == own
    with_more = share(f"--base {base} --keep-partners")
    assert "or those of a kept block" in file_notes("out.dat")
    assert_allclose(with_more[1], own[1] * terms.sum() / terms[:21].sum(), rtol=0.02)
    assert share(f"--base {base}", "20,300") and not share(
        f"--base {base} --keep-partners", "20,300"
    )

    # Our own block and its rows of zeros reach no further level.
    run(f"export -T 20,1000 --electrons -o zeros.dat --base {base}")
    assert share("--base zeros.dat --keep-partners --drop-partner 4") == own


@pytest.mark.parametrize("options", ["", "--keep-partners"])
def test_a_small_base_file_has_a_small_share(run, options):
    run(f"export -T 20,100 -o out.dat {options} --base", CASES / "base.dat")
    matrix = h2ocoll.rate_matrix(100, species="ortho")
    terms = matrix.g * np.exp(-matrix.energy_cm1 / (K_B * 100))
    count = len(parse_lamda_datafile("out.dat")[2])
    assert_allclose(stated(file_notes("out.dat"))[1], terms[:count].sum() / terms.sum(), atol=0.006)
