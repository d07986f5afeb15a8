package dev.meterwire.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A private authority and the certificates that it signs, made with OpenSSL. Only for tests tagged "interop". */
public final class Certificates {
    private final Path folder;

    /** Makes {@code ca.pem} in the folder. */
    public Certificates(Path folder) throws IOException {
        this.folder = folder;
        openssl(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ca.key -out ca.pem -days 2 -subj /CN=authority");
    }

    /** Makes {@code name.pem} and {@code name.key}; with negative days it has expired. */
    public void issue(String name, String host, int days) throws IOException {
        Files.writeString(folder.resolve(name + ".ext"), "subjectAltName=DNS:" + host + "\n");
        openssl("req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout %1$s.key -out %1$s.csr -subj /CN=%1$s"
                .formatted(name));
        openssl("x509 -req -in %1$s.csr -CA ca.pem -CAkey ca.key -out %1$s.pem -extfile %1$s.ext -days %2$d"
                .formatted(name, days));
    }

    private void openssl(String arguments) throws IOException {
        Program openssl = Program.start(folder, ("openssl " + arguments).split(" ", -1));
        assertThat(openssl.exitStatus()).as(openssl.err()).isZero();
    }
}
