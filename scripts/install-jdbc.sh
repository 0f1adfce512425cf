#!/usr/bin/env bash
# Copies PostgreSQL's JDBC driver under .interop/.
set -euo pipefail
cd "$(dirname "$0")/.."

pgjdbc=42.7.15
if [[ ! -f .interop/jdbc/postgresql-$pgjdbc.jar ]]; then
  rm -rf .interop/jdbc
  mvn --quiet --batch-mode dependency:copy -Dartifact="org.postgresql:postgresql:$pgjdbc" -DoutputDirectory=.interop/jdbc
fi
