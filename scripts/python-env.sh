#!/usr/bin/env bash
# Prints the python of a cached conda-forge environment with TensorFlow and the peers' libraries, making it on first use.
set -euo pipefail
environment="${XDG_CACHE_HOME:-$HOME/.cache}/linetag-conda"
if [ ! -e "$environment/ready" ]; then
  if ! command -v micromamba >/dev/null; then
    echo "TensorFlow and the peers come from conda-forge. Install micromamba, and run this again." >&2
    exit 1
  fi
  rm -rf "$environment"
  micromamba create --quiet --yes --prefix "$environment" --override-channels --channel conda-forge \
    python=3.11 tensorflow-cpu keras scikit-learn lightgbm python-crfsuite pyarrow pandas >&2
  touch "$environment/ready"
fi
echo "$environment/bin/python"
