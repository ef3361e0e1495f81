package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import io.vertx.core.Vertx;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.PemTrustOptions;
import java.io.IOException;
import java.math.BigInteger;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TlsTest {
    @TempDir
    Path folder;

    private X509Certificate certificate;

    @BeforeEach
    void makeCertificate() throws Exception {
        KeyPair pair = KeyPairGenerator.getInstance("EC").generateKeyPair();
        X500Name name = new X500Name("CN=test");
        Date end = Date.from(Instant.parse("2999-01-01T00:00:00Z"));
        certificate = new JcaX509CertificateConverter()
                .getCertificate(
                        new JcaX509v3CertificateBuilder(name, BigInteger.ONE, new Date(0), end, name, pair.getPublic())
                                .addExtension(
                                        Extension.subjectAlternativeName,
                                        false,
                                        new GeneralNames(new GeneralName(GeneralName.iPAddress, "127.0.0.1")))
                                .build(new JcaContentSignerBuilder("SHA256withECDSA").build(pair.getPrivate())));
        writePem("cert.pem", "CERTIFICATE", certificate.getEncoded());
        writePem("key.pem", "PRIVATE KEY", pair.getPrivate().getEncoded());
    }

    private void writePem(String file, String label, byte[] der) throws IOException {
        Files.writeString(
                folder.resolve(file),
                "-----BEGIN %s-----\n%s\n-----END %1$s-----\n"
                        .formatted(label, Base64.getMimeEncoder().encodeToString(der)));
    }

    private TestServer start() {
        return TestServer.start(
                folder.resolve("data"),
                "tls.certificate=" + folder.resolve("cert.pem"),
                "tls.key=" + folder.resolve("key.pem"));
    }

    private SSLContext trusting() throws Exception {
        KeyStore roots = KeyStore.getInstance("PKCS12");
        roots.load(null, null);
        roots.setCertificateEntry("test", certificate);
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(roots);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }

    @Test
    void servesAProxyThatSpeaksHttp10() throws Exception {
        try (TestServer server = start();
                Socket socket = trusting()
                        .getSocketFactory()
                        .createSocket("127.0.0.1", server.url().getPort())) {
            socket.getOutputStream().write("GET /healthz HTTP/1.0\r\n\r\n".getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.0 200");
        }
    }

    @ParameterizedTest
    @EnumSource
    void servesBothVersionsOfHttp(HttpClient.Version version) throws Exception {
        try (TestServer server = start()) {
            HttpClient client = HttpClient.newBuilder()
                    .sslContext(trusting())
                    .version(version)
                    .build();
            HttpResponse<String> policy = client.send(
                    HttpRequest.newBuilder(server.url().resolve("/v1/policy")).build(),
                    HttpResponse.BodyHandlers.ofString());
            assertThat(policy.version()).isEqualTo(version);
            assertThat(policy.body())
                    .contains(" https://127.0.0.1:" + server.url().getPort());

            TestAuthor author = new TestAuthor("unused", 1);
            List<Integer> statuses = new ArrayList<>();
            for (byte[] body : List.of(author.manifest("small"), new byte[1], author.manifest("large", 2000))) {
                HttpRequest anchor = HttpRequest.newBuilder(server.url().resolve("/v1/anchors"))
                        .header("Authorization", "Bearer " + server.token())
                        .timeout(ServerHandle.PATIENCE)
                        .POST(HttpRequest.BodyPublishers.ofByteArray(body))
                        .build();
                statuses.add(client.send(anchor, HttpResponse.BodyHandlers.discarding())
                        .statusCode());
            }
            assertThat(statuses).containsExactly(201, 400, 201);
        }
    }

    @Test
    void smallRepliesThatAnHttp2ClientLeavesUnreadCountAgainstTheBudget() {
        Vertx vertx = Vertx.vertx();
        try (TestServer server = start()) {
            Logs.fill(server.server().ledger(), 0, 5);
            HttpClientOptions options = new HttpClientOptions()
                    .setSsl(true)
                    .setTrustOptions(new PemTrustOptions()
                            .addCertPath(folder.resolve("cert.pem").toString()))
                    .setUseAlpn(true)
                    .setProtocolVersion(HttpVersion.HTTP_2)
                    .setDefaultHost("127.0.0.1")
                    .setDefaultPort(server.url().getPort());
            HttpClientAgent reader = vertx.createHttpClient(options);
            HttpClientAgent idler = vertx.createHttpClient(
                    new HttpClientOptions(options).setInitialSettings(new Http2Settings().setInitialWindowSize(1)));
            for (int stream = 0; stream < 16; stream++) {
                idler.request(HttpMethod.GET, "/v1/entries")
                        .compose(request -> request.send().map(HttpClientResponse::pause))
                        .await();
            }
            assertThat(heldForReplies(reader)).isPositive();
            idler.close().await();
            ServerHandle.await("the budget to be whole", () -> heldForReplies(reader) == 0);
        } finally {
            vertx.close().await();
        }
    }

    private static double heldForReplies(HttpClientAgent client) {
        String series = "ledger_http_in_flight_bytes{kind=\"reply\"} ";
        return client.request(HttpMethod.GET, "/metrics")
                .compose(request -> request.send().compose(HttpClientResponse::body))
                .await()
                .toString()
                .lines()
                .filter(line -> line.startsWith(series))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void aKeyThatCannotWorkStopsTheStart() throws Exception {
        writePem(
                "key.pem",
                "PRIVATE KEY",
                KeyPairGenerator.getInstance("EC")
                        .generateKeyPair()
                        .getPrivate()
                        .getEncoded());
        assertThatThrownBy(this::start).hasMessageContaining("does not belong to the first certificate");
        Files.writeString(folder.resolve("key.pem"), "hunter2");
        assertThatThrownBy(this::start).hasMessageContaining("unencrypted PEM").hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> TestServer.start(folder.resolve("data"), "tls.key=key.pem"))
                .hasMessageContaining("needs both");
    }
}
