#!/usr/bin/env bash
# Prints the python of a cached conda-forge environment with TensorFlow and the peers' libraries, making it on first use.
# Given `spark`, the environment has PySpark instead, which needs Java 17 or 21 on the PATH.
set -euo pipefail
name="${1:-conda}"
case "$name" in
  conda) packages=(tensorflow-cpu keras scikit-learn lightgbm python-crfsuite pyarrow pandas) ;;
  spark) packages=(pyspark=4.1.2 numpy) ;;
  *) echo "Usage: $0 [spark]" >&2 && exit 2 ;;
esac
environment="${XDG_CACHE_HOME:-$HOME/.cache}/linetag-$name"
if [ ! -e "$environment/ready" ]; then
  if ! command -v micromamba >/dev/null; then
    echo "TensorFlow and the peers come from conda-forge. Install micromamba, and run this again." >&2
    exit 1
  fi
  rm -rf "$environment"
  micromamba create --quiet --yes --prefix "$environment" --override-channels --channel conda-forge \
    python=3.11 "${packages[@]}" >&2
  touch "$environment/ready"
fi
echo "$environment/bin/python"
