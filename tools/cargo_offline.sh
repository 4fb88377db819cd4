#!/usr/bin/env bash
# Runs cargo on the crates that Debian has installed: cargo-offline COMMAND [ARGUMENT...]
set -euo pipefail

exec cargo --offline --config 'source.crates-io.replace-with="debian"' \
    --config 'source.debian.directory="/usr/share/cargo/registry"' "$@"
