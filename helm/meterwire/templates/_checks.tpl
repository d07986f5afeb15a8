{{/*
What values.schema.json cannot see: a gateway after its defaults are merged in, and its clashes with the others.
`owners` collects the ports that have been claimed so far.
*/}}
{{- define "meterwire.check" -}}
{{- $gateway := .gateway }}
{{- $at := printf "gateways.%s" $gateway.id }}
{{- if not (and $gateway.lines $gateway.brokers) }}
  {{- fail (printf "%s needs at least one line and one broker" $at) }}
{{- end }}
{{- if and $gateway.serial.resources $gateway.serial.privileged }}
  {{- fail (printf "%s.serial: give resources or privileged, not both" $at) }}
{{- end }}

{{- range $id, $line := $gateway.lines }}
  {{- if not (and $line.port $line.devices) }}
    {{- fail (printf "%s.lines.%s needs a port and devices" $at $id) }}
  {{- end }}
  {{- $port := lower $line.port | replace "rfc2217://" "tcp://" }}
  {{- if hasPrefix "listen://" $port }}
    {{- if hasSuffix ":8080" $port }}
      {{- fail (printf "%s.lines.%s cannot listen on 8080, which is the console's port" $at $id) }}
    {{- end }}
    {{- /* Lines that modems call may share a port. */}}
    {{- continue }}
  {{- else if not (contains "://" $port) }}
    {{- if not $gateway.node }}
      {{- fail (printf "%s has a serial port, so it needs a node" $at) }}
    {{- end }}
    {{- if not (or $gateway.serial.resources $gateway.serial.privileged) }}
      {{- fail (printf "%s has a serial port, so it needs serial.resources from a device plugin, or serial.privileged" $at) }}
    {{- end }}
    {{- $port = printf "%s on %s" (clean $line.port) $gateway.node }}
  {{- end }}
  {{- with get $.owners $port }}
    {{- fail (printf "%s and %s.lines.%s both use %s" . $at $id $port) }}
  {{- end }}
  {{- $_ := set $.owners $port (printf "%s.lines.%s" $at $id) }}
{{- end }}

{{- range $id, $broker := $gateway.brokers }}
  {{- if not $broker.url }}
    {{- fail (printf "%s.brokers.%s needs a url" $at $id) }}
  {{- end }}
  {{- if and (eq (toString $broker.format) "thingsboard") $broker.username (not (regexMatch "^\\$\\{\\w+}$" $broker.username)) }}
    {{- fail (printf "%s.brokers.%s.username is an access token; give it as ${NAME} from secretEnv" $at $id) }}
  {{- end }}
{{- end }}

{{- range regexFindAll "\\$+\\{\\w+}" (pick $gateway "agent" "brokers" "lines" "mixers" "alarms" | toJson) -1 }}
  {{- if not (or (hasPrefix "$$" .) (hasKey ($gateway.secretEnv | default dict) (trimAll "${}" .))) }}
    {{- fail (printf "%s uses %s, which is not in its secretEnv" $at .) }}
  {{- end }}
{{- end }}
{{- end }}
