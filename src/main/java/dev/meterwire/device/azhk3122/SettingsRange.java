package dev.meterwire.device.azhk3122;

import dev.meterwire.device.Channel;
import dev.meterwire.event.Value;
import dev.meterwire.protocol.ModbusUnit;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Settings that one request can read. Reserved registers draw an exception, so no range spans one. */
record SettingsRange(List<Setting> settings) {
    /** Service registers that stand between settings, and that the vendor marks as readable. */
    static final Set<Integer> READABLE_GAPS = Set.of(0x129, 0x159);

    /** @param settings in the order of their registers */
    static List<SettingsRange> covering(List<Setting> settings) {
        List<SettingsRange> ranges = new ArrayList<>();
        int from = 0;
        for (int to = 1; to <= settings.size(); to++) {
            if (to == settings.size() || !adjoin(settings.get(to - 1), settings.get(to))) {
                ranges.add(new SettingsRange(settings.subList(from, to)));
                from = to;
            }
        }
        return List.copyOf(ranges);
    }

    Future<Map<String, Value>> read(Channel channel, ModbusUnit unit) {
        int first = settings.get(0).register();
        Setting last = settings.get(settings.size() - 1);
        return channel.ask(unit.readHolding(first, last.register() + last.width() - first))
                .map(data -> {
                    Map<String, Value> values = new LinkedHashMap<>();
                    settings.forEach(setting -> values.put(setting.name(), setting.decode(data, first)));
                    return values;
                });
    }

    private static boolean adjoin(Setting earlier, Setting later) {
        int next = earlier.register() + earlier.width();
        return later.register() == (READABLE_GAPS.contains(next) ? next + 1 : next);
    }
}
