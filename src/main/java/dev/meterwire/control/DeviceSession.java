package dev.meterwire.control;

import dev.meterwire.event.Command;
import java.io.IOException;

/** One device's events coming in, and commands going out. It starts with the device's description. */
interface DeviceSession extends AutoCloseable {
    /** Holds the device's events, the results of commands, and its exchanges if they were asked for. */
    EventQueue mailbox();

    /** Its result will be among the events. */
    void send(Command command) throws IOException;

    /** Ends the commands that run, if that can be done from here. Says whether their results will now follow. */
    boolean interrupt();

    @Override
    void close();
}
