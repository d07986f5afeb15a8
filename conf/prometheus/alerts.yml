# Alerts for meterwire. After a change, run: promtool test rules alerts-test.yml
groups:
  - name: meterwire
    rules:
      - alert: MeterwireDown
        expr: up{job="meterwire"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The agent at {{ $labels.instance }} does not answer

      # A listen:// line is closed between its modem's calls, so raise `for` above the time between them.
      - alert: MeterwirePortClosed
        expr: meterwire_line_open == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: The port of line {{ $labels.line }} cannot be opened

      # A closed port has its own alert, and needs no second one for each of its devices.
      - alert: MeterwireDeviceOffline
        expr: meterwire_device_online == 0 unless on (job, instance, line) meterwire_line_open == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Device {{ $labels.device }} on line {{ $labels.line }} is offline

      - alert: MeterwireRepliesLost
        expr: |
          sum without (outcome) (rate(meterwire_exchanges_total{outcome=~"silence|garbled"}[10m]))
            / sum without (outcome) (rate(meterwire_exchanges_total[10m])) > 0.05
          and meterwire_device_online == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of the replies of {{ $labels.device }} are lost; check wiring, termination and timeout

      # Expected with `poll: 0ms`, and while an archive is collected for the first time.
      - alert: MeterwireLineFull
        expr: rate(meterwire_line_busy_seconds_total[10m]) > 0.9
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: Line {{ $labels.line }} is over 90% busy, so polls may come late

      - alert: MeterwireBrokerDisconnected
        expr: meterwire_broker_connected == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Broker {{ $labels.broker }} is not connected; readings wait in the store

      - alert: MeterwireBrokerFault
        expr: meterwire_broker_faulty == 1 and meterwire_broker_connected == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Broker {{ $labels.broker }} is connected, but has a fault; the console and the log name it

      - alert: MeterwireBacklogOld
        expr: meterwire_backlog_age_seconds > 3600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Broker {{ $labels.broker }} lacks readings that are over an hour old

      - alert: MeterwireStoreFilling
        expr: meterwire_store_used_bytes / meterwire_store_limit_bytes > 0.8
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The store is over 80% full; at store_limit the oldest readings are dropped

      - alert: MeterwireStoreFault
        expr: meterwire_store_faulty == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The store reports a fault; the console and the log name it

      - alert: MeterwireRecordsDropped
        expr: increase(meterwire_dropped_records_total[15m]) > 0
        labels: {severity: critical}
        annotations:
          summary: Records were lost before a broker had them

      - alert: MeterwireCommandNotApplied
        expr: increase(meterwire_commands_total{status=~"failed|unknown"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: A command from {{ $labels.origin }} ended as {{ $labels.status }}; see the audit record

      # The severity is the alarm's own: info, warning or critical.
      - alert: MeterwireAlarm
        expr: meterwire_alarm_active == 1
        annotations:
          summary: Alarm {{ $labels.alarm }} on {{ $labels.device }} is active

      - alert: MeterwireAlarmUnknown
        expr: meterwire_alarm_unknown == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Alarm {{ $labels.alarm }} has no value from {{ $labels.device }}, so it watches nothing

      - alert: MeterwireClockUnset
        expr: meterwire_clock_set == 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: The clock at {{ $labels.instance }} is not set; commands that carry a time are refused

      - alert: MeterwireLogLinesDropped
        expr: increase(meterwire_log_dropped_lines_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: Log lines were dropped because nothing reads the agent's standard error
