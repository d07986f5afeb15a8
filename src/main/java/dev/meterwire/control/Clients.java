package dev.meterwire.control;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * The command lines that are connected. Each purpose has its own limit, so watchers never keep a command out. A stop is
 * never refused: it takes the place of the oldest connection that has only come to stop, or has said nothing yet.
 */
final class Clients {
    static final int MAX_PER_PURPOSE = 16;

    private final Map<Handshake.Purpose, List<FramedSocket>> byPurpose = new EnumMap<>(Handshake.Purpose.class);

    /** Until its handshake says otherwise, a client may have come to stop. */
    synchronized void add(FramedSocket client) {
        List<FramedSocket> stops = with(Handshake.Purpose.STOP);
        if (stops.size() == 4 * MAX_PER_PURPOSE) {
            stops.remove(0).close();
        }
        stops.add(client);
    }

    /** False if there is no room for it. */
    synchronized boolean admit(FramedSocket client, Handshake.Purpose purpose) {
        if (purpose == Handshake.Purpose.STOP) {
            return true;
        }
        if (with(purpose).size() == MAX_PER_PURPOSE) {
            return false;
        }
        remove(client);
        return with(purpose).add(client);
    }

    synchronized void remove(FramedSocket client) {
        byPurpose.values().forEach(clients -> clients.remove(client));
    }

    synchronized void closeAll() {
        byPurpose.values().forEach(clients -> clients.forEach(FramedSocket::close));
    }

    private List<FramedSocket> with(Handshake.Purpose purpose) {
        return byPurpose.computeIfAbsent(purpose, none -> new ArrayList<>());
    }
}
