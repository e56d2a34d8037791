"""Files as people really save them, for all three kinds of table."""

import gzip
import re
from pathlib import Path

import pytest

import h2ocoll
from h2ocoll.formats.rates_reader import match_rates, read_rates_table
from h2ocoll.textio import decoding as text_module

SAMPLES = {
    "cross sections": """\
species,upper,lower,g_upper,g_lower,delta_e_cm1,u_cm1,sigma_down_a2,sigma_up_a2
para,1_1_1,0_0_0,3,1,37.158,133.33,8.5e+01,1.8e+02
para,1_1_1,0_0_0,3,1,37.158,200,6.25e-01,150.5
""",
    "populations": "level,population\n0_0_0,2.5e-01\n1_0_1,0.75\n",
    "rates": """species,upper,lower,t_kin_k,t_rot_k,k_down_cm3s,k_up_cm3s
para,1_1_1,0_0_0,7.5,tied,1.45e-09,9.88e-14
ortho,1_1_0,1_0_1,7.5,tied,1.90e-09,1.63e-17
""",
}


def read(kind, content):
    path = Path("file.txt")
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    if kind == "populations":
        return h2ocoll.read_populations(path)
    if kind == "rates":
        file = match_rates(read_rates_table(path), h2ocoll.Recipe())
        columns = file.rates.rows, file.rates.t_kin_k, file.rates.k_down_cm3s, file.rates.k_up_cm3s
        return file.settings, [column.tolist() for column in columns]
    t = h2ocoll.read_cross_sections(path, 9)
    return t.transitions.keys, [x.tolist() for x in (t.u_cm1, t.sigma_down_a2, t.sigma_up_a2)]


def cells(change):
    return lambda text: "".join(change(line.split(",")) + "\n" for line in text.splitlines())


