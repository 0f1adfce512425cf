#!/usr/bin/env bash
# Installs Spark and the jars of each Java server under .interop/. Each has a folder of its own, as their libraries conflict.
set -euo pipefail
cd "$(dirname "$0")/.."

for server in hadoop cassandra; do
  pom=test/jvm/$server.pom.xml
  folder=$PWD/.interop/$server
  if ! cmp -s "$pom" "$folder/pom.xml"; then
    rm -rf "$folder"
    mvn -q -B -f "$pom" dependency:copy-dependencies -DoutputDirectory="$folder"
    cp "$pom" "$folder/pom.xml"
  fi
done

bash scripts/install-jdbc.sh
if ! cmp -s test/jvm/requirements.txt .interop/spark/requirements.txt; then
  python3 -m venv .interop/spark
  .interop/spark/bin/pip install --quiet --requirement test/jvm/requirements.txt
  cp test/jvm/requirements.txt .interop/spark/requirements.txt
fi
.interop/spark/bin/pip install --quiet ./integrations/spark
