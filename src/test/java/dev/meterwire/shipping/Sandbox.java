package dev.meterwire.shipping;

import dev.meterwire.testing.Program;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** A root file system in a mount namespace of its own. Its mounts are gone when it closes. It needs root. */
final class Sandbox implements AutoCloseable {
    private static final String ENTER = "target=$1; shift; exec nsenter --target $target --mount --root --wd ";

    private final Shell host;
    private final Program holder;

    /** @param mounts a script that mounts the file system on ./root */
    Sandbox(Shell host, String mounts) throws IOException {
        this.host = host;
        // The namespace lasts as long as cat does, and cat no longer than this JVM.
        holder = host.start("exec unshare --mount sh -ec \"$1\"", "mkdir -p root\n" + mounts + """
                mount --rbind /dev root/dev
                mount -t proc proc root/proc
                mount -t tmpfs -o noexec tmp root/tmp
                exec chroot root /bin/sh -c 'echo ready; read -r never'
                """);
        holder.awaitOut("ready");
    }

    String run(String script) throws IOException {
        return host.run(ENTER + "sh -ec \"$1\"", holder.pid(), script);
    }

    /** @param user as UID:GID, with {@code groups} as its other groups */
    Program start(String user, String groups, List<String> command) throws IOException {
        Stream<Object> first = Stream.of("--userspec=" + user, "--groups=" + groups, "/proc/" + holder.pid() + "/root");
        return host.start(
                "exec chroot \"$@\"", Stream.concat(first, command.stream()).toArray());
    }

    @Override
    public void close() {
        holder.close();
    }
}
