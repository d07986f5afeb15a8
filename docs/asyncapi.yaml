asyncapi: 3.0.0
info:
  title: meterwire, format json
  version: 0.1.0
  description: |
    The MQTT topics of one agent. Everything is QoS 1. `meterwire` is the default of the broker's `prefix`.

    The schemas are JSON Schema, draft 7, and list every key of this version. A later version may add keys, so a
    consumer should ignore those it does not know. When a device is removed from a running agent, each of its retained
    topics gets an empty payload, which deletes it. For a broker with `retain: false`, nothing is retained, and those
    topics are published again now and then. Home Assistant's discovery messages follow its own schemas.
defaultContentType: application/json

servers:
  embedded:
    host: 127.0.0.1:1883
    protocol: mqtt
    description: The broker that the agent runs when none is configured.

channels:
  agentStatus:
    address: meterwire/{agent}/status
    description: Whether the agent is connected. While it is `offline`, its devices' retained topics are out of date.
    parameters: &ofAgent
      agent: {$ref: '#/components/parameters/agent'}
    messages:
      agentStatus: {payload: {$ref: '#/components/schemas/agentStatus'}}
  store:
    address: meterwire/{agent}/store
    description: What the agent's store has lost, and whether it works.
    parameters: *ofAgent
    messages:
      store: {payload: {$ref: '#/components/schemas/store'}}
  status:
    address: meterwire/{agent}/{device}/status
    description: Whether the device answers. Three missed polls make it offline.
    parameters: &ofDevice
      agent: {$ref: '#/components/parameters/agent'}
      device: {$ref: '#/components/parameters/device'}
    messages:
      status: {payload: {$ref: '#/components/schemas/deviceStatus'}}
  meta:
    address: meterwire/{agent}/{device}/meta
    description: The device's points and actions; enough for a dashboard to build itself.
    parameters: *ofDevice
    messages:
      meta: {payload: {$ref: '#/components/schemas/meta'}}
  state:
    address: meterwire/{agent}/{device}/state
    description: The newest reading, for dashboards. It never waits behind a backlog, and may skip readings.
    parameters: *ofDevice
    messages:
      state: {payload: {$ref: '#/components/schemas/reading'}}
  telemetry:
    address: meterwire/{agent}/{device}/telemetry
    description: Every reading, for historians. In order and at least once, across outages and restarts.
    parameters: *ofDevice
    messages:
      telemetry: {payload: {$ref: '#/components/schemas/reading'}}
  archive:
    address: meterwire/{agent}/{device}/archive
    description: One record of the instrument's own archive, at least once.
    parameters: *ofDevice
    messages:
      archive: {payload: {$ref: '#/components/schemas/archiveRecord'}}
  archiveProgress:
    address: meterwire/{agent}/{device}/archive_progress
    description: How far the collection of archives has come.
    parameters: *ofDevice
    messages:
      archiveProgress: {payload: {$ref: '#/components/schemas/snapshot'}}
  settings:
    address: meterwire/{agent}/{device}/settings
    description: The points with the role `setting`, as last read.
    parameters: *ofDevice
    messages:
      settings: {payload: {$ref: '#/components/schemas/snapshot'}}
  diagnostics:
    address: meterwire/{agent}/{device}/diagnostics
    description: The points with the role `diagnostic`, as last read.
    parameters: *ofDevice
    messages:
      diagnostics: {payload: {$ref: '#/components/schemas/snapshot'}}
  result:
    address: meterwire/{agent}/{device}/result
    description: One for each message on `set/{point}` or `command`.
    parameters: *ofDevice
    messages:
      result: {payload: {$ref: '#/components/schemas/result'}}
  set:
    address: meterwire/{agent}/{device}/set/{point}
    description: A bare value for one point, as a slider or a person sends it.
    parameters:
      agent: {$ref: '#/components/parameters/agent'}
      device: {$ref: '#/components/parameters/device'}
      point: {description: A point that `meta` calls writable.}
    messages:
      set:
        contentType: text/plain
        payload: {$ref: '#/components/schemas/plain'}
        examples: [{payload: 42.5}, {payload: closed}]
  command:
    address: meterwire/{agent}/{device}/command
    description: Several values, checked together before any is written; or an action. At most 16 KiB.
    parameters: *ofDevice
    messages:
      command:
        payload: {$ref: '#/components/schemas/command'}
        examples:
          - payload: {id: c1, set: {setpoint: 42.5, gate: regulate}}
          - payload: {id: c2, action: ramp, args: {to: 45, rate: 10}}
  response:
    address: null
    description: |
      With `protocol: 5`, the result also goes to the command's response topic, with its correlation data. That copy is
      not stored.
    messages:
      response: {payload: {$ref: '#/components/schemas/result'}}
  heartbeat:
    address: meterwire/{agent}/heartbeat
    description: 'Any message that is not retained holds off every failsafe with `watch: heartbeat`.'
    parameters: *ofAgent
    messages:
      heartbeat: &anything {contentType: application/octet-stream, payload: {}}
  deviceHeartbeat:
    address: meterwire/{agent}/{device}/heartbeat
    description: The same, for one device.
    parameters: *ofDevice
    messages:
      deviceHeartbeat: *anything
  alarm:
    address: meterwire/{agent}/alarms/{alarm}
    description: Every change of an alarm, in order and at least once. The newest is retained.
    parameters: &ofAlarm
      agent: {$ref: '#/components/parameters/agent'}
      alarm: {description: The alarm's id.}
    messages:
      alarm: {payload: {$ref: '#/components/schemas/alarm'}}
  acknowledge:
    address: meterwire/{agent}/alarms/{alarm}/acknowledge
    description: |
      Any message that is not retained acknowledges the alarm, as the action `acknowledge` of the device `alarms` does.
      If it is a JSON object, its `id` and `expires` count. The result is on `alarms/result`.
    parameters: *ofAlarm
    messages:
      acknowledge: *anything
  ack:
    address: meterwire/{agent}/alarms/{alarm}/ack
    description: The same, for short.
    parameters: *ofAlarm
    messages:
      ack: *anything

operations:
  sendAgentStatus: {action: send, channel: {$ref: '#/channels/agentStatus'}, bindings: &retained {mqtt: {qos: 1, retain: true}}}
  sendStore: {action: send, channel: {$ref: '#/channels/store'}, bindings: *retained}
  sendStatus: {action: send, channel: {$ref: '#/channels/status'}, bindings: *retained}
  sendMeta: {action: send, channel: {$ref: '#/channels/meta'}, bindings: *retained}
  sendState: {action: send, channel: {$ref: '#/channels/state'}, bindings: *retained}
  sendArchiveProgress: {action: send, channel: {$ref: '#/channels/archiveProgress'}, bindings: *retained}
  sendSettings: {action: send, channel: {$ref: '#/channels/settings'}, bindings: *retained}
  sendDiagnostics: {action: send, channel: {$ref: '#/channels/diagnostics'}, bindings: *retained}
  sendTelemetry: {action: send, channel: {$ref: '#/channels/telemetry'}, bindings: &once {mqtt: {qos: 1, retain: false}}}
  sendArchive: {action: send, channel: {$ref: '#/channels/archive'}, bindings: *once}
  sendResult: {action: send, channel: {$ref: '#/channels/result'}, bindings: *once}
  receiveSet: {action: receive, channel: {$ref: '#/channels/set'}, bindings: *once, reply: {channel: {$ref: '#/channels/result'}}}
  receiveCommand: {action: receive, channel: {$ref: '#/channels/command'}, bindings: *once, reply: {channel: {$ref: '#/channels/result'}}}
  sendResponse: {action: send, channel: {$ref: '#/channels/response'}, bindings: *once}
  sendAlarm: {action: send, channel: {$ref: '#/channels/alarm'}, bindings: *retained}
  receiveHeartbeat: {action: receive, channel: {$ref: '#/channels/heartbeat'}, bindings: *once}
  receiveDeviceHeartbeat: {action: receive, channel: {$ref: '#/channels/deviceHeartbeat'}, bindings: *once}
  receiveAcknowledge: {action: receive, channel: {$ref: '#/channels/acknowledge'}, bindings: *once, reply: {channel: {$ref: '#/channels/result'}}}
  receiveAck: {action: receive, channel: {$ref: '#/channels/ack'}, bindings: *once, reply: {channel: {$ref: '#/channels/result'}}}

components:
  parameters:
    agent: {description: The agent's id.}
    device: {description: The device's id.}

  schemas:
    ts:
      description: Epoch milliseconds.
      type: integer
    plain:
      type: [number, string, boolean]
    values:
      description: By point. What is not a measurement is null, with its cause in `quality`.
      type: object
      additionalProperties: {type: [number, string, boolean, 'null']}
    quality:
      description: By point; absent when all is well. A `substituted` value is a constant that stands in for a sensor.
      type: object
      minProperties: 1
      additionalProperties: {enum: [substituted, not_measuring, sensor_fault, device_fault, invalid]}

    agentStatus:
      type: object
      required: [state]
      additionalProperties: false
      properties:
        state: {enum: [online, offline]}
    store:
      type: object
      required: [dropped, fault, ts]
      additionalProperties: false
      properties:
        dropped: {type: integer, minimum: 0, description: "Records given up before they were delivered, for lack of room or because a broker takes no message that large."}
        fault: {type: [string, 'null'], description: Why the store cannot be written.}
        ts: {$ref: '#/components/schemas/ts'}
    deviceStatus:
      type: object
      required: [state, reason, ts]
      additionalProperties: false
      properties:
        state: {enum: [online, offline]}
        reason: {type: [string, 'null'], description: 'Why it is offline, for a person.'}
        ts: {$ref: '#/components/schemas/ts'}
    reading:
      type: object
      required: [device, seq, ts, values]
      additionalProperties: false
      properties:
        device: {type: string}
        seq:
          description: Rises by one on `telemetry`, so a gap is a loss. With `ts` it names a reading, so a repeat can be dropped.
          type: integer
          minimum: 0
        ts: {$ref: '#/components/schemas/ts'}
        values: {$ref: '#/components/schemas/values'}
        quality: {$ref: '#/components/schemas/quality'}
    archiveRecord:
      type: object
      required: [device, kind, period, ts, values]
      additionalProperties: false
      properties:
        device: {type: string}
        kind: {enum: [hourly, daily, totals]}
        period:
          description: The record's date on the instrument's clock. `ts` is that moment in the device's `time_zone`.
          type: string
          pattern: '^\d{4}-\d\d-\d\dT\d\d:\d\d$'
        ts: {$ref: '#/components/schemas/ts'}
        values: {$ref: '#/components/schemas/values'}
        quality: {$ref: '#/components/schemas/quality'}
    snapshot:
      type: object
      required: [device, ts, values]
      additionalProperties: false
      properties:
        device: {type: string}
        ts: {$ref: '#/components/schemas/ts'}
        values: {$ref: '#/components/schemas/values'}
        quality: {$ref: '#/components/schemas/quality'}
    alarm:
      type: object
      required: [state, id, severity, device, point, message, cause, value, unacknowledged, ts]
      additionalProperties: false
      properties:
        state: {enum: [active, clear, unknown]}
        id: {type: string}
        severity: {enum: [info, warning, critical]}
        device: {type: string, description: The device that it watches.}
        point: {type: [string, 'null'], description: Null if it watches whether the device is offline.}
        message: {type: string, description: As it was configured.}
        cause: {type: string, description: 'Why it is in this state, for a person.'}
        value: {type: [number, string, boolean, 'null'], description: The point's value when the state changed.}
        unacknowledged: {type: boolean, description: Whether it is latched and waits for someone to acknowledge it.}
        ts: {$ref: '#/components/schemas/ts'}

    meta:
      description: For a broker that does not take it whole, the descriptions are left out, and then points.
      type: object
      required: [model, line, identity, points, actions]
      additionalProperties: false
      properties:
        model: {type: string}
        line: {type: string}
        abridged: {const: true, description: Points were left out.}
        identity: {$ref: '#/components/schemas/values'}
        points: {$ref: '#/components/schemas/points'}
        archive_points: {$ref: '#/components/schemas/points'}
        actions:
          type: object
          additionalProperties: {$ref: '#/components/schemas/action'}
    points:
      type: object
      additionalProperties:
        allOf: [{$ref: '#/components/schemas/declaration'}, {required: [role, writable]}]
    action:
      type: object
      required: [allowed, confirm, args]
      additionalProperties: false
      properties:
        description: {type: string}
        allowed: {type: boolean}
        confirm: {type: boolean, description: Whether a person should be asked first.}
        args:
          type: object
          additionalProperties:
            allOf: [{$ref: '#/components/schemas/declaration'}, {required: [required]}]
    declaration:
      description: A point, or an action's argument.
      type: object
      required: [type]
      additionalProperties: false
      properties:
        type: {enum: [number, integer, boolean, enum, string]}
        unit: {type: string}
        min: {type: number}
        max: {type: number}
        choices: {type: array, items: {type: string}}
        safe: {type: string, description: The choice that makes the process safe. A command for it is always tried.}
        counter: {const: true, description: 'It is a running total, whose differences are consumption.'}
        rollover: {type: number, description: 'What a counter has counted when it starts again from zero, if that is known.'}
        description: {type: string}
        role: {enum: [reading, setting, diagnostic, archive], description: Where a point is published.}
        writable: {type: boolean}
        required: {type: boolean, description: Whether an argument must be given.}

    command:
      type: object
      additionalProperties: false
      oneOf: [{required: [set]}, {required: [action]}]
      dependencies: {args: [action]}
      properties:
        id:
          description: Comes back in the result. The same id and body within 10 minutes gets the first result again.
          type: string
          maxLength: 128
        set: {type: object, minProperties: 1, additionalProperties: {$ref: '#/components/schemas/plain'}}
        action: {type: string}
        args: {type: object, additionalProperties: {$ref: '#/components/schemas/plain'}}
        expires:
          description: Epoch milliseconds. Without it, a command expires after 5 s, or when its MQTT 5 message expiry ends.
          type: integer
    result:
      type: object
      required: [status, message, values, ts]
      additionalProperties: false
      properties:
        id: {type: string}
        status:
          description: |
            - `applied`: written, and read back equal.
            - `rejected`: nothing was written, and nothing will be.
            - `superseded`: a newer command took its place.
            - `failed`: the instrument refused, or reads back something else.
            - `unknown`: sent, but the instrument could not be asked afterwards.
            - `acknowledged`: written and acknowledged, to a register that cannot be read back.
          enum: [applied, rejected, superseded, failed, unknown, acknowledged]
        reason:
          enum: [malformed, unknown_device, unknown_point, not_writable, out_of_range, retained, expired, offline,
                 external_override, precondition, busy, too_large, refused, not_applied, timeout, interrupted]
        message: {type: string, description: For a person.}
        values: {$ref: '#/components/schemas/values'}
        quality: {$ref: '#/components/schemas/quality'}
        ts: {$ref: '#/components/schemas/ts'}
