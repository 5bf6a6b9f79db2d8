#!/bin/sh
# Installs the Debian packages whose commands are missing.
# Each argument is COMMAND or COMMAND:PACKAGE.
set -eu

missing=""
for wanted in "$@"; do
  command -v "${wanted%%:*}" > /dev/null || missing="$missing ${wanted##*:}"
done
[ -n "$missing" ] || exit 0

as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo
echo "installing:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
