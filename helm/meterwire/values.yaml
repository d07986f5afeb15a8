# The gateways by name, which is also the agent's id. Each takes the keys of `defaults`, and is merged over them:
# maps key by key, lists as a whole. With no gateway, the chart runs the demo.
gateways: {}

defaults:
  image:
    repository: meterwire
    tag: ""                   # default: the chart's appVersion
    pullPolicy: IfNotPresent
  imagePullSecrets: []

  # The kubernetes.io/hostname of the node that the instruments are wired to. Required with a serial port.
  node: ""
  tolerations: []
  priorityClassName: ""
  podAnnotations: {}

  # A line on a serial port needs `resources` or `privileged`; one on the network needs neither.
  serial:
    resources: {}             # a device plugin's, such as {squat.ai/rs485: 1}
    privileged: false         # the fallback: a privileged container with the node's /dev
    group: 20                 # the group that owns the ports on the node; dialout on Debian

  # The agent's configuration. Brokers and lines are maps by id, so that a gateway can change one key of one.
  agent:
    store_limit: 1GB
  brokers: {}
  lines: {}
  # mixers: []                # lists, as in the agent's own file
  # alarms: []
  files: {}                   # by name, beside the configuration: Modbus profiles, CA certificates

  # A gateway with lines on listen://0.0.0.0:PORT gets a Service, NAME-listen, with those ports.
  listen:
    serviceType: ClusterIP    # LoadBalancer or NodePort lets modems in from outside the cluster
    annotations: {}           # the Service's
    hostPort: false           # also open the ports on the node itself
    from: []                  # with networkPolicy, the peers that may call; none by default

  # From existing Secrets. The configuration takes ${NAME}, or a path like /run/secrets/SECRET/KEY in a NAME_file.
  secretEnv: {}               # NAME: {name: SECRET, key: KEY}
  secretFiles: []             # names of Secrets

  # The store's volume. Kubernetes does not let these change once the gateway exists.
  persistence:
    size: 2Gi                 # more than agent.store_limit
    storageClassName: ""      # default: the cluster's

  # About 100 MB resident at 256 devices, and 0.4 ms of CPU a reading: 100m is 250 readings a second.
  # The memory limit leaves room for a full heap. There is no CPU limit, since throttling would delay the lines.
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 384Mi}
  javaOptions: ""             # METERWIRE_OPTS

# The token of the console and of /metrics, as {name: SECRET, key: KEY}. Without one, the chart makes a random token.
httpToken: {}
# A second token that cannot command, in the same form. If it is given, the ServiceMonitor uses it.
httpReadToken: {}

# One headless Service, which gives each gateway a DNS name.
service:
  enabled: false

# For the Prometheus Operator. It turns the Service on.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

networkPolicy:
  enabled: false
  from: []                    # the peers that may reach HTTP; none by default
  egress: []                  # if given, the only traffic that may leave; remember DNS
