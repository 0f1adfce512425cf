#!/usr/bin/env bash
# Installs Apache Superset under .interop/, apart from the interop suite's Python packages, which it would conflict with.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ -z ${CHROMIUM:-} ]] && ! command -v chromium >/dev/null; then
  bash scripts/install-debian-packages.sh chromium fonts-dejavu-core
fi

if ! cmp -s test/superset/requirements.txt .interop/superset/requirements.txt; then
  python3 -m venv .interop/superset
  .interop/superset/bin/pip install --quiet --no-compile --no-deps --requirement test/superset/requirements.txt
  cp test/superset/requirements.txt .interop/superset/requirements.txt
fi
