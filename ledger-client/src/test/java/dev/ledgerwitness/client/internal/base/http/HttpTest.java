package dev.ledgerwitness.client.internal.base.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HttpTest {
    private interface Script {
        void play(OutputStream out) throws Exception;
    }

    private final ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    private final URI url = URI.create("http://127.0.0.1:" + server.getLocalPort() + "/x");

    HttpTest() throws IOException {}

    @AfterEach
    void stop() throws IOException {
        server.close();
    }

    private void serve(String head, Script rest) {
        Thread thread = new Thread(() -> {
            try (Socket socket = server.accept()) {
                BufferedReader request = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
                request.lines().takeWhile(line -> !line.isEmpty()).forEach(line -> {});
                socket.getOutputStream().write(head.getBytes(UTF_8));
                rest.play(socket.getOutputStream());
            } catch (Exception e) {
                // The client hung up, as it should.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    private static void drip(OutputStream out) throws Exception {
        for (int i = 0; i < 2000; i++) {
            out.write('a');
            Thread.sleep(20);
        }
    }

    private void assertFails(Duration deadline, String cause) {
        assertThatThrownBy(() -> Http.DEFAULT.within(deadline, deadline).get(url, 4096))
                .hasMessageContaining(cause)
                .isInstanceOfSatisfying(
                        LedgerException.class, e -> assertThat(e.code()).isEqualTo(Code.LOG_UNREACHABLE));
    }

    @Test
    void anEndlessReplyEndsAtTheLimit() {
        serve("HTTP/1.1 200 OK\r\n\r\n", out -> out.write(new byte[10 << 20]));
        assertFails(Duration.ofSeconds(30), "over the limit of 4 KiB");
    }

    @Test
    void theLimitHoldsAfterDecompression() {
        serve("HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n", out -> {
            try (OutputStream gzip = new GZIPOutputStream(out)) {
                gzip.write(new byte[1 << 20]);
            }
        });
        assertFails(Duration.ofSeconds(30), "over the limit of 4 KiB");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 200 OK\r\nX-Slow: ",
                "HTTP/1.1 200 OK\r\n\r\n",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nffff\r\n",
                "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n0\r\nX-Trailer: "
            })
    void aDrippingReplyEndsAtTheDeadline(String head) {
        serve(head, HttpTest::drip);
        assertFails(Duration.ofMillis(300), "no whole reply came within 300ms");
    }

    @Test
    void aCutOffReplyIsNotTakenForAWholeOne() {
        serve("HTTP/1.1 200 OK\r\nContent-Length: 10\r\n\r\nabc", out -> {});
        assertFails(Duration.ofSeconds(30), "the request to");
    }

    @Test
    void aRedirectIsNotFollowed() {
        serve("HTTP/1.1 307 Moved\r\nLocation: /elsewhere\r\nContent-Length: 0\r\n\r\n", out -> {});
        assertThat(Http.DEFAULT.get(url, 4096).status()).isEqualTo(307);
    }

    @ParameterizedTest
    @CsvSource({
        "https://log.example, true",
        "http://localhost:1, true",
        "http://127.9.9.9, true",
        "http://[::1]:80, true",
        "http://log.example, false",
        "http://127.0.0.1.example, false",
        "http://localhost.example, false"
    })
    void onlyTlsAndLoopbackMayCarryAToken(String address, boolean may) {
        assertThat(Urls.isPrivate(Urls.prefix(address))).isEqualTo(may);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"http://log_1:99999", "http://log_1:x", "http://a..b_c", "http://ci:hunter2@log_1", "http://a_b$"
            })
    void anUnderscoreLetsNothingElseThrough(String url) {
        assertThatThrownBy(() -> Urls.prefix(url))
                .isInstanceOf(LedgerException.class)
                .hasMessageNotContaining("hunter2");
    }
}
