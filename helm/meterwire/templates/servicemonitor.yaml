{{- if .Values.serviceMonitor.enabled }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "meterwire.name" . }}
  labels: {{- merge (include "meterwire.labels" . | fromYaml) .Values.serviceMonitor.labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "meterwire.selector" . | nindent 6 }}
  podTargetLabels: [meterwire/gateway]
  endpoints:
    - port: http
      path: /metrics
      interval: {{ .Values.serviceMonitor.interval }}
      authorization:
        type: Bearer
        credentials: {{ empty .Values.httpReadToken | ternary (include "meterwire.httpToken" .) (toJson .Values.httpReadToken) }}
{{- end }}
