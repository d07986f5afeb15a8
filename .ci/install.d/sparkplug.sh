#!/usr/bin/env bash
# The independent Sparkplug decoder that SparkplugInteropTest runs. Source it from the project's root.

if [ ! -d target/npm/sparkplug/node_modules/sparkplug-payload ]; then
  npm install --prefix target/npm/sparkplug --no-save --no-package-lock --ignore-scripts --no-audit --no-fund \
    sparkplug-payload@1.0.3 protobufjs@6.11.6 long@4.0.0
fi
