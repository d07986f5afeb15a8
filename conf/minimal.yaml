# yaml-language-server: $schema=meterwire.schema.json
# One gas controller. With no `brokers`, the agent runs a broker of its own on 127.0.0.1:1883.
lines:
  - id: gas
    port: /dev/ttyUSB0
    devices:
      - id: argon
        model: rrg12
        address: 1
        writable: [setpoint, gate]
