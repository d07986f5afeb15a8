# A profile for `model: modbus`, for an imaginary temperature controller. Copy it, and put in the registers from your
# instrument's manual. Every key is explained in docs/instruments/modbus.md.
#
#   - id: oven
#     model: modbus
#     address: 7
#     profile: profiles/temperature-controller.yaml
#     writable: [setpoint, mode]

name: Temperature controller
byte_order: ABCD            # or CDAB, BADC, DCBA

# Addresses are those on the wire, from 0: what a manual calls 40011 is `holding: 10`.
points:
  temperature:
    input: 0
    type: int16
    scale: 0.1
    unit: °C
    sentinels: {sensor_fault: [0x7FFF, 0x8000]}     # an open sensor and a shorted one
  output:
    input: 1
    scale: 0.1
    unit: "%"
    max: 100                # anything above is published as null
  energy:
    input: 2
    type: uint32
    scale: 0.01
    unit: kWh
    counter: true           # `meterwire report` gives its use by the day
  overheated: {input: 4, bit: 0}
  phase:
    input: 4
    bits: 4-5
    choices: {idle: 0, heating: 1, holding: 2, cooling: 3}

  # `writable` here says what the instrument can be told. The device's own `writable` says what it may be.
  setpoint:
    holding: 10
    type: float32
    unit: °C
    min: 0
    max: 400
    writable: true
  mode:
    holding: 12
    choices: {"off": 0, manual: 1, automatic: 2}
    writable: true
  keys_locked:
    holding: 13
    bit: 3
    description: The front panel takes no input
    writable: true

  fan: {coil: 0, writable: true}
  door_open: {discrete: 0}
