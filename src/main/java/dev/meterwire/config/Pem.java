package dev.meterwire.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.meterwire.runtime.Secret;
import dev.meterwire.yaml.Node;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.impl.KeyStoreHelper;
import java.io.ByteArrayInputStream;
import java.security.InvalidKeyException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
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

    /** The key, if it belongs to the first certificate. With another, a server starts and fails every handshake. */
    static Secret keyOf(String certificates, Node file) {
        Secret key = key(file);
        boolean belongs;
        try {
            KeyStore pair = new PemKeyCertOptions()
                    .setCertValue(Buffer.buffer(certificates))
                    .setKeyValue(Buffer.buffer(key.reveal()))
                    .loadKeyStore(null);
            String alias = pair.aliases().nextElement();
            PrivateKey signer = (PrivateKey) pair.getKey(alias, KeyStoreHelper.DUMMY_PASSWORD.toCharArray());
            Signature proof =
                    Signature.getInstance(signer.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
            proof.initSign(signer);
            byte[] signature = proof.sign();
            proof.initVerify(pair.getCertificate(alias).getPublicKey());
            belongs = proof.verify(signature);
        } catch (SignatureException | InvalidKeyException ofAnotherSizeOrKind) {
            belongs = false;
        } catch (Exception e) {
            throw file.error("the key cannot be read; it must be an RSA or EC key");
        }
        if (!belongs) {
            throw file.error("the key does not belong to the first certificate in cert_file");
        }
        return key;
    }
}
