package dev.meterwire.device;

import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Section;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A kind of instrument. {@link Models} finds each one that is listed in {@code META-INF/services}. */
public interface Model {
    /** The name in the configuration, such as {@code rrg12}. */
    String id();

    /** Other names that people type for it. Letter case and punctuation do not count. */
    List<String> aliases();

    /** What it is, in a few words. */
    String title();

    Wiring wiring();

    /** The keys that it adds to a device's configuration. */
    default List<Key<?>> keys() {
        return List.of();
    }

    /** The names of its keys. A name that only this method gives takes any value in the schema. */
    default Set<String> options() {
        return Key.names(keys());
    }

    /**
     * Reads its options for one device.
     *
     * @throws dev.meterwire.yaml.ConfigException if one is wrong
     */
    Blueprint configure(int address, Section device);

    /** Tells, by reading only, whether the Modbus instrument that has answered as that unit is of this model. */
    Optional<Sighting> recognise(Probe probe, ModbusUnit unit);

    /** Finds its instrument without knowing the address, if its protocol has a way. It only reads. */
    default Optional<Sighting> discover(Probe probe) {
        return Optional.empty();
    }

    /** A stand-in for the instrument, if the model is a particular one. */
    Optional<Simulator> simulator(int address, InstantSource time);
}
