#!/usr/bin/env bash
# Write what a release stores, from the three specs in its folder: bash tests/released/make.sh 0.1.0
# Do this once, when a format changes. A released folder is never written again.
set -euo pipefail
cd "$(dirname "$0")/$1"
netgen build network.yaml -o .
netgen evolve zone.yaml -o zone.csv
netgen run model.yaml -o run --set 'time.end=0.1 yr' --threads 1
rm -rf run/overview.png run/.lock run/checkpoints/000000000000.h5 ./*/__pycache__
