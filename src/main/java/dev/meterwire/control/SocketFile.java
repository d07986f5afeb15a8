package dev.meterwire.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.ConnectException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;

/** The agent's socket in its {@code data_dir}. It has a folder to itself, which keeps others out from the start. */
record SocketFile(Path path) {
    /** A socket's address holds 104 bytes on some systems, and 108 on the rest. */
    private static final int LONGEST_ADDRESS = 100;

    private interface Use<T> {
        T at(UnixDomainSocketAddress address) throws IOException;
    }

    static SocketFile in(Path dataDir) {
        return new SocketFile(dataDir.resolve("control").resolve("socket"));
    }

    /** Only for the agent that has locked the store: any socket that is there was then left by a crash. */
    ServerSocketChannel listen() throws IOException {
        permit(Files.createDirectories(requireNonNull(path.getParent())), "rwxr-x---");
        delete();
        ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        try {
            address(server::bind);
            permit(path, "rw-rw----");
            return server;
        } catch (IOException e) {
            server.close();
            throw e;
        }
    }

    /**
     * Empty if no agent listens.
     *
     * @throws AccessDeniedException if this user may not find out
     */
    Optional<SocketChannel> connect() throws IOException {
        try {
            Files.readAttributes(path, BasicFileAttributes.class);
            if (!Files.isWritable(path)) {
                throw new AccessDeniedException(path.toString());
            }
            return Optional.of(address(SocketChannel::open));
        } catch (NoSuchFileException | ConnectException nobody) {
            return Optional.empty();
        } catch (FileSystemException e) {
            if (e instanceof AccessDeniedException || Files.isDirectory(requireNonNull(path.getParent()))) {
                throw e;
            }
            // What should be a folder is a file, so no agent can be listening in it.
            return Optional.empty();
        }
    }

    void delete() throws IOException {
        Files.deleteIfExists(path);
    }

    /** A path that is too long is reached through a short link, which lasts only for the call. */
    private <T> T address(Use<T> use) throws IOException {
        if (path.toString().getBytes(UTF_8).length <= LONGEST_ADDRESS) {
            return use.at(UnixDomainSocketAddress.of(path));
        }
        Path scratch = Files.createTempDirectory("meterwire");
        Path link = scratch.resolve("to");
        try {
            Files.createSymbolicLink(link, path.toAbsolutePath().getParent());
            return use.at(UnixDomainSocketAddress.of(link.resolve(path.getFileName())));
        } finally {
            Files.deleteIfExists(link);
            Files.delete(scratch);
        }
    }

    /** On Windows the folder's own access list decides. */
    private static void permit(Path file, String permissions) throws IOException {
        if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(permissions));
        }
    }
}
