package dev.meterwire.cli;

import dev.meterwire.yaml.ConfigException;
import dev.meterwire.yaml.TextFile;
import java.nio.file.Path;

/** Notices that a file's content has changed. It compares content, since editors and Kubernetes replace files in many ways. */
final class FileWatch {
    private final Path file;
    private String accepted;
    private String lastSeen;

    FileWatch(Path file) {
        this.file = file;
        this.accepted = content();
        this.lastSeen = accepted;
    }

    /** True once for each change, when two looks in a row agree: a file that is half written is not taken. */
    boolean hasSettledOnChange() {
        String now = content();
        boolean settled = now.equals(lastSeen) && !now.equals(accepted);
        lastSeen = now;
        accepted = settled ? now : accepted;
        return settled;
    }

    private String content() {
        try {
            return TextFile.read(file);
        } catch (ConfigException unreadable) {
            return "";
        }
    }
}
