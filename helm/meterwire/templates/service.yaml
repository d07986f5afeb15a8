{{- if or .Values.service.enabled .Values.serviceMonitor.enabled }}
apiVersion: v1
kind: Service
metadata:
  name: {{ include "meterwire.name" . }}
  labels: {{- include "meterwire.labels" . | nindent 4 }}
spec:
  # Gateways are not interchangeable, so there is nothing to balance.
  clusterIP: None
  selector: {{- include "meterwire.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
{{- end }}
