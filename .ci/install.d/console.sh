#!/usr/bin/env bash
# promtool, for the alert rules. Debian has it only in the package of the Prometheus server, which would start as a
# service, so the one file is taken out of it.

if ! command -v promtool >/dev/null; then
  unpacked=$(mktemp -d)
  as_root apt-get update -qq
  (cd "$unpacked" && apt-get download -qq prometheus && dpkg-deb -x prometheus_*.deb .)
  as_root install "$unpacked/usr/bin/promtool" /usr/local/bin/promtool
  rm -r "$unpacked"
fi
