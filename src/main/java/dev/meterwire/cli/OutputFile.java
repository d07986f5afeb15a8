package dev.meterwire.cli;

import dev.meterwire.runtime.Words;
import dev.meterwire.yaml.ConfigException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** A file that a command is to write. It appears whole or not at all, and replaces another only when told to. */
record OutputFile(Path path) {
    interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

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
        write(out -> out.write(content));
    }

    void write(Content content) throws IOException {
        Path part = path.resolveSibling(
                path.getFileName() + "." + ProcessHandle.current().pid() + ".part");
        try (FileChannel file = FileChannel.open(part, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
            OutputStream out = new BufferedOutputStream(Channels.newOutputStream(file));
            content.writeTo(out);
            out.flush();
            file.force(true);
        } catch (RuntimeException e) {
            Files.deleteIfExists(part);
            throw e;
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
