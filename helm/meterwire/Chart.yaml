apiVersion: v2
name: meterwire
description: Edge agents that connect serial industrial instruments to MQTT, one pod for each gateway
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.25.0-0"
