package dev.meterwire.control;

import dev.meterwire.event.Command;
import dev.meterwire.event.Order;
import dev.meterwire.event.Origin;

/** A command as it crosses the socket. Whatever comes this way is from the command line. */
final class CommandCodec {
    /** Room for every setting of any instrument, many times over. */
    static final int MAX_BYTES = 256 * 1024;

    private CommandCodec() {}

    /** @param command one that writes, or runs an action */
    static Encoder write(Encoder out, Command command) {
        out.whole(command.ticket()).text(command.device());
        if (command.order() instanceof Order.Run run) {
            out.flag(true).text(run.action()).values(run.arguments());
        } else {
            out.flag(false).values(((Order.Write) command.order()).values());
        }
        return out.text(command.origin().name());
    }

    static Command read(Decoder in) {
        long ticket = in.whole();
        String device = in.text();
        Order order = in.flag() ? new Order.Run(in.text(), in.values()) : new Order.Write(in.values());
        return new Command(ticket, null, device, order, null, Origin.of(Origin.Kind.COMMAND_LINE, in.text()), false);
    }
}
