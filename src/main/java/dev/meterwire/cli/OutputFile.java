package dev.meterwire.cli;

import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** A file that a command is to write. It appears whole or not at all, and replaces another only when told to. */
record OutputFile(Path path) {
    /** Checks before the work, so that an hour of reading is not lost to a mistyped folder. */
    static OutputFile claim(Path path, boolean overwrite) {
        Path folder = path.toAbsolutePath().getParent();
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new ConfigException(path + " is not a plain file");
        }
        if (Files.exists(path) && !overwrite) {
            throw new ConfigException(path + " exists; give another name, or --overwrite");
        }
        if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
            throw new ConfigException(path + " cannot be written: its folder is absent, or not writable");
        }
        return new OutputFile(path);
    }

    void write(byte[] content) throws IOException {
        Path part = path.resolveSibling(
                path.getFileName() + "." + ProcessHandle.current().pid() + ".part");
        try {
            Files.write(
                    part, content, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
        } catch (IOException e) {
            Files.deleteIfExists(part);
            throw new IOException(path + " cannot be written: " + Words.cause(e), e);
        }
        try {
            Files.move(part, path, StandardCopyOption.ATOMIC_MOVE);
        } catch (FileSystemException e) {
            throw new IOException(
                    path + " cannot be replaced; is it open in another program? The content is in " + part, e);
        }
    }
}
