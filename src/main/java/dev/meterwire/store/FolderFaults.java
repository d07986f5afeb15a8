package dev.meterwire.store;

import dev.meterwire.runtime.Words;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Says why a data folder cannot be used, in words that tell a person what to mend. */
final class FolderFaults {
    /** Less than SQLite's index of its log and the first pages of the log and the journal take. */
    private static final long TOO_LITTLE_ROOM = 1 << 16;

    private FolderFaults() {}

    static String ofWriting(Path folder, Exception failure) {
        return inTheWay(folder).orElseGet(() -> {
            if (failure instanceof AccessDeniedException) {
                return "no permission to write there";
            }
            boolean full = Files.isWritable(folder) && folder.toFile().getUsableSpace() < TOO_LITTLE_ROOM;
            return full ? "the disk is full. Nothing that is stored is lost; free some room" : reason(failure);
        });
    }

    static String ofReading(Path folder, Exception failure) {
        return inTheWay(folder)
                .orElseGet(() -> failure instanceof AccessDeniedException
                                || !Files.isReadable(folder.resolve(DataDirectory.DATABASE))
                        ? "no permission to read there"
                        : reason(failure));
    }

    /** A file, or a link that leads nowhere, where the folder or one above it should be. */
    private static Optional<String> inTheWay(Path folder) {
        return Stream.iterate(folder, Objects::nonNull, Path::getParent)
                .filter(path -> Files.exists(path, LinkOption.NOFOLLOW_LINKS))
                .findFirst()
                .filter(path -> Files.isRegularFile(path) || Files.notExists(path))
                .map(path -> path + " is not a folder");
    }

    private static String reason(Exception failure) {
        return failure instanceof FileSystemException ofFile && ofFile.getReason() == null
                ? ofFile.getFile() + " cannot be opened"
                : Words.cause(failure);
    }
}
