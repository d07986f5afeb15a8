{{/* The ports of a gateway's listen:// lines, as a JSON list of texts. */}}
{{- define "meterwire.listenPorts" -}}
{{- $ports := list }}
{{- range .lines }}
  {{- if hasPrefix "listen://" (lower (toString .port)) }}
    {{- $ports = append $ports (regexFind "\\d+$" .port) }}
  {{- end }}
{{- end }}
{{- $ports | uniq | sortAlpha | toJson }}
{{- end }}

{{/* The way in for the modems that call one gateway: a Service, and a rule if the network policy is on. */}}
{{- define "meterwire.listen" -}}
{{- $root := .root }}
{{- $id := .gateway.id }}
{{- $listen := .gateway.listen }}
{{- $ports := include "meterwire.listenPorts" .gateway | fromJsonArray }}
{{- if $ports }}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ .name }}-listen
  labels: {{- include "meterwire.labels" $root | nindent 4 }}
    meterwire/gateway: {{ quote $id }}
  {{- with $listen.annotations }}
  annotations: {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  type: {{ $listen.serviceType }}
  {{- if ne $listen.serviceType "ClusterIP" }}
  # The agent must see each caller's own address, for a line's `allow`.
  externalTrafficPolicy: Local
  {{- end }}
  selector: {{- include "meterwire.selector" $root | nindent 4 }}
    meterwire/gateway: {{ quote $id }}
  ports:
    {{- range $ports }}
    - {name: listen-{{ . }}, port: {{ . }}, targetPort: listen-{{ . }}}
    {{- end }}
{{- if and $root.Values.networkPolicy.enabled $listen.from }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ .name }}-listen
  labels: {{- include "meterwire.labels" $root | nindent 4 }}
    meterwire/gateway: {{ quote $id }}
spec:
  podSelector:
    matchLabels: {{- include "meterwire.selector" $root | nindent 6 }}
      meterwire/gateway: {{ quote $id }}
  policyTypes: [Ingress]
  ingress:
    - from: {{- toYaml $listen.from | nindent 8 }}
      ports:
        {{- range $ports }}
        - port: listen-{{ . }}
        {{- end }}
{{- end }}
{{- end }}
{{- end }}
