package dev.meterwire.line.link;

import dev.meterwire.protocol.Bytes;
import java.io.ByteArrayOutputStream;

/** As much of Telnet (RFC 854) as RFC 2217 needs: it separates the wire's bytes from the commands among them. No I/O. */
final class Telnet {
    static final int WILL = 251;
    static final int WONT = 252;
    static final int DO = 253;
    static final int DONT = 254;

    private static final int IAC = 255;
    private static final int SUBNEGOTIATION = 250;
    private static final int SUBNEGOTIATION_END = 240;
    /** The rest of a longer one is dropped. Those that matter have six bytes. */
    private static final int LONGEST_SUBNEGOTIATION = 64;

    interface Commands {
        /** @param verb {@link #WILL}, {@link #WONT}, {@link #DO} or {@link #DONT} */
        void negotiation(int verb, int option);

        /** @param bytes the option, and then its parameters */
        void subnegotiation(byte[] bytes);
    }

    private final Commands commands;
    private final ByteArrayOutputStream parameters = new ByteArrayOutputStream();
    private boolean afterIac;
    private boolean inSubnegotiation;
    /** The verb whose option comes next; 0 if there is none. */
    private int verb;

    Telnet(Commands commands) {
        this.commands = commands;
    }

    /** The wire's bytes as they are sent: FFh is doubled. */
    static byte[] escape(byte[] data) {
        ByteArrayOutputStream escaped = new ByteArrayOutputStream();
        for (byte next : data) {
            escaped.write(next);
            if ((next & 0xFF) == IAC) {
                escaped.write(IAC);
            }
        }
        return escaped.toByteArray();
    }

    static byte[] negotiation(int verb, int option) {
        return new byte[] {(byte) IAC, (byte) verb, (byte) option};
    }

    static byte[] subnegotiation(byte[] bytes) {
        byte[] start = {(byte) IAC, (byte) SUBNEGOTIATION};
        return Bytes.join(Bytes.join(start, escape(bytes)), new byte[] {(byte) IAC, (byte) SUBNEGOTIATION_END});
    }

    /** Takes bytes in whatever pieces they come, passes the commands on, and returns the wire's bytes. */
    byte[] feed(byte[] bytes) {
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        for (byte next : bytes) {
            int code = next & 0xFF;
            if (verb != 0) {
                commands.negotiation(verb, code);
                verb = 0;
            } else if (afterIac && code != IAC) {
                afterIac = false;
                command(code);
            } else if (code == IAC && !afterIac) {
                afterIac = true;
            } else {
                afterIac = false;
                if (!inSubnegotiation) {
                    data.write(code);
                } else if (parameters.size() < LONGEST_SUBNEGOTIATION) {
                    parameters.write(code);
                }
            }
        }
        return data.toByteArray();
    }

    private void command(int code) {
        if (code == SUBNEGOTIATION_END && inSubnegotiation) {
            commands.subnegotiation(parameters.toByteArray());
        }
        parameters.reset();
        inSubnegotiation = code == SUBNEGOTIATION;
        verb = code >= WILL ? code : 0;
    }
}
