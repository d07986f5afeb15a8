# shellcheck shell=bash
# RabbitMQ, into target/tools, as a second broker for MQTT 5. Debian 12's is too old for that, so it is conda-forge's build.

if [ ! -x target/tools/rabbitmq/bin/erl ]; then
  if ! command -v micromamba >/dev/null; then
    echo "The tests of MQTT 5 need RabbitMQ from conda-forge: install micromamba." >&2
    return 1
  fi
  micromamba create -q -y -p "$PWD/target/tools/rabbitmq" --override-channels -c conda-forge rabbitmq-server=4.2.5
fi
