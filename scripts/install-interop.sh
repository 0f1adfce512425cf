#!/usr/bin/env bash
# Installs the servers and clients of the interop suite: Debian packages on the system, the rest under .interop/.
set -euo pipefail
cd "$(dirname "$0")/.."

# Debian's Go is too old for these, so this needs a Go on the PATH. They compile while the rest downloads.
build_go_programs() {
  GOBIN="$PWD/.interop/bin" go install github.com/nats-io/nats-server/v2@v2.15.1
  GOBIN="$PWD/.interop/bin" go install github.com/fsouza/fake-gcs-server@v1.56.1
  # This fills Go's caches, from which the test runs.
  go -C test/interop/clients/pgx build -o /dev/null
}
build_go_programs &
building=$!

grep -v '^\s*\(#\|$\)' test/interop/debian-packages.txt | xargs bash scripts/install-debian-packages.sh

if ! cmp -s test/interop/requirements.txt .interop/requirements.txt; then
  python3 -m venv .interop/venv
  .interop/venv/bin/pip install --quiet --requirement test/interop/requirements.txt
  # The type checker needs only PySpark's Python, and not its 400 MB of jars.
  .interop/venv/bin/pip install --quiet --no-deps "pyspark-client==$(sed -n 's/^pyspark==//p' test/jvm/requirements.txt)"
  cp test/interop/requirements.txt .interop/requirements.txt
fi

bash scripts/install-jdbc.sh
wait "$building"
