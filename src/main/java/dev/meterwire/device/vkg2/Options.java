package dev.meterwire.device.vkg2;

import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Secret;
import dev.meterwire.yaml.Key;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import dev.meterwire.yaml.ValueType;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What the configuration says about one VKG-2.
 *
 * @param archives the kinds to collect
 * @param zone the one that its clock keeps
 */
record Options(@Nullable Secret password, List<ArchiveKind> archives, ZoneId zone) {
    private static final Key<List<ArchiveKind>> ARCHIVES = Key.of(
                    "archives",
                    ValueType.listOf(ValueType.keyword(ArchiveKind.class)),
                    "Which [archives](instruments/vkg2.md#archives) to collect, of `hourly`, `daily` and `totals`. `[]` is none.")
            .orElse("[hourly, daily]");
    private static final Key<ZoneId> TIME_ZONE = Key.of(
                    "time_zone",
                    ValueType.text(Options::zone),
                    "The zone that its clock keeps, like `Europe/Moscow` or `+03:00`. If nobody moves its clock for daylight saving, give an offset.")
            .whenAbsent("this host's");
    private static final Key<Secret> PASSWORD = Key.secret(
            "password",
            "Its 12 digits, needed only to write settings. The agent never reads the password, and never shows it.");

    static final List<Key<?>> KEYS = List.of(ARCHIVES, TIME_ZONE, PASSWORD);

    static Options read(Section device) {
        return new Options(
                password(device),
                ARCHIVES.get(device).stream().distinct().toList(),
                TIME_ZONE.find(device).orElseGet(ZoneId::systemDefault));
    }

    private static @Nullable Secret password(Section device) {
        Secret password = PASSWORD.find(device)
                .map(secret -> new Secret(Typed.clean(secret.reveal())))
                .orElse(null);
        if (password != null && !password.reveal().matches("[0-9]{" + Requests.PASSWORD_LENGTH + "}")) {
            throw PASSWORD.node(device).error("a VKG-2's password is exactly " + Requests.PASSWORD_LENGTH + " digits");
        }
        return password;
    }

    private static ZoneId zone(Node node) {
        String typed = node.text();
        String id = ZoneId.getAvailableZoneIds().stream()
                .filter(typed::equalsIgnoreCase)
                .findFirst()
                .orElse(typed.toUpperCase(Locale.ROOT));
        try {
            return ZoneId.of(id);
        } catch (DateTimeException unknown) {
            throw node.expected("a time zone like Europe/Moscow, or an offset like +03:00");
        }
    }
}
