package dev.meterwire.device.azhk3122;

import dev.meterwire.device.Channel;
import dev.meterwire.device.Chore;
import dev.meterwire.device.Driver;
import dev.meterwire.device.ExchangeException;
import dev.meterwire.device.Task;
import dev.meterwire.event.Description;
import dev.meterwire.event.Exchanged;
import dev.meterwire.event.Typed;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import dev.meterwire.protocol.Request;
import dev.meterwire.runtime.Words;
import io.vertx.core.Future;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Drives one AZhK-3122.P.I. */
final class Azhk3122Driver implements Driver {
    static final int REPORT_ID = 0x11;

    private static final Logger LOG = LoggerFactory.getLogger(Azhk3122Driver.class);
    private static final String NAME_THE_VARIANT = "; set the device's 'variant' option to panel or wall";

    private final ModbusUnit unit;
    private final @Nullable Variant configuredVariant;
    private final String conductivityUnit;
    private final Request readAll;
    private final SettingsReader settings;
    private Layout layout;
    private Description description;

    Azhk3122Driver(ModbusUnit unit, @Nullable Variant configuredVariant, String conductivityUnit) {
        this.unit = unit;
        this.configuredVariant = configuredVariant;
        this.conductivityUnit = conductivityUnit;
        this.readAll = unit.readHolding(Readings.FIRST, Readings.COUNT);
        this.settings = new SettingsReader(unit);
        // Until the variant is known, it offers the panel variant's points, which both variants have.
        this.layout = Layout.of(configuredVariant == null ? Variant.PANEL : configuredVariant, conductivityUnit);
        this.description = layout.description();
        settings.startOver(layout.ranges());
    }

    @Override
    public Description describe() {
        return description;
    }

    @Override
    public Future<Void> identify(Channel channel) {
        return channel.ask(ServerId.request(unit)).transform(reply -> {
            if (reply.succeeded()) {
                ServerId serverId = ServerId.of(reply.result());
                adopt(variantOf(serverId), serverId.identity());
            } else if (!ExchangeException.is(reply.cause(), Exchanged.Ending.REFUSED)) {
                return Future.failedFuture(reply.cause());
            } else if (configuredVariant != null) {
                adopt(configuredVariant, Map.of());
            } else {
                throw new ExchangeException(
                        Exchanged.Ending.REFUSED,
                        "it does not tell its variant (" + Words.cause(reply.cause()) + ")" + NAME_THE_VARIANT);
            }
            return Future.succeededFuture();
        });
    }

    @Override
    public Future<Map<String, Value>> poll(Channel channel) {
        return channel.ask(readAll).map(layout.readings()::decode);
    }

    @Override
    public List<Chore> chores() {
        return List.of(settings);
    }

    @Override
    public Task write(Map<String, Value> values) {
        SettingsWriter writer = new SettingsWriter(unit, layout.settings());
        return Task.setting(
                values.keySet(),
                channel -> writer.write(channel, values).andThen(ended -> {
                    // They are read again even after a failure: some were written, and one may have moved another.
                    settings.startOver(layout.ranges());
                    channel.wake(settings);
                }));
    }

    @Override
    public Task run(String action, Map<String, Value> arguments) {
        if (action.equals(SettingsReader.ACTION.name())) {
            // Which settings there are depends on the variant, and the command line may ask before that is known.
            return Task.of(channel -> description.identity().isEmpty()
                    ? identify(channel).compose(known -> settings.readAll(channel))
                    : settings.readAll(channel));
        }
        return new PortDiagnostics(unit)
                .plan(action, arguments)
                .orElseGet(() -> new PortChanges(unit).plan(action, arguments));
    }

    /** With the wrong variant a sensor's fault would pass for a measurement, so it is never guessed. */
    private Variant variantOf(ServerId serverId) {
        Optional<Variant> told = serverId.variant();
        if (configuredVariant == null) {
            return told.orElseThrow(() -> ExchangeException.unusable(
                    "its variant cannot be told from " + Typed.quote(serverId.text()) + NAME_THE_VARIANT));
        }
        if (told.isPresent()
                && told.get() != configuredVariant
                && description.identity().isEmpty()) {
            LOG.warn(
                    "The AZhK at address {} says that it is the {} variant, but is read as its 'variant' option says",
                    unit.address(),
                    told.get().keyword());
        }
        return configuredVariant;
    }

    private void adopt(Variant variant, Map<String, Value> told) {
        Map<String, Value> identity = new LinkedHashMap<>(told);
        identity.put("variant", Value.of(variant.keyword()));
        layout = Layout.of(variant, conductivityUnit);
        if (!identity.equals(description.identity())) {
            description = layout.description().withIdentity(identity);
        }
        settings.startOver(layout.ranges());
    }
}
