package dev.ledgerwitness.client.internal.base.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyVariablesTest {
    /** A list, a host, and whether the host is reached directly. */
    private static final String NO_PROXY = """
            *                     | log.test    | true
            *,x                   | log.test    | false
            *.log.test            | a.log.test  | false
            log.test              | log.test    | true
            log.test              | a.b.log.test| true
            .log.test             | log.test    | true
            log.test              | catalog.test| false
            a.log.test            | log.test    | false
            x ,, LOG.test.        | log.TEST    | true
            log.test              | log.test.   | true
            log.test:80           | log.test    | false
            log_1                 | log_1       | true
            127.0.0.1             | 127.0.0.1   | true
            0.0.1                 | 127.0.0.1   | false
            localhost             | 127.0.0.1   | false
            127.0.0.0/8           | localhost   | false
            127.0.0.0/25          | 127.0.0.127 | true
            127.0.0.0/25          | 127.0.0.128 | false
            127.0.0.1/33          | 127.0.0.1   | false
            0.0.0.0/0             | 127.0.0.1   | false
            ::1                   | [::1]       | true
            ::2                   | [::1]       | false
            """;

    private static Optional<String> chosen(String url, String variables) {
        Map<String, String> environment = Stream.of(variables.split(" "))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
        return new ProxyVariables(environment).choose(URI.create(url)).map(ForwardProxy::toString);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://log.test | https_proxy=a:1 HTTPS_PROXY=b:2 all_proxy=c:3   | a:1 (https_proxy)
            https://log.test | https_proxy= HTTPS_PROXY=HTTP://b:2/            | b:2 (HTTPS_PROXY)
            https://log.test | http_proxy=a:1                                  |
            https://log.test | http_proxy=a:1 ALL_PROXY=squid_1                | squid_1:1080 (ALL_PROXY)
            http://log.test  | http_proxy=u:p@ss@[::1]:8 HTTP_PROXY=b:2        | [::1]:8 (http_proxy)
            http://log.test  | HTTP_PROXY=b:2                                  | b:2 (HTTP_PROXY)
            http://log.test  | HTTP_PROXY=b:2 REQUEST_METHOD=GET               |
            http://log.test  | http_proxy=a:1 no_proxy=x NO_PROXY=log.test     | a:1 (http_proxy)
            http://log.test  | http_proxy=ftp://a NO_PROXY=log.test            |
            http://localhost | http_proxy=a:1                                  |
            http://localhost | http_proxy=127.0.0.1:1                          | 127.0.0.1:1 (http_proxy)
            """)
    void theVariablesChooseAProxy(String url, String variables, String proxy) {
        assertThat(chosen(url, variables)).isEqualTo(Optional.ofNullable(proxy).map(name -> "the proxy " + name));
    }

    @ParameterizedTest
    @ValueSource(strings = {"https://u:hunter2@a:1", "socks5://u:hunter2@a", "u:hunter2@a:99999", "u:hunter2@"})
    void aProxyThatCannotBeUsedIsNotPassedOver(String value) {
        assertThatThrownBy(() -> chosen("https://log.test", "https_proxy=" + value))
                .hasMessageStartingWith("https_proxy ")
                .hasMessageNotContaining("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = NO_PROXY)
    void noProxyMatches(String list, String host, boolean direct) {
        assertThat(NoProxy.matches(list, host)).isEqualTo(direct);
    }

    /** Curl 7.88 does not match IPv6 ranges as later releases do, so it is not asked. */
    @Test
    void noProxyTakesIpv6Ranges() {
        assertThat(NoProxy.matches("fd00::/8", "[fd12::1]")).isTrue();
        assertThat(NoProxy.matches("fd00::/8", "[fe12::1]")).isFalse();
    }

    /** Whatever the host, curl is made to connect to one server of ours. Through a proxy, it then asks for a tunnel. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = NO_PROXY)
    void curlAgrees(String list, String host, boolean direct) throws Exception {
        assumeTrue(Files.isExecutable(Path.of("/usr/bin/curl")), "curl is not installed");
        try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            server.setSoTimeout(60_000);
            String address = "127.0.0.1:" + server.getLocalPort();
            ProcessBuilder curl = new ProcessBuilder(
                    "/usr/bin/curl", "-q", "-gs", "--connect-to", "::" + address, "http://" + host + "/");
            curl.environment().clear();
            curl.environment().putAll(Map.of("http_proxy", address, "no_proxy", list));
            Process process = curl.start();
            try (Socket socket = server.accept()) {
                assertThat(new String(socket.getInputStream().readNBytes(5), UTF_8))
                        .isEqualTo(direct ? "GET /" : "CONNE");
            } finally {
                process.destroyForcibly();
            }
        }
    }
}
