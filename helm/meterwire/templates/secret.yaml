{{- if not .Values.httpToken }}
{{- $name := (include "meterwire.httpToken" . | fromJson).name }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  labels: {{- include "meterwire.labels" . | nindent 4 }}
data:
  {{- /* An upgrade keeps the token that running pods have. */}}
  token: {{ lookup "v1" "Secret" .Release.Namespace $name | dig "data" "token" (randAlphaNum 32 | b64enc) | quote }}
{{- end }}
