#!/bin/sh
# Installs the last commit from git and from the packaged crate, with and without the lock file, and
# has each binary build a part with text, and show one of the standard library, outside the checkout.
set -eu

project=$(pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# One folder for all four, so that they share what they compile.
export CARGO_TARGET_DIR="$project/target/install"
# What is tested is that the crate resolves and is whole, which optimising would only make slower.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16

git clone --quiet "$project" "$scratch/clone"
(cd "$scratch/clone" && cargo package --quiet --no-verify)
mkdir "$scratch/crate"
crate=$(ls -t "$CARGO_TARGET_DIR"/package/burin-*.crate | head -n 1)
tar -xzf "$crate" -C "$scratch/crate" --strip-components 1

# Asks for each of the page's files, and for the model.
check_view() {
  root/bin/burin view nut.burin --no-open > address 2> /dev/null &
  server=$!
  trap 'kill $server; rm -rf "$scratch"' EXIT
  while [ ! -s address ]; do kill -0 $server; sleep 0.1; done
  for file in "$project"/src/view/page/*; do
    curl --silent --fail --noproxy '*' "$(cat address)${file##*/}" | cmp - "$file"
  done
  curl --silent --fail --noproxy '*' --data '{}' --output model "$(cat address)model"
  grep -q '"bodies":1' model
  kill $server
  trap 'rm -rf "$scratch"' EXIT
}

sh tests/debian.sh curl
cd "$scratch"
echo 'use "std:threads"; nut(8);' > nut.burin
echo 'text("Hi", 10).extrude(2);' > sign.burin
for source in "--git file://$scratch/clone" "--path $scratch/crate"; do
  for lock in --locked ""; do
    rm -rf root sign.stl address
    # shellcheck disable=SC2086
    cargo install --quiet $source $lock --root root
    root/bin/burin build sign.burin
    root/bin/burin inspect sign.stl --json | grep -q '"bodies":3,"closed":true'
    check_view
    echo "installed, built a part and showed one: ${source%% *} $lock"
  done
done
