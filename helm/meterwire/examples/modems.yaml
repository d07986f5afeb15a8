# One gateway that GSM modems call, behind a load balancer. It has no serial port, so it may run on any node.
gateways:
  stations:
    brokers:
      main: {url: "mqtts://broker.example.org"}
    listen:
      serviceType: LoadBalancer
      from: [{ipBlock: {cidr: 198.51.100.0/24}}]    # the mobile operator's private network
    lines:
      north:
        port: listen://0.0.0.0:4001
        greeting: "356938035643809"
        devices: [{id: north, model: vkg2, address: 1, poll: 10s}]
      south:
        port: listen://0.0.0.0:4001
        greeting: "356938035643817"
        devices: [{id: south, model: vkg2, address: 1, poll: 10s}]

networkPolicy:
  enabled: true
