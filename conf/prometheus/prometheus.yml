# A Prometheus that scrapes one agent. With tokens or TLS, add to the job (the read_token is enough):
#
#   authorization: {credentials_file: /etc/prometheus/meterwire.token}
#   scheme: https
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: meterwire
    static_configs:
      - targets: ["127.0.0.1:8080"]
