package dev.meterwire.control;

import dev.meterwire.event.Command;
import dev.meterwire.event.Result;
import java.io.IOException;

/** One device's events coming in, and commands going out. It starts with the device's description. */
interface DeviceSession extends AutoCloseable {
    /** Holds the device's events, the results of commands, and its exchanges if they were asked for. */
    EventQueue events();

    /** Its result will be among the events. */
    void send(Command command) throws IOException;

    /** Ends the command that runs. The agent ends only one that runs for a time, such as a ramp. */
    void interrupt() throws IOException;

    /** Takes note of a command's result. */
    default void completed(Result result) {}

    @Override
    void close();
}
