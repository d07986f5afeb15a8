# shellcheck shell=bash
# The checkers of the Debian package, and Helm into target/tools.

if ! command -v lintian >/dev/null || ! command -v systemd-analyze >/dev/null; then
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends lintian systemd
fi

# Debian has no Helm, so it is conda-forge's build.
if [ ! -x target/tools/helm/bin/helm ]; then
  if ! command -v micromamba >/dev/null; then
    echo "The chart's tests need Helm: install micromamba, or link your own Helm 4 as target/tools/helm/bin/helm." >&2
    return 1
  fi
  micromamba create -q -y -p "$PWD/target/tools/helm" --override-channels -c conda-forge kubernetes-helm=4.2.0
fi
