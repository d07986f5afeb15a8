package dev.meterwire.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.runtime.Secret;
import dev.meterwire.yaml.Node;
import java.io.ByteArrayInputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the PEM files that a value names, so that a wrong one is found by {@code check} and not at the first connection. */
final class Pem {
    private static final Pattern CERTIFICATE =
            Pattern.compile("-----BEGIN CERTIFICATE-----[^-]++-----END CERTIFICATE-----");

    private Pem() {}

    static String certificates(Node file) {
        String blocks = CERTIFICATE
                .matcher(file.fileText())
                .results()
                .map(block -> block.group() + "\n")
                .collect(Collectors.joining());
        try {
            if (!CertificateFactory.getInstance("X.509")
                    .generateCertificates(new ByteArrayInputStream(blocks.getBytes(UTF_8)))
                    .isEmpty()) {
                return blocks;
            }
        } catch (CertificateException e) {
            throw file.error("the certificate in this file is damaged");
        }
        throw file.error("the file holds no PEM certificate; it should have a line -----BEGIN CERTIFICATE-----");
    }

    static Secret key(Node file) {
        String text = file.fileText();
        if (text.contains("ENCRYPTED")) {
            throw file.error("the key is encrypted; store it without a passphrase, readable by the agent alone");
        }
        if (!text.contains("PRIVATE KEY-----")) {
            throw file.error("the file holds no PEM key; it should have a line -----BEGIN PRIVATE KEY-----");
        }
        return new Secret(text);
    }
}
