openapi: 3.1.0
info:
  title: meterwire
  version: "1"
  description: The agent's HTTP API. Times named ts are epoch milliseconds. The manual is console.md.
servers:
  - url: http://127.0.0.1:8080
# The token is needed only if one is configured.
security: [{token: []}, {}]

paths:
  /healthz:
    get:
      operationId: health
      summary: Whether the process works
      security: []
      responses:
        "200": {$ref: "#/components/responses/Text"}
  /readyz:
    get:
      operationId: readiness
      summary: Whether the agent is configured and polling
      description: It is 503 while the agent starts or stops. A dead broker or instrument is not unreadiness.
      security: []
      responses:
        "200": {$ref: "#/components/responses/Text"}
        "503": {$ref: "#/components/responses/Text"}
  /metrics:
    get:
      operationId: metrics
      summary: Metrics in Prometheus's text format
      responses:
        "200": {$ref: "#/components/responses/Text"}
        default: {$ref: "#/components/responses/Refusal"}

  /api/status:
    get:
      operationId: status
      summary: The agent's own troubles, and the active alarms
      responses:
        "200":
          description: The agent now
          headers: {Meterwire-Stamp: {$ref: "#/components/headers/Stamp"}}
          content: {application/json: {schema: {$ref: "#/components/schemas/AgentStatus"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/site:
    get:
      operationId: site
      summary: Lines, brokers, the store, and each device's first values
      parameters:
        - {name: find, in: query, description: "Only devices and lines with this text in their id, model or port", schema: {type: string}, example: gas}
        - {name: limit, in: query, description: "At most so many devices and lines, those in trouble first", schema: {type: integer, minimum: 1}, example: 48}
      responses:
        "200":
          description: The site now
          content: {application/json: {schema: {$ref: "#/components/schemas/Site"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/lines/{line}:
    get:
      operationId: line
      summary: A line's load, counts and last frames
      parameters:
        - {name: line, in: path, required: true, schema: {type: string}, example: gas}
        - {name: after, in: query, description: Only frames with a higher number, schema: {type: integer}, example: 1}
      responses:
        "200":
          description: The line now
          content: {application/json: {schema: {$ref: "#/components/schemas/Line"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/audit:
    get:
      operationId: audit
      summary: Commands from every source with their results, newest first
      parameters:
        - {name: device, in: query, schema: {type: string}, example: argon}
        - $ref: "#/components/parameters/FromTs"
        - $ref: "#/components/parameters/ToTs"
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Before"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of the record
          content: {application/json: {schema: {$ref: "#/components/schemas/Audit"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/alarms:
    get:
      operationId: alarms
      summary: Every alarm as it is now, the active and most severe first
      description: To acknowledge one, run the action acknowledge of the device alarms, with its id as the argument alarm.
      responses:
        "200":
          description: The alarms
          content:
            application/json:
              schema:
                type: object
                required: [alarms]
                properties:
                  alarms: {type: array, items: {$ref: "#/components/schemas/Alarm"}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/alarms/changes:
    get:
      operationId: alarmChanges
      summary: The changes of all alarms, newest first
      parameters:
        - $ref: "#/components/parameters/FromTs"
        - $ref: "#/components/parameters/ToTs"
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Before"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of the record, paged like the audit record
          content:
            application/json:
              schema:
                type: object
                required: [newest, records]
                properties:
                  newest: {type: integer}
                  more_before: {type: integer}
                  records: {type: array, items: {$ref: "#/components/schemas/Alarm"}}
        default: {$ref: "#/components/responses/Refusal"}

  /api/devices:
    get:
      operationId: devices
      summary: Every device with its newest reading
      responses:
        "200":
          description: The devices, without their snapshots, earlier values and meta_tag
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Device"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}:
    get:
      operationId: device
      summary: A device's newest reading, settings and diagnostics
      parameters:
        - $ref: "#/components/parameters/Device"
      responses:
        "200":
          description: The device now
          content: {application/json: {schema: {$ref: "#/components/schemas/Device"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/meta:
    get:
      operationId: meta
      summary: A device's points and actions
      parameters:
        - $ref: "#/components/parameters/Device"
      responses:
        "200":
          description: As on the topic meta
          content: {application/json: {schema: {$ref: "#/components/schemas/Meta"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/trend:
    get:
      operationId: trend
      summary: The last 15 minutes of a device's numbers, with a sample for each second at most
      parameters:
        - $ref: "#/components/parameters/Device"
        - {name: after, in: query, description: Only samples with a later ts, schema: {type: integer}, example: 0}
      responses:
        "200":
          description: Columns of one length; null is a fault, a substituted constant or an outage
          content: {application/json: {schema: {$ref: "#/components/schemas/Trend"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/history:
    get:
      operationId: history
      summary: What a device has measured, as summaries or as readings, oldest first
      description: It is streamed, and works for a device that is offline. An answer that breaks off is not whole.
      parameters:
        - $ref: "#/components/parameters/Device"
        - $ref: "#/components/parameters/Points"
        - $ref: "#/components/parameters/Start"
        - $ref: "#/components/parameters/End"
        - $ref: "#/components/parameters/Step"
        - $ref: "#/components/parameters/Zone"
      responses:
        "200":
          description: A step in which nothing was measured has no row
          content: {application/json: {schema: {$ref: "#/components/schemas/History"}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/history.csv:
    get:
      operationId: historyCsv
      summary: The same for a spreadsheet
      parameters:
        - $ref: "#/components/parameters/Device"
        - $ref: "#/components/parameters/Points"
        - $ref: "#/components/parameters/Start"
        - $ref: "#/components/parameters/End"
        - $ref: "#/components/parameters/Step"
        - $ref: "#/components/parameters/Zone"
        - $ref: "#/components/parameters/With"
        - $ref: "#/components/parameters/Dialect"
      responses:
        "200":
          description: UTF-8 with a byte-order mark
          content: {text/csv: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/history.xlsx:
    get:
      operationId: historyXlsx
      summary: The same as a workbook
      parameters:
        - $ref: "#/components/parameters/Device"
        - $ref: "#/components/parameters/Points"
        - $ref: "#/components/parameters/Start"
        - $ref: "#/components/parameters/End"
        - $ref: "#/components/parameters/Step"
        - $ref: "#/components/parameters/Zone"
        - $ref: "#/components/parameters/With"
      responses:
        "200":
          description: Numbers and times are typed cells
          content: {application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/archive:
    get:
      operationId: archive
      summary: The archive records that the agent holds, oldest first
      description: Each period stands once, as it was collected last.
      parameters:
        - $ref: "#/components/parameters/ArchivingDevice"
        - $ref: "#/components/parameters/Kind"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - {name: point, in: query, description: Only this value, schema: {type: string}, example: pipe1_volume_standard}
      responses:
        "200":
          description: As on the topic archive
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/ArchiveRecord"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/archive.csv:
    get:
      operationId: archiveCsv
      summary: The same records for a spreadsheet
      parameters:
        - $ref: "#/components/parameters/ArchivingDevice"
        - $ref: "#/components/parameters/Kind"
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Dialect"
      responses:
        "200":
          description: UTF-8 with a byte-order mark
          content: {text/csv: {schema: {type: string}}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/report:
    get:
      operationId: report
      summary: The report of a month or a day, for a device with an archive or a counter
      description: >-
        Records that the store lacks are read from the instrument, which can take minutes; with the read_token they are
        not. It is 502 if nothing is stored for the period and the instrument cannot be read.
      parameters:
        - $ref: "#/components/parameters/ArchivingDevice"
        - {name: month, in: query, description: "Like 2026-11, for a row a day. Give this or day.", schema: {type: string}}
        - {name: day, in: query, description: For a row an hour, schema: {type: string}, example: "2026-11-05"}
        - {name: format, in: query, schema: {type: string, enum: [xlsx, html, csv], default: xlsx}, example: html}
        - {name: lang, in: query, description: By default the gateway's, schema: {type: string, enum: [en, ru]}, example: ru}
      responses:
        "200":
          description: The report as a file
          headers:
            Meterwire-Complete: {description: False if the report says that it is incomplete, schema: {type: boolean}}
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet: {schema: {type: string, format: binary}}
            text/html: {schema: {type: string}}
            text/csv: {schema: {type: string}}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/report/progress:
    get:
      operationId: reportProgress
      summary: How far the reading of the instrument for a report has come
      parameters:
        - $ref: "#/components/parameters/ArchivingDevice"
      responses:
        "200":
          description: The progress now
          content:
            application/json:
              schema:
                type: object
                required: [running]
                properties:
                  running: {type: boolean}
                  share: {type: number, minimum: 0, maximum: 1}
                  text: {type: string}
        default: {$ref: "#/components/responses/Refusal"}
  /api/devices/{device}/command:
    post:
      operationId: command
      summary: Set points or run an action, and wait for the result
      description: Closing the connection does not cancel the command. Give it an id to make a retry safe.
      parameters:
        - $ref: "#/components/parameters/Device"
        - name: Meterwire-Stamp
          in: header
          description: >-
            From the newest answer that the client has had. The command then expires 10 s after that answer, and is
            superseded if a close for the device has arrived since. A close is always tried.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Command"}
            example: {id: c1, set: {setpoint: 42.5}}
      responses:
        "200":
          description: Applied, or acknowledged by a register that cannot be read back
          content: {application/json: {schema: {$ref: "#/components/schemas/Result"}}}
        default:
          description: |
            Any other result, or a refusal to take the request (401, 403).
            400: malformed, unknown_point, out_of_range. 403: not_writable. 404: unknown_device. 413: too_large.
            429: busy. 409: superseded, or rejected for another reason. 502: failed. 504: unknown.
          content:
            application/json:
              schema:
                oneOf: [{$ref: "#/components/schemas/Result"}, {$ref: "#/components/schemas/Refusal"}]

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: "The token, or for GET the read_token"}

  headers:
    Stamp: {description: "An opaque reading of the agent's monotonic clock, in every answer of the API", schema: {type: string}}

  parameters:
    Device: {name: device, in: path, required: true, schema: {type: string}, example: argon}
    ArchivingDevice: {name: device, in: path, required: true, schema: {type: string}, example: inlet}
    FromTs: {name: from, in: query, description: Only records with this ts or a later one, schema: {type: integer}, example: 0}
    ToTs: {name: to, in: query, description: Only records with this ts or an earlier one, schema: {type: integer}, example: 4102444800000}
    After: {name: after, in: query, description: Only records with a higher number, schema: {type: integer}, example: 0}
    Before: {name: before, in: query, description: Only records with a lower number, schema: {type: integer}, example: 100}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 200, default: 50}, example: 10}
    Dialect:
      name: dialect
      in: query
      description: With semicolon, numbers have a decimal comma
      schema: {type: string, enum: [comma, semicolon], default: comma}
      example: semicolon
    Points: {name: points, in: query, description: "Names, with commas between; by default all", schema: {type: string}, example: "flow,gate"}
    With: {name: with, in: query, description: "Points of other devices, as device/point with commas between", schema: {type: string}, example: inlet/pipe1_temperature}
    Start:
      name: from
      in: query
      description: Epoch milliseconds, a date, or a date and time; by default a day before to
      schema: {type: string}
      example: "2020-01-01"
    End: {name: to, in: query, description: In the same forms; by default the newest reading, schema: {type: string}, example: "2099-12-31T12:00:00Z"}
    Step:
      name: step
      in: query
      description: Any duration, or raw for the readings; a file is raw by default, and JSON is by 1m for up to two days and by 1h for more
      schema: {type: string}
      example: 1h
    Zone: {name: tz, in: query, description: "The time zone of dates, of whole-day steps and of a file's times; by default the gateway's", schema: {type: string}, example: Europe/Moscow}
    Kind: {name: kind, in: query, schema: {type: string, enum: [hourly, daily, totals], default: hourly}, example: hourly}
    From: {name: from, in: query, description: "The first day, on the instrument's clock", schema: {type: string}, example: "2020-01-01"}
    To: {name: to, in: query, description: "The last day, included", schema: {type: string}, example: "31.12.2099"}

  responses:
    Text:
      description: Plain text
      content: {text/plain: {schema: {type: string}}}
    Refusal:
      description: "400: a wrong parameter. 401: the token. 403: another site, or the read_token. 404: no such thing. 429: past a limit. 503: the store cannot be read."
      content: {application/json: {schema: {$ref: "#/components/schemas/Refusal"}}}

  schemas:
    Refusal:
      type: object
      required: [error]
      properties:
        error: {type: string}
    Value: {type: [number, string, boolean, "null"], description: Null if it is not a measurement}
    Values: {type: object, additionalProperties: {$ref: "#/components/schemas/Value"}}
    Quality: {type: string, enum: [good, substituted, not_measuring, sensor_fault, device_fault, invalid]}
    Qualities: {type: object, description: Of the values that are not good, additionalProperties: {$ref: "#/components/schemas/Quality"}}
    Fault: {type: [string, "null"], description: "What is wrong, if anything is"}
    DeviceState: {type: string, enum: [starting, online, offline]}
    Status: {type: string, enum: [applied, acknowledged, rejected, superseded, failed, unknown]}
    Reason:
      type: string
      enum: [malformed, unknown_device, unknown_point, not_writable, out_of_range, retained, expired, offline,
             external_override, precondition, busy, too_large, refused, not_applied, timeout, interrupted]

    AgentStatus:
      type: object
      required: [agent, ts, clock_set, store_fault, log_lines_dropped, read_only, alarms, active_alarms]
      properties:
        agent: {type: string}
        ts: {type: integer}
        clock_set: {type: boolean, description: False while the gateway's clock is before this release was built}
        store_fault: {$ref: "#/components/schemas/Fault"}
        log_lines_dropped: {type: integer, description: "Since the start, because nothing read them"}
        read_only: {type: boolean, description: Whether the request came with the read_token}
        simulated_until: {type: integer, description: "In the demo, history before this time is made up"}
        alarms: {type: integer, description: How many are configured}
        active_alarms: {type: array, description: The most severe first, items: {$ref: "#/components/schemas/Alarm"}}
    Alarm:
      type: object
      required: [id, state, severity, device, point, message, cause, value, unacknowledged, ts]
      properties:
        number: {type: integer, description: Only in the record of changes}
        id: {type: string}
        state: {type: string, enum: [active, clear, unknown]}
        severity: {type: string, enum: [info, warning, critical]}
        device: {type: string}
        point: {type: [string, "null"], description: Null if it watches whether the device is offline}
        message: {type: string, description: As it was configured}
        cause: {type: string}
        value: {$ref: "#/components/schemas/Value"}
        unacknowledged: {type: boolean, description: "Whether it is latched, and waits to be acknowledged"}
        ts: {type: integer, description: When it last changed}
    Site:
      type: object
      required: [agent, ts, counts, lines, brokers, devices]
      properties:
        agent: {type: string}
        ts: {type: integer}
        counts:
          type: object
          properties:
            devices: {type: integer, description: On the whole site}
            online: {type: integer}
            missing: {type: array, description: The first ten that are not online, items: {type: string}}
            devices_found: {type: integer, description: "Those that match find, before limit"}
            lines_found: {type: integer}
        lines: {type: array, description: Without their devices and frames, items: {$ref: "#/components/schemas/Line"}}
        brokers:
          type: array
          items:
            type: object
            required: [broker, connected, fault, backlog]
            properties:
              broker: {type: string}
              connected: {type: boolean}
              fault: {$ref: "#/components/schemas/Fault"}
              backlog: {type: integer, description: Records that it has yet to acknowledge}
              oldest_ts: {type: integer, description: Of the oldest such reading}
        devices:
          type: array
          items:
            type: object
            required: [device, line, model, state, reason, headline, faults]
            properties:
              device: {type: string}
              line: {type: string}
              model: {type: string}
              state: {$ref: "#/components/schemas/DeviceState"}
              reason: {$ref: "#/components/schemas/Fault"}
              faults: {type: integer, description: How many values of its newest reading have a fault}
              headline:
                type: array
                description: From its newest reading, however old
                items:
                  type: object
                  required: [point, unit, quality, value]
                  properties:
                    point: {type: string}
                    unit: {type: string}
                    ts: {type: integer, description: Only for a value from an earlier reading}
                    quality: {$ref: "#/components/schemas/Quality"}
                    value: {$ref: "#/components/schemas/Value"}
        store:
          type: object
          required: [bytes, limit, dropped, fault]
          properties:
            bytes: {type: integer}
            limit: {type: integer}
            dropped: {type: integer}
            fault: {$ref: "#/components/schemas/Fault"}
    Line:
      type: object
      required: [line, port, state, fault, load, exchanges, failures]
      properties:
        line: {type: string}
        port: {type: string}
        state: {type: string, enum: [open, closed, stopped]}
        fault: {$ref: "#/components/schemas/Fault"}
        load: {type: number, minimum: 0, maximum: 1, description: Over the last ten seconds}
        exchanges: {type: integer}
        failures: {type: integer, description: Exchanges without a valid reply}
        devices:
          type: array
          description: Each device's exchanges, by outcome
          items:
            type: object
            properties:
              device: {type: string}
              ok: {type: integer}
              refused: {type: integer}
              silence: {type: integer}
              garbled: {type: integer}
              port_closed: {type: integer}
        frames: {type: array, items: {$ref: "#/components/schemas/Frame"}}
        failed_frames: {type: array, description: The last that did not end as ok, items: {$ref: "#/components/schemas/Frame"}}
    Frame:
      type: object
      properties:
        number: {type: integer}
        ts: {type: integer}
        device: {type: string}
        meaning: {type: string}
        sent: {type: string, description: "In hex, with any password masked"}
        heard: {type: string, description: "In hex, echo and noise included"}
        outcome: {type: string, enum: [ok, refused, silence, garbled, port_closed]}
        detail: {type: string}
        reply_ms: {type: number}

    Device:
      type: object
      required: [device, line, model, state, reason]
      properties:
        device: {type: string}
        line: {type: string}
        model: {type: string}
        state: {$ref: "#/components/schemas/DeviceState"}
        reason: {$ref: "#/components/schemas/Fault"}
        meta_tag: {type: string, description: Changes when its meta does}
        reading: {$ref: "#/components/schemas/Reading"}
        earlier:
          type: array
          description: The last values of points that have a slower poll of their own, and that the newest reading lacks
          items: {$ref: "#/components/schemas/TimedValue"}
        settings: {$ref: "#/components/schemas/Reading"}
        diagnostics: {$ref: "#/components/schemas/Reading"}
        archive_progress: {$ref: "#/components/schemas/Reading"}
    Reading:
      type: object
      description: The newest, however old; check ts and the device's state. A snapshot has no seq.
      required: [device, ts, values]
      properties:
        device: {type: string}
        seq: {type: integer}
        ts: {type: integer}
        values: {$ref: "#/components/schemas/Values"}
        quality: {$ref: "#/components/schemas/Qualities"}
    Meta:
      type: object
      required: [model, line, identity, points, actions]
      properties:
        model: {type: string}
        line: {type: string}
        identity: {$ref: "#/components/schemas/Values"}
        points: {$ref: "#/components/schemas/Points"}
        archive_points: {$ref: "#/components/schemas/Points"}
        actions:
          type: object
          additionalProperties:
            type: object
            properties:
              description: {type: string}
              allowed: {type: boolean}
              confirm: {type: boolean, description: Whether a person should confirm it first}
              args: {$ref: "#/components/schemas/Points"}
    Points:
      type: object
      additionalProperties:
        type: object
        required: [type, description]
        properties:
          type: {type: string, enum: [number, integer, boolean, enum, string]}
          unit: {type: string}
          min: {type: number}
          max: {type: number}
          choices: {type: array, items: {type: string}}
          counter: {type: boolean, description: Whether it is a running total}
          rollover: {type: number, description: What a counter has counted when it returns to zero}
          safe: {type: string, description: The choice that stops the process}
          description: {type: string}
          role: {type: string, enum: [reading, setting, diagnostic, archive]}
          writable: {type: boolean}
          required: {type: boolean, description: For an action's argument}
    History:
      type: object
      required: [rows]
      properties:
        rows:
          type: array
          description: Summaries; with the step raw, readings
          items:
            anyOf:
              - $ref: "#/components/schemas/Reading"
              - type: object
                required: [ts, values]
                properties:
                  ts: {type: integer, description: When the step begins}
                  values: {type: object, additionalProperties: {$ref: "#/components/schemas/Summary"}}
        changes:
          type: array
          description: With summaries, each state such as gate as it stood at the start, and then its changes
          items: {$ref: "#/components/schemas/TimedValue"}
    Summary:
      type: object
      description: Of the measured numbers in a step; faults and substituted constants are left out
      required: [min, mean, max, last, count]
      properties:
        min: {type: number}
        mean: {type: number}
        max: {type: number}
        last: {type: number}
        count: {type: integer}
    TimedValue:
      type: object
      required: [point, ts, quality, value]
      properties:
        point: {type: string}
        ts: {type: integer}
        quality: {$ref: "#/components/schemas/Quality"}
        value: {$ref: "#/components/schemas/Value"}
    Trend:
      type: object
      required: [ts, values]
      properties:
        ts: {type: array, items: {type: integer}}
        values: {type: object, additionalProperties: {type: array, items: {type: [number, "null"]}}}
    ArchiveRecord:
      type: object
      required: [device, kind, period, ts, values]
      properties:
        device: {type: string}
        kind: {type: string}
        period: {type: string, description: On the instrument's clock, examples: ["2026-12-20T14:00"]}
        ts: {type: integer}
        values: {$ref: "#/components/schemas/Values"}
        quality: {$ref: "#/components/schemas/Qualities"}

    Command:
      type: object
      description: Either set, or action with its args. Up to 16 KB.
      properties:
        id: {type: string, maxLength: 128, description: The same id and body within ten minutes is not run again}
        set: {$ref: "#/components/schemas/Values"}
        action: {type: string}
        args: {$ref: "#/components/schemas/Values"}
        expires: {type: integer, description: By default five seconds from now}
    Result:
      type: object
      required: [status, message, values, ts]
      properties:
        id: {type: string}
        status: {$ref: "#/components/schemas/Status"}
        reason: {$ref: "#/components/schemas/Reason"}
        message: {type: string}
        values: {$ref: "#/components/schemas/Values", description: As the instrument read them back}
        quality: {$ref: "#/components/schemas/Qualities"}
        ts: {type: integer}
    Audit:
      type: object
      required: [newest, records]
      properties:
        newest: {type: integer, description: Give it as after to follow the record}
        more_before: {type: integer, description: Give it as before for the next page; absent at the end}
        records:
          type: array
          items:
            type: object
            required: [number, device, origin, from, before, status, message, values, ts]
            properties:
              number: {type: integer}
              device: {type: string}
              origin: {type: string, enum: [broker, console, command_line, failsafe, alarm, mixer, recovery]}
              from: {type: string, description: "The broker's id, or the client's address"}
              id: {type: string}
              set: {$ref: "#/components/schemas/Values"}
              action: {type: string}
              args: {$ref: "#/components/schemas/Values"}
              before: {$ref: "#/components/schemas/Values"}
              status: {$ref: "#/components/schemas/Status"}
              reason: {$ref: "#/components/schemas/Reason"}
              message: {type: string}
              values: {$ref: "#/components/schemas/Values"}
              quality: {$ref: "#/components/schemas/Qualities"}
              ts: {type: integer}
