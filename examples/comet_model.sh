#!/bin/sh
# From `h2ocoll export` to a RADEX-style model of a coma, without sunlight. Needs pythonradex.
set -eu

h2ocoll export --format lamda --preset coma --tmin 10 --tmax 150 --species ortho -o coma-ortho.dat
python "$(dirname "$0")/radex_model.py" coma-ortho.dat
