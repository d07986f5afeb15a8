package dev.meterwire.safety;

import static java.util.Objects.requireNonNull;

import dev.meterwire.event.Origin;
import dev.meterwire.event.Value;
import dev.meterwire.runtime.Notes;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import reactor.core.Disposable;

/**
 * What is held on each device, and who owns it. Failsafes, interlocks and mixers write here; the device's line, whichever
 * is running at the time, enforces it.
 */
public final class Holds {
    private record Claim(Origin owner, Consumer<String> ousted) {}

    private final Notes overruled;
    private final Map<String, Map<Origin, Hold>> holds = new HashMap<>();
    private final Map<String, Claim> claims = new HashMap<>();
    private final Map<String, Runnable> enforcers = new HashMap<>();

    public Holds(Notes notes) {
        this.overruled = notes.under("overruled/");
    }

    /** Begins a hold, or replaces that of the same origin. It outranks the device's owner. */
    public void engage(Hold hold) {
        // A close that came while it held before a restart still stands.
        Hold remaining = overruled
                .get(nameOf(hold))
                .map(points -> hold.without(List.of(points.split(","))))
                .orElse(hold);
        holds.computeIfAbsent(hold.device(), device -> new LinkedHashMap<>()).put(hold.origin(), remaining);
        changed(hold.device());
        oust(hold.device(), hold.origin(), hold.origin().display() + " took over " + hold.device());
    }

    /** Ends a hold. The values stay as they are: nothing reopens by itself. */
    public void release(String device, Origin origin) {
        Map<Origin, Hold> held = holds.get(device);
        Hold hold = held == null ? null : held.remove(origin);
        if (hold != null) {
            if (overruled.get(nameOf(hold)).isPresent()) {
                overruled.remove(nameOf(hold));
            }
            changed(device);
        }
    }

    public List<Hold> on(String device) {
        Map<Origin, Hold> held = holds.get(device);
        return held == null ? List.of() : List.copyOf(held.values());
    }

    /** Someone has asked for the device's stop values. No hold that is engaged now will undo them, nor will its owner. */
    public void stopAsked(String device, Map<String, Value> stop, Origin by) {
        for (Hold hold : on(device)) {
            List<String> points = hold.contradicted(stop);
            if (!points.isEmpty()) {
                requireNonNull(holds.get(device)).put(hold.origin(), hold.without(points));
                overruled.putSoon(nameOf(hold), String.join(",", points));
                changed(device);
            }
        }
        oust(device, by, device + " was closed by " + by.display());
    }

    /**
     * Reserves the device for commands of that origin, and for closes.
     *
     * @param ousted is told why, when a hold or a close ends the claim
     */
    public void claim(String device, Origin owner, Consumer<String> ousted) {
        claims.put(device, new Claim(owner, ousted));
        changed(device);
    }

    public void unclaim(String device, Origin owner) {
        if (owner(device).filter(owner::equals).isPresent()) {
            claims.remove(device);
            changed(device);
        }
    }

    public Optional<Origin> owner(String device) {
        return Optional.ofNullable(claims.get(device)).map(Claim::owner);
    }

    /** Runs the enforcer after each change for the device, until it is disposed of. */
    public Disposable watch(String device, Runnable enforcer) {
        enforcers.put(device, enforcer);
        return () -> enforcers.remove(device, enforcer);
    }

    private void oust(String device, Origin by, String why) {
        Claim claim = claims.get(device);
        if (claim != null && !claim.owner().equals(by)) {
            unclaim(device, claim.owner());
            claim.ousted().accept(why);
        }
    }

    private void changed(String device) {
        Runnable enforcer = enforcers.get(device);
        if (enforcer != null) {
            enforcer.run();
        }
    }

    private static String nameOf(Hold hold) {
        return hold.device() + "/" + hold.origin().display();
    }
}
