"""An export that replaces an earlier one says so."""

from pathlib import Path

from support import CASES


def test_a_second_export_says_what_the_first_held(run):
    assert "replaced" not in run("export --tmax 150").stderr + run("export --tmax 150").stderr
    stderr = run("export --preset coma --tmax 150").stderr
    assert "replaced oh2o-h2o.dat, which held o-H2O with scheme paper, source average" in stderr
    assert "block(s) 1." in run("export --preset coma --tmax 150 --electrons").stderr
    Path("ph2o-h2o.dat").write_text("my own")
    assert "that h2ocoll did not write" in run("export").stderr


def test_a_file_with_the_same_options_and_other_content_is_not_replaced_silently(run):
    run("export -o d/")
    stderr = run("export -o d/ --base", CASES / "base.dat").stderr
    assert "This replaced d/oh2o-h2o.dat" in stderr and "in 21 levels" in stderr
    assert "in 2 levels" in run("export -o d/").stderr
    assert "This replaced" in run("export -o d/ -T 5,1000").stderr
