agent:
  id: demo
  store_limit: 50MB
embedded_broker:
  listen: 127.0.0.1:${MQTT_PORT}
# Each port is replaced by that of a simulator.
lines:
  - id: gas
    port: tcp://127.0.0.1:1
    devices:
      - {id: argon, model: rrg12, address: 1, poll: 250ms, full_scale: 500 sccm, totalize: true, writable: true}
      - {id: nitrogen, model: rrg12, address: 2, poll: 500ms, full_scale: 1 slm, writable: [gate]}
      - {id: oxygen, model: rrg12, address: 3, poll: 500ms, full_scale: 200 sccm, writable: [gate]}
  - id: process
    port: tcp://127.0.0.1:2
    devices:
      - {id: oil, model: vsn2, address: 3}
      - {id: boiler, model: azhk3122, address: 17, conductivity_unit: uS/cm, writable: true}
      - {id: water, model: vse, address: 51234}
  - id: metering
    port: tcp://127.0.0.1:3
    baud: 19200
    devices:
      - {id: inlet, model: vkg2, address: 2, poll: 2s}
mixers:
  - {id: mix, components: [nitrogen, oxygen], unit: sccm, writable: true, limits: {share_oxygen: {max: 21}}}
alarms:
  - {id: argon_high, device: argon, point: flow, above: 80, for: 2s, hysteresis: 5, latch: true, message: Argon is above 80 %}
