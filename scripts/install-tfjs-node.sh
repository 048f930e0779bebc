#!/usr/bin/env bash
# Puts the real @tensorflow/tfjs-node into ./node_modules without its installer, which downloads libtensorflow.
# The package's binding is compiled against conda-forge's TensorFlow. Needs micromamba and g++.
set -euo pipefail
python="$("$(dirname "$0")/python-env.sh")"
tensorflow="$("$python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/tensorflow"
libraries="$(cd "$(dirname "$python")/../lib" && pwd)"
node_headers="$(node -p 'path.resolve(process.execPath, "../../include/node")')"
staging="$(mktemp -d)"
trap 'rm -rf "$staging"' EXIT

# npm skips a package that the project declares as an optional peer, so it is fetched elsewhere and moved.
npm install --prefix "$staging" --ignore-scripts --no-audit --no-fund --silent @tensorflow/tfjs-node@4.22.0
package=node_modules/@tensorflow/tfjs-node
rm -rf "$package"
mkdir -p node_modules/@tensorflow
mv "$staging/$package" "$package"
# As after an ordinary install, it shares the project's tfjs-core.
if [ -d node_modules/@tensorflow/tfjs-core ]; then rm -rf "$staging/node_modules/@tensorflow/tfjs-core"; fi
mkdir -p "$package/node_modules" "$package/lib/napi-v8"
cp -a "$staging/node_modules/." "$package/node_modules/"

cd "$package"
g++ -std=c++17 -O2 -shared -fPIC -DNAPI_VERSION=8 -I"$node_headers" -I"$tensorflow/include" \
  binding/tfjs_backend.cc binding/tfjs_binding.cc -o lib/napi-v8/tfjs_binding.node \
  -L"$libraries" -l:libtensorflow_cc.so.2 -l:libtensorflow_framework.so.2 -Wl,-rpath,"$libraries"
# For scripts/tensorflow-env.ts.
ln -s "$libraries/libstdc++.so.6" lib/libstdc++.so.6
