{{- $owners := dict }}
{{- range $id, $own := .Values.gateways | default (dict "demo" dict) }}
{{- $gateway := mergeOverwrite (deepCopy $.Values.defaults) (deepCopy $own) (dict "id" $id "readToken" (not (empty $.Values.httpReadToken))) }}
{{- $name := printf "%s-%s" (include "meterwire.name" $) $id }}
{{- if gt (len $name) 52 }}
  {{- fail (printf "%s is longer than the 52 characters that a StatefulSet's name may have" $name) }}
{{- end }}
{{- $files := dict }}
{{- if $.Values.gateways }}
{{- $_ := include "meterwire.check" (dict "gateway" $gateway "owners" $owners) }}
{{- $files = set ($gateway.files | default dict) "meterwire.yaml" (include "meterwire.config" $gateway) }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ $name }}
  labels: {{- include "meterwire.labels" $ | nindent 4 }}
    meterwire/gateway: {{ quote $id }}
data: {{- toYaml $files | nindent 2 }}
{{- include "meterwire.listen" (dict "root" $ "gateway" $gateway "name" $name) }}
{{- end }}
---
# A StatefulSet of one starts no pod until the last one is known to be gone, so that two never share a port.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  labels: {{- include "meterwire.labels" $ | nindent 4 }}
    meterwire/gateway: {{ quote $id }}
spec:
  replicas: 1
  # The default would wait for a broken pod to become ready before it took the mended configuration.
  podManagementPolicy: Parallel
  serviceName: {{ include "meterwire.name" $ }}
  selector:
    matchLabels: {{- include "meterwire.selector" $ | nindent 6 }}
      meterwire/gateway: {{ quote $id }}
  template:
    metadata:
      labels: {{- include "meterwire.selector" $ | nindent 8 }}
        meterwire/gateway: {{ quote $id }}
      annotations: {{- set ($gateway.podAnnotations | default dict) "checksum/config" (toJson $files | sha256sum) | toYaml | nindent 8 }}
    spec: {{- include "meterwire.pod" (dict "root" $ "gateway" $gateway "name" $name) | nindent 6 }}
  {{- if $.Values.gateways }}
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        {{- with $gateway.persistence.storageClassName }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources:
          requests:
            storage: {{ $gateway.persistence.size }}
  {{- end }}
{{- end }}
