# shellcheck shell=bash
# Node-RED and its dashboard, into target/tools. Node-RED 5 needs a newer Node.js than Debian 12 has.

if ! command -v npm >/dev/null; then
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends npm
fi
npm install --prefix target/tools/node-red --loglevel=error --no-audit --no-fund --no-package-lock --ignore-scripts \
  --save-exact node-red@4.1.18 @flowfuse/node-red-dashboard@1.31.0
