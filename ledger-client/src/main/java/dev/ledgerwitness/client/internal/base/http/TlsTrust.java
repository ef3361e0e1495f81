package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.NoSuchAlgorithmException;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.Certificate;
import java.security.cert.CertificateParsingException;
import java.security.cert.PKIXReason;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** The certificate authorities that are trusted: Java's, and those in {@code SSL_CERT_FILE}. Thread-safe. */
final class TlsTrust {
    private static final String VARIABLE = "SSL_CERT_FILE";
    private static final List<String> JAVA_SETTINGS = List.of("javax.net.ssl.trustStore", "javax.net.ssl.keyStore");
    private static final int DNS_NAME = 2;

    private final Optional<String> file;
    private @Nullable SSLSocketFactory sockets;

    /** The file is read at the first HTTPS request, and not at all if Java was given stores of its own. */
    TlsTrust(Map<String, String> environment) {
        this.file = Optional.ofNullable(environment.get(VARIABLE))
                .filter(name -> !name.isBlank() && javaSetting().isEmpty());
    }

    private static Optional<String> javaSetting() {
        return JAVA_SETTINGS.stream()
                .filter(name -> System.getProperty(name) != null)
                .findFirst();
    }

    void apply(HttpsURLConnection connection, String host) {
        file.ifPresent(name -> connection.setSSLSocketFactory(sockets(name)));
        if (host.contains("_")) {
            connection.setHostnameVerifier(TlsTrust::isIssuedFor);
        }
    }

    /** Java matches no name that has an underscore. It has checked the chain by the time that it asks this. */
    private static boolean isIssuedFor(String host, SSLSession session) {
        try {
            Collection<List<?>> names =
                    ((X509Certificate) session.getPeerCertificates()[0]).getSubjectAlternativeNames();
            return names != null
                    && names.stream()
                            .anyMatch(name ->
                                    name.get(0).equals(DNS_NAME) && host.equalsIgnoreCase((String) name.get(1)));
        } catch (SSLPeerUnverifiedException | CertificateParsingException e) {
            return false;
        }
    }

    private synchronized SSLSocketFactory sockets(String name) {
        if (sockets == null) {
            try {
                sockets = trusting(CaFile.read(Path.of(name)));
            } catch (LedgerException | GeneralSecurityException | IOException | InvalidPathException e) {
                throw new FormatException(
                        VARIABLE + " cannot be used: " + Text.printable(String.valueOf(e.getMessage())));
            }
        }
        return sockets;
    }

    private static SSLSocketFactory trusting(List<Certificate> added) throws GeneralSecurityException, IOException {
        List<Certificate> all = new ArrayList<>(added);
        for (TrustManager builtIn : managers(null)) {
            if (builtIn instanceof X509TrustManager x509) {
                all.addAll(List.of(x509.getAcceptedIssuers()));
            }
        }
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        for (int i = 0; i < all.size(); i++) {
            store.setCertificateEntry("ca-" + i, all.get(i));
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, managers(store), null);
        return context.getSocketFactory();
    }

    private static TrustManager[] managers(@Nullable KeyStore store) throws GeneralSecurityException {
        TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        factory.init(store);
        return factory.getTrustManagers();
    }

    /** A failure of TLS in words, with its remedy. Empty for any other failure. */
    Optional<String> explain(Throwable failure) {
        List<Throwable> causes = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(10)
                .toList();
        String reason =
                Text.printable(String.valueOf(causes.get(causes.size() - 1).getMessage()));
        if (javaSetting().isPresent() && causes.stream().anyMatch(NoSuchAlgorithmException.class::isInstance)) {
            return Optional.of(
                    "Java cannot read the key store in -D" + javaSetting().get() + " (" + reason
                            + "); for a PEM file, remove that option and set " + VARIABLE + " to the file");
        }
        if (causes.stream().anyMatch(TlsTrust::isUnknownIssuer)) {
            return Optional.of("its certificate is not from an authority that is trusted here; " + remedy());
        }
        return failure instanceof SSLException ? Optional.of("TLS failed: " + reason) : Optional.empty();
    }

    private static boolean isUnknownIssuer(Throwable cause) {
        return cause instanceof CertPathBuilderException
                || (cause instanceof CertPathValidatorException invalid
                        && invalid.getReason() == PKIXReason.NO_TRUST_ANCHOR);
    }

    private String remedy() {
        if (file.isPresent()) {
            return "add the authority's certificate to " + Text.printable(file.get()) + ", which " + VARIABLE
                    + " names";
        }
        return "for a private authority, set " + VARIABLE + " to a PEM file with its certificate"
                + javaSetting()
                        .map(name -> ", and remove -D" + name + ", which overrides it")
                        .orElse("");
    }
}
