# promtool test rules alerts-test.yml
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a site in good order raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="meterwire"}', values: 1x90}
      - {series: 'meterwire_line_open{line="gas"}', values: 1x90}
      - {series: 'meterwire_line_busy_seconds_total{line="gas"}', values: 0+30x90}
      - {series: 'meterwire_device_online{line="gas",device="argon"}', values: 1x90}
      - {series: 'meterwire_exchanges_total{line="gas",device="argon",outcome="ok"}', values: 0+300x90}
      - {series: 'meterwire_exchanges_total{line="gas",device="argon",outcome="silence"}', values: 0+1x90}
      - {series: 'meterwire_commands_total{origin="broker",status="rejected"}', values: 0+1x90}
      - {series: meterwire_dropped_records_total, values: 7x90}
      - {series: 'meterwire_alarm_active{alarm="high",severity="critical"}', values: 0x90}
      - {series: meterwire_clock_set, values: 0x2 1x88}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 80m, exp_samples: []}

  - name: each trouble raises its alert, and a closed port raises only one
    interval: 1m
    input_series:
      - {series: 'up{job="meterwire"}', values: 0x90}
      - {series: 'meterwire_line_open{line="gas"}', values: 1x90}
      - {series: 'meterwire_line_open{line="oil"}', values: 0x90}
      - {series: 'meterwire_line_busy_seconds_total{line="gas"}', values: 0+59x90}
      - {series: 'meterwire_device_online{line="gas",device="argon"}', values: 1x90}
      - {series: 'meterwire_device_online{line="gas",device="neon"}', values: 0x90}
      - {series: 'meterwire_device_online{line="oil",device="well"}', values: 0x90}
      - {series: 'meterwire_exchanges_total{line="gas",device="argon",outcome="ok"}', values: 0+270x90}
      - {series: 'meterwire_exchanges_total{line="gas",device="argon",outcome="garbled"}', values: 0+30x90}
      - {series: 'meterwire_exchanges_total{line="gas",device="neon",outcome="silence"}', values: 0+6x90}
      - {series: 'meterwire_broker_connected{broker="main"}', values: 0x90}
      - {series: 'meterwire_broker_faulty{broker="main"}', values: 1x90}
      - {series: 'meterwire_broker_connected{broker="scada"}', values: 1x90}
      - {series: 'meterwire_broker_faulty{broker="scada"}', values: 1x90}
      - {series: 'meterwire_backlog_age_seconds{broker="main"}', values: 0+60x90}
      - {series: meterwire_store_used_bytes, values: 900x90}
      - {series: meterwire_store_limit_bytes, values: 1000x90}
      - {series: meterwire_store_faulty, values: 1x90}
      - {series: meterwire_dropped_records_total, values: 0x75 50x15}
      - {series: 'meterwire_commands_total{origin="broker",status="unknown"}', values: 0x75 1x15}
      - {series: 'meterwire_alarm_active{alarm="high",device="argon",severity="critical"}', values: 0x75 1x15}
      - {series: 'meterwire_alarm_unknown{alarm="low",device="neon",severity="info"}', values: 1x90}
      - {series: meterwire_clock_set, values: 0x90}
      - {series: meterwire_log_dropped_lines_total, values: 0x75 9x15}
    promql_expr_test:
      - expr: count by (alertname, device) (ALERTS{alertstate="firing"})
        eval_time: 80m
        exp_samples:
          - {labels: '{alertname="MeterwireDown"}', value: 1}
          - {labels: '{alertname="MeterwirePortClosed"}', value: 1}
          - {labels: '{alertname="MeterwireDeviceOffline",device="neon"}', value: 1}
          - {labels: '{alertname="MeterwireRepliesLost",device="argon"}', value: 1}
          - {labels: '{alertname="MeterwireLineFull"}', value: 1}
          - {labels: '{alertname="MeterwireBrokerDisconnected"}', value: 1}
          - {labels: '{alertname="MeterwireBrokerFault"}', value: 1}
          - {labels: '{alertname="MeterwireBacklogOld"}', value: 1}
          - {labels: '{alertname="MeterwireStoreFilling"}', value: 1}
          - {labels: '{alertname="MeterwireStoreFault"}', value: 1}
          - {labels: '{alertname="MeterwireRecordsDropped"}', value: 1}
          - {labels: '{alertname="MeterwireCommandNotApplied"}', value: 1}
          - {labels: '{alertname="MeterwireAlarm",device="argon"}', value: 1}
          - {labels: '{alertname="MeterwireAlarmUnknown",device="neon"}', value: 1}
          - {labels: '{alertname="MeterwireClockUnset"}', value: 1}
          - {labels: '{alertname="MeterwireLogLinesDropped"}', value: 1}