FORMS = {
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16-be without a mark": lambda t: t.encode("utf-16-be"),
    "utf-32": lambda t: t.encode("utf-32"),
    "cp1252": lambda t: ("# Å² für\n" + t).encode("cp1252"),
    "shift-jis": lambda t: ("断面積\n" + t).encode("cp932"),
    "gzip": lambda t: gzip.compress(t.encode()),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "tabs": lambda t: t.replace(",", "\t"),
    "semicolons": lambda t: t.replace(",", ";"),
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": lambda t: t.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": cells(lambda row: ",".join(f'"{x}"' for x in row).replace(".", ",")),
    "aligned": cells(lambda row: "".join(x.rjust(16) for x in row)),
    "aligned with tabs": cells(lambda row: "\t\t".join(row)),
    "tab stops": cells(lambda row: "".join(x + "\t" * (3 - len(x) // 6) for x in row).rstrip()),
    "wider gaps than the header": lambda t: t.replace(",", "\t").replace("0_0_0\t", "0_0_0\t\t"),
    "padded": cells(lambda row: " , ".join(row) + " "),
    "upper case": str.upper,
    "reversed columns": cells(lambda row: ",".join(row[::-1])),
    "extra column": cells(lambda row: ",".join([*row, '"a, b\nc"'])),
    "index column": cells(lambda row: ",".join(["", *row])),
    "trailing separator": cells(lambda row: ",".join([*row, ""])),
    "comments": lambda t: "# it's \"mine\n" + t.replace("\n", "\n  # note, 1\n"),
    "remarks": lambda t: t.replace("\n", "  # checked, twice\n"),
    "commented header": lambda t: "# " + t.replace(",", " "),
    "title": lambda t: 'Run 7, "final\n\n' + t,
    "title naming the columns": lambda t: (
        "Columns are " + t.split()[0].replace(",", " ") + "\n" + t
    ),
    "empty rows": lambda t: t.replace("\n", "\n\n,,\n  \n"),
    "sep line": lambda t: "sep=;\n" + t.replace(",", ";"),
    "fortran": lambda t: re.sub(r"(?<=\d)e", "D", t),
    "fortran without e": lambda t: re.sub(r"(?<=\d)e([+-])", r"\g<1>0", t),
    "joined twice": lambda t: t + "\ufeff" + t,
    "invisible spaces": lambda t: t.replace("0_0_0", "0_0_0\N{ZERO WIDTH SPACE}", 1),
    "no final newline": str.rstrip,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_same_result(kind, form):
    assert read(kind, FORMS[form](SAMPLES[kind])) == read(kind, SAMPLES[kind])


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("-1.5", "is negative"),
        ("\N{MINUS SIGN}1.5", "is negative"),
        ("NaN", "is not a number"),
        ("inf", "is not a number"),
        ("1e999", "is too large"),
        ("1_000", "is not a number"),
        ("1.5 A2", "is not a number"),
        ("#DIV/0!", "is not a number"),
        (" #N/A", "is not a number"),
        ('"1\n5"', "is not a number"),
        ("1,5", "this row does not"),
        ('"1,5"', "mix point and comma"),
        ('"1.5', "quote is never closed"),
    ],
)
@pytest.mark.parametrize("kind", SAMPLES)
def test_faults_name_the_file_the_line_and_the_cause(kind, last, message):
    text = SAMPLES[kind].rsplit(",", 1)[0] + f",{last}\n"
    with pytest.raises(h2ocoll.DataError, match=rf"file\.txt, line 3: .*{message}"):
        read(kind, text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header"),
        ("level,population\n", "no rows"),
        ("level,amount\nx,1\n", "line 1: the header lacks population"),
        ("# Only the lowest level is filled\npopulation\nx\n", "line 2: the header lacks level"),
        ("# Only the lowest level is filled\n", "no header"),
        ("level,population,Population\n000,1,2\n", "line 1: the column population stands twice"),
        ("000,1\nlevel,population\n101,1\n", "line 1: a data row is above the header"),
        ("level,population\n000\n", "line 2: the header has 2 columns"),
        ("level,population\n000,\n", "line 2: population is empty"),
        ("level\tpopulation\n000\t1,250\n101\t750\n", "line 2: '1,250' could hold"),
        ("level;population\n000;1.250\n101;750\n", "line 2: '1.250' could hold"),
        (b"PK\x03\x04 a workbook", "workbook"),
        (b"level,population\n000,1\0\n", "NUL"),
        ("level,population\n000,1\n".encode("utf-16")[:-1], "damaged"),
        ("x" * 2**21, "over a megabyte"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_unusable_files(content, message):
    with pytest.raises(h2ocoll.DataError, match=message):
        read("populations", content)


def test_guesses_are_told():
    text = SAMPLES["cross sections"].replace("1_1_1", "é") + "#x,1,a,3,1,37,200,1,1\n"
    Path("file.txt").write_bytes(text.encode("cp1252"))
    table = h2ocoll.read_cross_sections("file.txt", 9)
    assert table.transitions.upper.tolist() == ["é"]
    assert "1 row(s) behind # were skipped" in table.notes[0]
    assert "line 2: the file is not UTF-8" in table.notes[1]
    with pytest.raises(h2ocoll.DataError, match=r"line 2: .* Save it as UTF-8"):
        read("cross sections", text.replace("é", "уровень").encode("cp1251"))


def test_the_size_limits(monkeypatch):
    assert text_module.MAX_LINES > 10_000_000
    with Path("huge.csv").open("wb") as sparse:
        sparse.truncate(text_module.MAX_BYTES + 1)
    with pytest.raises(h2ocoll.DataError, match="beyond the limit"):
        h2ocoll.read_populations("huge.csv")
    monkeypatch.setattr(text_module, "MAX_LINES", 3)
    assert len(read("populations", SAMPLES["populations"])) == 2
    with pytest.raises(h2ocoll.DataError, match="beyond the limit"):
        read("populations", SAMPLES["populations"] + "not even a row\n")
