package dev.meterwire.control;

import dev.meterwire.event.Result;
import dev.meterwire.runtime.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The audit records of commands that were written without the agent. Each is a file in {@code data_dir} until the agent
 * moves it into the store. The command line does not open the store itself: it would keep a starting agent out, and
 * under sudo it would leave files that the agent could not write.
 */
final class DirectAudit {
    private static final Logger LOG = LoggerFactory.getLogger(DirectAudit.class);
    private static final String PREFIX = "direct-write-";
    private static final String SUFFIX = ".json";

    /** Bounds the disk that a script takes on a site where the agent never runs. */
    private static final int MAX_FILES = 10_000;

    private static final int LARGEST_FILE = 1 << 20;

    private final Path dataDir;

    DirectAudit(Path dataDir) {
        this.dataDir = dataDir;
    }

    /**
     * Records the result, in the place of any earlier one for its command.
     *
     * @param began when the command was given, in epoch milliseconds
     */
    void record(Result result, long began) throws IOException {
        createFolder();
        String name = String.format(
                Locale.ROOT, "%s%013d-%016x", PREFIX, began, result.command().ticket());
        Path draft = Files.write(dataDir.resolve(name + ".new"), EventMessages.write(result));
        // The agent is another user, and the folder's own permissions keep strangers out.
        draft.toFile().setReadable(true, false);
        Files.move(draft, dataDir.resolve(name + SUFFIX), StandardCopyOption.ATOMIC_MOVE);
        List<Path> files = files();
        for (Path oldest : files.subList(0, Math.max(0, files.size() - MAX_FILES))) {
            Files.deleteIfExists(oldest);
        }
    }

    /** Hands over each record, the oldest first. Its file is deleted unless the store throws. */
    void moveTo(Consumer<Result> store) throws IOException {
        for (Path file : files()) {
            try {
                if (Files.size(file) > LARGEST_FILE) {
                    throw new IOException("it is too large");
                }
                store.accept(Message.read(Files.readAllBytes(file), EventMessages::result));
                Files.delete(file);
            } catch (IOException e) {
                LOG.warn("the audit record {} stays where it is: {}", file, Words.cause(e));
            }
        }
    }

    private List<Path> files() throws IOException {
        if (!Files.isDirectory(dataDir)) {
            return List.of();
        }
        try (Stream<Path> all = Files.list(dataDir)) {
            return all.filter(file -> file.getFileName().toString().startsWith(PREFIX)
                            && file.toString().endsWith(SUFFIX))
                    .sorted()
                    .toList();
        }
    }

    /** Under sudo, a new folder goes to the owner of its parent, who is the likeliest to run the agent. */
    private void createFolder() throws IOException {
        Path parent = dataDir.getParent();
        if (!Files.isDirectory(dataDir) && parent != null) {
            Files.createDirectories(dataDir);
            try {
                Files.setOwner(dataDir, Files.getOwner(parent));
            } catch (IOException | UnsupportedOperationException notRoot) {
                LOG.debug("{} stays this user's", dataDir, notRoot);
            }
        }
    }
}
