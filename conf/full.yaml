# yaml-language-server: $schema=meterwire.schema.json
# Every key, with its default unless the comment gives another. docs/configuration.md is the reference.
# Check a file with `meterwire check -c FILE`.

agent:
  id: plant1                    # in every topic; default: the host name
  data_dir: data                # the store; relative paths start at this file
  store_limit: 1GB              # past it, the oldest undelivered readings are dropped
  store_sync: 5s                # what a power cut can lose; `always` syncs every commit
  archive_retention: 366d       # how long delivered archive records stay, for brokers added later
  history:                      # how long it is kept, within store_limit
    readings: 24h
    minutes: 31d                # a summary for each minute
    hours: 731d

# Leave this out to use the embedded broker alone.
brokers:
  - id: main
    url: mqtts://broker.example:8883    # or mqtt://
    format: json                # json, sparkplug or thingsboard
    prefix: meterwire           # topics are <prefix>/<agent id>/...
    username: edge
    password: ${MQTT_PASSWORD:-change-me}   # from the environment; or password_file: secrets/mqtt
    # client_id: meterwire-plant1-main
    keep_alive: 30s             # a dead link is noticed within twice this
    max_backoff: 15s            # the longest wait between attempts to connect
    replay_rate: 1000           # stored readings a second, on top of the live ones; 0 is no limit
    protocol: 3.1.1             # or 5
    retain: true                # false for a broker without retained messages
    # max_payload: 8192         # the largest message that it takes; default: found out from the broker
    # rate_limit: 100           # messages a second; default: no limit
    # state_interval: 1m        # publishes `state` less often, on a metered link; default: with every reading
    home_assistant: false       # true announces every instrument to Home Assistant
    # discovery_prefix: homeassistant
    tls:
      # alpn: [x-amzn-mqtt-ca]          # for a hosted broker on port 443
      verify_hostname: true
      # ca_file: certs/ca.pem           # default: the authorities that the JDK trusts
      # cert_file: certs/gateway.pem    # a client certificate
      # key_file: certs/gateway.key

  - id: historian
    url: mqtt://historian.example
    commands: false             # read-only; `expiring` takes only commands that carry a time; default: true

  # - id: scada
  #   url: mqtt://scada.example
  #   format: sparkplug
  #   group: meterwire
  #   primary_host: ignition    # default: none, and no host is waited for
  #   aliases: true
  #   max_command_age: 60s      # an older command is refused; 0 is off

  # - id: cloud
  #   url: mqtts://thingsboard.example
  #   format: thingsboard
  #   username: ${TB_TOKEN}
  #   rate_limit: "10:1,300:60"         # messages, as count:seconds; default: none
  #   datapoint_limit: "200:1"          # default: none
  #   max_payload: 65536
  #   live_first: false                 # true lets the newest reading pass a backlog

# A broker inside the agent, beside the others.
# embedded_broker:
#   listen: 0.0.0.0:1883        # default: 127.0.0.1:1883; anywhere else needs users
#   users:
#     - {username: panel, password_file: secrets/panel}

# The console, its API and the metrics. Without this section nothing listens.
# http:
#   listen: 0.0.0.0:8443        # default: 127.0.0.1:8080; anywhere else needs a token
#   token_file: secrets/console
#   read_token_file: secrets/wall       # reads, and cannot command
#   tls: {cert_file: certs/console.pem, key_file: certs/console.key}

lines:
  - id: gas
    port: /dev/ttyUSB0          # better: /dev/serial/by-id/...; on Windows COM3
    baud: 19200                 # baud, parity and stop_bits default to what the line's models share
    parity: none                # none, even or odd
    data_bits: 8                # 7 for Modbus ASCII alone
    stop_bits: 1
    direction: adapter          # who turns the RS-485 transceiver: adapter, kernel, rts or rts_inverted
    devices:
      - id: argon
        model: rrg12
        address: 1
        poll: 200ms             # default: 1s; 0ms is as fast as the line allows
        timeout: 150ms          # to the reply's first byte; the default is the model's
        full_scale: 500 sccm    # from its label; adds flow_rate and setpoint_rate
        # gas_factor: 1.39      # for a gas other than the one it was calibrated on; default: 1
        totalize: true          # adds `total`; default: false
        # serial_number: 4711   # with any other, it is offline; default: the first one seen is remembered
        writable: [setpoint, setpoint_rate, gate, ramp]     # or true; default: nothing
        limits:
          setpoint: {max: 80}
          gate: [closed, regulate]      # `open` is full flow, whatever the setpoint
        failsafe:               # no substitute for a hardware interlock
          after: 30s            # without supervision
          watch: broker         # a broker that may command; or heartbeat, from a control program
          set: {gate: closed}
          on_shutdown: false

      - {id: oxygen, model: rrg12, address: 2, full_scale: 100 sccm}

  - id: process
    port: tcp://converter.example:4001  # a serial device server that passes raw bytes
    baud: 9600                          # as the server is set; it gives the timing
    connect_delay: 0ms                  # for a server that is deaf at first
    devices:
      - id: oil
        model: vsn2
        address: 3
        word_order: high_first
        report:                 # default: every poll is published
          on_change: true
          deadband: {water_cut: 0.5, temperature: 0.2}
          heartbeat: 5m

      - id: boiler
        model: azhk3122
        address: 17
        conductivity_unit: uS/cm        # as its display shows; default: none
        # variant: panel                # default: as it reports
        framing: rtu

      - id: water
        model: vse
        address: 51234          # its serial number
        poll: 10s
        # diameter: 50          # default: as it reports

      - id: oven
        model: modbus           # any other Modbus instrument
        address: 7
        profile: profiles/temperature-controller.yaml

  - id: metering
    port: /dev/ttyS0
    devices:
      - id: inlet
        model: vkg2
        address: 0              # allowed when it is alone on the line
        poll: 5s
        archives: [hourly, daily]       # also totals; the first run collects all 60 days
        time_zone: "+03:00"             # of its clock; default: this host's
        password: "000000000000"        # needed only to write settings

  - id: panel
    port: tcp://plc.example:502
    devices:
      - {id: well, model: vsn2, address: 1, framing: tcp}       # Modbus TCP; the address is the unit id

  - id: shed
    port: rfc2217://converter.example:4002      # the agent sets the server's speed and parity
    devices:
      - {id: condensate, model: azhk3122, address: 1, baud: 19200}      # a speed of its own; default: the line's

  - id: north
    port: listen://0.0.0.0:4001         # a modem that calls in; many lines may share the port
    greeting: "356938035643809"         # what it sends first, such as its IMEI; this is no password
    allow: [10.8.0.0/16]                # default: any address
    devices:
      - {id: station, model: vkg2, address: 1, poll: 1m}

# A mixer appears as a device, and drives its components together.
mixers:
  - id: mix
    components: [argon, oxygen]
    unit: sccm                  # of total_rate; default: the first component's
    writable: true
    limits: {share_oxygen: {max: 21}}
    tolerance: 2                # percentage points by which a share may stray
    tolerance_time: 5s          # after which all components are closed

alarms:
  - id: wet-oil
    device: oil
    point: water_cut
    above: 80                   # or below: 5, or equals: true
    for: 1m                     # default: 0ms
    hysteresis: 2               # default: 0
    message: Too much water in the oil
    severity: warning           # info, warning or critical

  - id: oven-lost               # with `set` it is an interlock, but no substitute for one in hardware
    device: oven
    offline: true
    set: {oxygen: {gate: closed}}
    latch: true                 # active until it is acknowledged; default: false
    # on_fault: trip            # whether a point without a value raises it; or ignore
