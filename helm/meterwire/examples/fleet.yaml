# Gateways that are wired alike, with a device plugin, TLS, Prometheus and a network policy.
defaults:
  image:
    repository: registry.example.org/meterwire
  serial:
    resources: {squat.ai/rs485: 1}
  brokers:
    main:
      url: mqtts://broker.example.org
      username: edge
      password: ${MQTT_PASSWORD}
  secretEnv:
    MQTT_PASSWORD: {name: mqtt, key: password}
  lines:
    gas:
      port: /dev/ttyUSB0
      devices:
        - {id: argon, model: rrg12, address: 1, poll: 200ms, writable: [setpoint, gate]}

gateways:
  north:
    node: edge-north
  south:
    node: edge-south
    lines:
      gas:
        port: /dev/ttyAMA0
      metering:
        port: tcp://192.0.2.10:4001
        devices:
          - {id: inlet, model: vkg2, address: 2, poll: 5s}

httpToken: {name: meterwire-console, key: token}

serviceMonitor:
  enabled: true

networkPolicy:
  enabled: true
  from:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: monitoring}
  egress:
    - ports: [{port: 53, protocol: UDP}, {port: 53}, {port: 8883}, {port: 4001}]
