#!/usr/bin/env bash
# Installs the package outside the checkout, from `npm pack` and from a git URL of the last commit, and uses it:
# with this Node and with the newest one, bundled by esbuild, and under Jest.
set -euo pipefail
checkout="$(cd "$(dirname "$0")/.." && pwd)"
scratch="$(mktemp -d)"
trap 'rm -rf "$scratch"' EXIT
quiet=(--silent --no-audit --no-fund)
most_megabytes=120
other_drivers='redis|@redis/client|mongodb|mongoose|pg|memjs|mysql2?|sqlite3|better-sqlite3'

use_it() {
  local node="$1"
  echo "Using it from $(basename "$PWD") with Node $("$node" --version)"
  "$node" node_modules/.bin/linetag train data/annotated --epochs 3 --threads 2 --verbosity 0 --save sample.linetag --report report.html >/dev/null
  "$node" node_modules/.bin/linetag predict data/article.txt --model sample.linetag | grep '#Misc\*]' >/dev/null
  "$node" node_modules/.bin/linetag predict data/article.txt --model taxonomy | grep '#Nomenclature\*]' >/dev/null
  "$node" node_modules/.bin/linetag predict data/article.pdf --model taxonomy --output article.html
  grep -q 'Pruinocybe ferruginipes' article.html
  "$node" node_modules/.bin/linetag extract data/article.pdf --model species | grep '"Nomenclature":"Pruinocybe' >/dev/null
  "$node" node_modules/.bin/linetag extract data/article.pdf --model paper | grep '"References":' >/dev/null
  "$node" node_modules/.bin/linetag train "$checkout/test/fixtures/workbooks/specimens.xls" --label-column dried --verbosity 0 >/dev/null
  check_review "$node"
  "$node" user.mjs
  "$node" user.cjs
  rm article.html
}

fail() {
  echo "$1" >&2
  exit 1
}

check_review() {
  local address
  coproc review { exec "$1" node_modules/.bin/linetag review data/article.pdf --output checked --model species --no-open --verbosity 0 2>/dev/null; }
  local pid="$review_PID"
  read -r address <&"${review[0]}" || fail "review does not start."
  "$1" -e 'for (const url of process.argv.slice(1)) fetch(url).then(({ ok }) => { if (!ok) process.exit(1); })' \
    "$address"{,main.js,documents/0/guesses,documents/0/pages/1.png} || { kill "$pid" && fail "review does not serve its page."; }
  kill "$pid"
  wait "$pid" || true
}

check_weight() {
  local megabytes
  megabytes="$(du -sm node_modules | cut -f1)"
  echo "A production install takes $megabytes MB"
  [ "$megabytes" -le "$most_megabytes" ] || fail "That is more than $most_megabytes MB."
  if grep -E "\"([^\"]*/)?node_modules/($other_drivers)\":" node_modules/.package-lock.json; then
    fail "It has a database driver besides ioredis."
  fi
  grep -q 'Chris Umbel' node_modules/linetag/dist/natural/LICENSE.txt || fail "It lacks the licence of natural."
  grep -q 'SheetJS' node_modules/linetag/dist/LICENSES.txt || fail "It lacks the licence of SheetJS."
  grep -q '^preact$' node_modules/linetag/dist/LICENSES.txt || fail "It lacks the licence of Preact."
  grep -q 'PDFium Authors' node_modules/linetag/dist/pdfium/LICENSE.pdfium || fail "It lacks the licence of PDFium."
}

use_it_bundled() {
  echo "Using it bundled by esbuild as CommonJS"
  "$checkout/node_modules/.bin/esbuild" user.cjs --bundle --platform=node --format=cjs --log-level=warning --outfile=out/bundle.cjs
  node out/bundle.cjs
  # Away from the installed package it cannot work, and must say why.
  mkdir "$scratch/alone" && cp -r out/bundle.cjs data "$scratch/alone"
  (cd "$scratch/alone" && ! node bundle.cjs 2>errors && grep -q 'LinetagError.*mark it as external' errors) ||
    fail "A bundle on its own does not explain itself."
}

use_it_under_jest() {
  echo "Using it under Jest"
  npm install "${quiet[@]}" --prefix "$scratch/jest" jest@latest
  "$scratch/jest/node_modules/.bin/jest" --testRegex 'user\.cjs$'
}

install_into() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{ "private": true }' >package.json
  npm install "${quiet[@]}" "$2"
  cp -r "$checkout/data" "$checkout"/test/fixtures/user.{mts,cjs} .
  # Compiling checks the type declarations too.
  "$checkout/node_modules/.bin/tsc" --strict --module nodenext --target es2023 --types node user.mts
}

npm install "${quiet[@]}" --prefix "$scratch/newest" node@latest
newest="$scratch/newest/node_modules/node/bin/node"

(cd "$checkout" && npm pack --silent --pack-destination "$scratch" >/dev/null)
install_into packed "$scratch"/linetag-*.tgz
check_weight
use_it node
use_it "$newest"
use_it_bundled
use_it_under_jest

install_into git "git+file://$checkout"
use_it node
