#!/usr/bin/env bash
# Installs the servers and clients of the interop suite: Debian packages on the system, the rest under .interop/.
set -euo pipefail
cd "$(dirname "$0")/.."

missing=()
while read -r package; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done < <(grep -v '^\s*\(#\|$\)' test/interop/debian-packages.txt)

if ((${#missing[@]} > 0)); then
  as_root=()
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  # The tests start each server themselves, so the packages must not.
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive RUNLEVEL=1 apt-get install -qq -y --no-install-recommends "${missing[@]}"
fi

if ! cmp -s test/interop/requirements.txt .interop/requirements.txt; then
  python3 -m venv .interop/venv
  .interop/venv/bin/pip install --quiet --requirement test/interop/requirements.txt
  cp test/interop/requirements.txt .interop/requirements.txt
fi

pgjdbc=42.7.15
if [[ ! -f .interop/jdbc/postgresql-$pgjdbc.jar ]]; then
  rm -rf .interop/jdbc
  mvn --quiet --batch-mode dependency:copy -Dartifact="org.postgresql:postgresql:$pgjdbc" -DoutputDirectory=.interop/jdbc
fi

# Debian's Go is too old for pgx, so this needs a Go on the PATH. It fills Go's caches, from which the test runs.
go -C test/interop/clients/pgx build -o /dev/null
