"""A pymodbus server with the registers of three of our models and of the example profile: PORT rtu|ascii|tcp."""
import asyncio
import struct
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusAsciiFramer, ModbusRtuFramer


def floats(*numbers):
    return list(struct.unpack(f">{2 * len(numbers)}H", struct.pack(f">{len(numbers)}f", *numbers)))


def unit(**tables):
    blocks = {name: ModbusSequentialDataBlock(first, values) for name, (first, values) in tables.items()}
    return ModbusSlaveContext(zero_mode=True, **blocks)


UNITS = {
    1: unit(hr=(0, [1, 77, 0x0B, 0x02, 0, 0xFFDB, 2])),
    2: unit(hr=(1, [2] + floats(61.3, 58.75, 0.412, -100))),
    3: unit(hr=(0, [0] * 0x16B + floats(7.63) + [0] * 26)),
    7: unit(
        ir=(0, [0xFF83, 455, 1, 0xE240, 0x21]),
        hr=(10, floats(180.5) + [2, 0x0F0]),
        co=(0, [False]),
        di=(0, [True]),
    ),
}


async def serve(port, framing):
    if framing == "tcp":
        await ModbusTcpServer(ModbusServerContext(UNITS, single=False), address=("127.0.0.1", int(port))).serve_forever()
    framer = ModbusAsciiFramer if framing == "ascii" else ModbusRtuFramer
    server = ModbusSerialServer(ModbusServerContext(UNITS, single=False), framer, port=port, baudrate=9600)
    await server.start()
    print("serving", flush=True)
    await server.serve_forever()


asyncio.run(serve(*sys.argv[1:]))
