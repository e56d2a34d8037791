#!/bin/sh
# A parameter sweep: the 557 GHz transition for each scheme and source, as one CSV table.
set -eu

echo "scheme,source,t_kin_k,k_down_cm3s"
for scheme in paper direct; do
  for source in average quenching excitation; do
    table=$(h2ocoll rates --quiet --transition 110-101 -T 20,100,500 \
      --scheme "$scheme" --source "$source")
    echo "$table" | awk -F, -v OFS=, 'NR > 1 { print $9, $10, $4, $6 }'
  done
done

# Stop here unless the published rates are within a factor of 1.5 of their integral.
h2ocoll diagnose --transition 110-101 -T 100,500 --max-deviation 1.5 > /dev/null
