#!/bin/sh
# Installs the Debian packages whose commands or libraries are missing.
# Each argument is COMMAND, COMMAND:PACKAGE or LIBRARY:PACKAGE.
set -eu

is_present() {
  case "$1" in
    *.so.*) /sbin/ldconfig -p | grep -qF "$1 " ;;
    *) command -v "$1" > /dev/null ;;
  esac
}

missing=""
for wanted in "$@"; do
  is_present "${wanted%%:*}" || missing="$missing ${wanted##*:}"
done
[ -n "$missing" ] || exit 0

as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo
echo "installing:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
