# yaml-language-server: $schema=/usr/share/doc/meterwire/examples/meterwire.schema.json
# meterwire's configuration. As installed, it opens no serial port and talks to no other program.
# Examples are in /usr/share/doc/meterwire/examples. After your first edit:
#
#   sudo meterwire check -c /etc/meterwire/meterwire.yaml
#   sudo systemctl restart meterwire

agent:
  data_dir: /var/lib/meterwire

# A broker of its own, on any free port so that it takes none from another. Make the port 1883, or replace it with:
#
# brokers:
#   - url: mqtts://broker.example.org
#     username: edge
#     password_file: /etc/meterwire/mqtt-password
embedded_broker:
  listen: 127.0.0.1:0

# The console.
# http:
#   listen: 127.0.0.1:8080

# Replace this with your lines; "meterwire scan --port PORT" prints them.
lines:
  - id: example
    port: /dev/serial/by-id/your-adapter
    devices:
      - id: example
        model: rrg12
        address: 1
