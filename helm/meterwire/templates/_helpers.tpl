{{/* The prefix of every object's name. */}}
{{- define "meterwire.name" -}}
{{- contains "meterwire" .Release.Name | ternary .Release.Name (printf "%s-meterwire" .Release.Name) -}}
{{- end }}

{{- define "meterwire.selector" -}}
app.kubernetes.io/name: meterwire
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{/* Not for pods: a new chart version alone must not restart a fleet. */}}
{{- define "meterwire.labels" -}}
{{ include "meterwire.selector" . }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}

{{/* The Secret's name and key. */}}
{{- define "meterwire.httpToken" -}}
{{- .Values.httpToken | default (dict "name" (printf "%s-http" (include "meterwire.name" .)) "key" "token") | toJson -}}
{{- end }}

{{/* A gateway's meterwire.yaml. */}}
{{- define "meterwire.config" -}}
{{- $brokers := list }}
{{- range $id, $broker := .brokers }}
  {{- $brokers = append $brokers (set (deepCopy $broker) "id" $id) }}
{{- end }}
{{- $lines := list }}
{{- range $id, $line := .lines }}
  {{- $line = set (deepCopy $line) "id" $id }}
  {{- if $.serial.privileged }}
    {{- $_ := set $line "port" (regexReplaceAll "^/dev/" $line.port "/host/dev/") }}
  {{- end }}
  {{- $lines = append $lines $line }}
{{- end }}
{{- $http := dict "listen" "0.0.0.0:8080" "token" "${METERWIRE_HTTP_TOKEN}" }}
{{- if .readToken }}
  {{- $_ := set $http "read_token" "${METERWIRE_HTTP_READ_TOKEN}" }}
{{- end }}
{{- dict
    "agent" (merge (dict "id" .id "data_dir" "/var/lib/meterwire") .agent)
    "http" $http
    "brokers" $brokers
    "lines" $lines
  | merge (pick . "mixers" "alarms")
  | toYaml }}
{{- end }}
