#!/usr/bin/env bash
# Installs the benchmarks' peers under .interop/: those of the interop suite, Spark, and the generator of TPC-H's data.
set -euo pipefail
cd "$(dirname "$0")/.."

bash scripts/install-interop.sh
if ! cmp -s bench/requirements.txt .interop/bench/requirements.txt; then
  python3 -m venv .interop/bench
  .interop/bench/bin/pip install --quiet --requirement bench/requirements.txt
  cp bench/requirements.txt .interop/bench/requirements.txt
fi
