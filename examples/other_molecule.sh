#!/bin/sh
# Rates for another pair of molecules. The table is analytic test data, not a real molecule.
set -eu

table="$(dirname "$0")/analytic_rotor.csv"
h2ocoll check-reversibility --cross-sections "$table" --reduced-mass 11 --scheme direct --quiet >&2
h2ocoll rates --cross-sections "$table" --reduced-mass 11 --scheme direct -T 2,50,2000
