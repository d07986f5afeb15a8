package dev.meterwire.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A private authority and the certificates that it signs, made with the JDK's keytool. */
public final class Certificates {
    private static final String AUTHORITY = "ca";
    private static final String STORE = "keys.p12";
    private static final String PASSWORD = "password";

    private final Path folder;

    /** Makes {@code ca.pem} in the folder. */
    public Certificates(Path folder) throws IOException, GeneralSecurityException {
        this.folder = folder;
        generate(AUTHORITY, "-ext bc:c -validity 5");
    }

    /** Makes {@code name.pem} and {@code name.key}; with negative days it has expired. */
    public void issue(String name, String host, int days) throws IOException, GeneralSecurityException {
        String kind = host.matches("[\\d.]+") ? "ip" : "dns";
        generate(name, "-signer %s -ext san=%s:%s -validity %d".formatted(AUTHORITY, kind, host, 2 + days));
    }

    /** For a client that trusts this authority alone. */
    public SSLContext trust() throws IOException, GeneralSecurityException {
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        trusted.setCertificateEntry(AUTHORITY, keys().getCertificate(AUTHORITY));
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(null, trust.getTrustManagers(), null);
        return tls;
    }

    /** Each begins two days ago, so that it can have ended already. */
    private void generate(String name, String options) throws IOException, GeneralSecurityException {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
        command.addAll(
                List.of("-genkeypair -keyalg EC -startdate -2d -alias %s -dname CN=%s -keystore %s -storepass %s %s"
                        .formatted(name, name, STORE, PASSWORD, options)
                        .split(" ", -1)));
        Program keytool = new Program(folder, Map.of(), command);
        assertThat(keytool.exitStatus()).as(keytool.out()).isZero();
        KeyStore keys = keys();
        writePem(name + ".pem", "CERTIFICATE", keys.getCertificate(name).getEncoded());
        writePem(
                name + ".key",
                "PRIVATE KEY",
                keys.getKey(name, PASSWORD.toCharArray()).getEncoded());
    }

    private KeyStore keys() throws IOException, GeneralSecurityException {
        return KeyStore.getInstance(folder.resolve(STORE).toFile(), PASSWORD.toCharArray());
    }

    private void writePem(String file, String kind, byte[] content) throws IOException {
        Files.writeString(
                folder.resolve(file),
                "-----BEGIN %s-----\n%s\n-----END %s-----\n"
                        .formatted(kind, Base64.getMimeEncoder().encodeToString(content), kind));
    }
}
