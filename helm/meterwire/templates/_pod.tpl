{{/* A gateway's pod. The demo has no configuration and no store. */}}
{{- define "meterwire.pod" -}}
{{- $root := .root }}
{{- $name := .name }}
{{- $demo := not $root.Values.gateways }}
{{- with .gateway -}}
automountServiceAccountToken: false
enableServiceLinks: false
{{- with .imagePullSecrets }}
imagePullSecrets: {{ toJson . }}
{{- end }}
{{- with .priorityClassName }}
priorityClassName: {{ quote . }}
{{- end }}
{{- $tolerations := .tolerations | default list }}
{{- with .node }}
nodeSelector:
  kubernetes.io/hostname: {{ quote . }}
{{- /* It can run nowhere else, and a gateway that is cut off from the cluster must go on measuring. */}}
{{- range list "unreachable" "not-ready" }}
  {{- $tolerations = append $tolerations (dict "key" (print "node.kubernetes.io/" .) "operator" "Exists" "effect" "NoExecute") }}
{{- end }}
{{- end }}
{{- with $tolerations }}
tolerations: {{- toYaml . | nindent 2 }}
{{- end }}
securityContext:
  runAsNonRoot: true
  runAsUser: 10001
  runAsGroup: 10001
  fsGroup: 10001
  fsGroupChangePolicy: OnRootMismatch
  {{- if or .serial.resources .serial.privileged }}
  supplementalGroups: [{{ int .serial.group }}]
  {{- end }}
  seccompProfile:
    type: RuntimeDefault
containers:
  - name: meterwire
    image: {{ printf "%s:%s" .image.repository (.image.tag | default $root.Chart.AppVersion) | quote }}
    imagePullPolicy: {{ .image.pullPolicy }}
    {{- if $demo }}
    args: [demo, --http-host, 0.0.0.0, --http-port, "8080"]
    {{- else }}
    args: [run, -c, /etc/meterwire/meterwire.yaml]
    {{- end }}
    env:
      - name: METERWIRE_HTTP_TOKEN
        valueFrom:
          secretKeyRef: {{ include "meterwire.httpToken" $root }}
      {{- with $root.Values.httpReadToken }}
      - name: METERWIRE_HTTP_READ_TOKEN
        valueFrom:
          secretKeyRef: {{ toJson . }}
      {{- end }}
      {{- with .javaOptions }}
      - name: METERWIRE_OPTS
        value: {{ quote . }}
      {{- end }}
      {{- range $variable, $secret := .secretEnv }}
      - name: {{ quote $variable }}
        valueFrom:
          secretKeyRef: {{ toJson $secret }}
      {{- end }}
    ports:
      - {name: http, containerPort: 8080}
      {{- $hostPort := .listen.hostPort }}
      {{- range include "meterwire.listenPorts" . | fromJsonArray }}
      - {name: listen-{{ . }}, containerPort: {{ . }}{{ if $hostPort }}, hostPort: {{ . }}{{ end }}}
      {{- end }}
    startupProbe:
      httpGet: {path: /healthz, port: http}
      periodSeconds: 2
      timeoutSeconds: 2
      failureThreshold: 150
    livenessProbe:
      httpGet: {path: /healthz, port: http}
      timeoutSeconds: 5
      failureThreshold: 6
    readinessProbe:
      httpGet: {path: /readyz, port: http}
      timeoutSeconds: 5
    resources: {{- mergeOverwrite (.resources | default dict | deepCopy) (dict "limits" (.serial.resources | default dict)) | toYaml | nindent 6 }}
    terminationMessagePolicy: FallbackToLogsOnError
    securityContext:
      readOnlyRootFilesystem: true
      {{- if .serial.privileged }}
      privileged: true
      {{- else }}
      allowPrivilegeEscalation: false
      capabilities: {drop: [ALL]}
      {{- end }}
    volumeMounts:
      - {name: tmp, mountPath: /tmp}
      {{- if not $demo }}
      - {name: config, mountPath: /etc/meterwire, readOnly: true}
      - {name: store, mountPath: /var/lib/meterwire}
      {{- end }}
      {{- if .serial.privileged }}
      - {name: dev, mountPath: /host/dev}
      {{- end }}
      {{- range $index, $secret := .secretFiles }}
      - {name: secret-{{ $index }}, mountPath: /run/secrets/{{ $secret }}, readOnly: true}
      {{- end }}
volumes:
  - {name: tmp, emptyDir: {}}
  {{- if not $demo }}
  - {name: config, configMap: {name: {{ $name }}}}
  {{- end }}
  {{- if .serial.privileged }}
  {{- /* All of /dev, so that an adapter that is plugged in again is seen again. */}}
  - {name: dev, hostPath: {path: /dev, type: Directory}}
  {{- end }}
  {{- range $index, $secret := .secretFiles }}
  - {name: secret-{{ $index }}, secret: {secretName: {{ quote $secret }}, defaultMode: 288}} # 0440
  {{- end }}
{{- end }}
{{- end }}
