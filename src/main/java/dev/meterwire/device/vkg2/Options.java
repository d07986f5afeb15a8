package dev.meterwire.device.vkg2;

import dev.meterwire.event.Typed;
import dev.meterwire.runtime.Secret;
import dev.meterwire.yaml.Node;
import dev.meterwire.yaml.Section;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the configuration says about one VKG-2.
 *
 * @param archives the kinds to collect
 * @param zone the one that its clock keeps
 */
record Options(@Nullable Secret password, List<ArchiveKind> archives, ZoneId zone) {
    static final Set<String> KEYS = Set.of("password", "password_file", "archives", "time_zone");

    static Options read(Section device) {
        return new Options(
                password(device),
                device.find("archives").map(Options::kinds).orElse(List.of(ArchiveKind.HOURLY, ArchiveKind.DAILY)),
                device.find("time_zone").map(Options::zone).orElseGet(ZoneId::systemDefault));
    }

    private static @Nullable Secret password(Section device) {
        Secret password = device.secret("password")
                .map(secret -> new Secret(Typed.clean(secret.reveal())))
                .orElse(null);
        if (password != null && !password.reveal().matches("[0-9]{" + Requests.PASSWORD_LENGTH + "}")) {
            throw device.find("password")
                    .orElseGet(() -> device.require("password_file"))
                    .error("a VKG-2's password is exactly " + Requests.PASSWORD_LENGTH + " digits");
        }
        return password;
    }

    private static List<ArchiveKind> kinds(Node node) {
        return node.list().stream()
                .map(item -> item.keyword(ArchiveKind.class))
                .distinct()
                .toList();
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
