package dev.meterwire.store;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** Does to a store's files what kills and bad disks do. */
final class StoreFiles {
    private StoreFiles() {}

    /** What a kill at this moment would leave. The database must be idle. */
    static void copy(Path folder, Path to) {
        try {
            Files.createDirectories(to);
            for (String name : List.of("journal-0", "journal-1", "store.db", "store.db-wal")) {
                if (Files.exists(folder.resolve(name))) {
                    Files.copy(folder.resolve(name), to.resolve(name), StandardCopyOption.REPLACE_EXISTING);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void flipBit(Path file, int offset, int bit) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[offset] ^= (byte) (1 << bit);
        Files.write(file, bytes);
    }
}
