package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** HTTP/1.1 by hand, for requests that no well-behaved client would send. */
public final class Wire implements AutoCloseable {
    private final Socket socket = new Socket();
    private final InputStream in;

    public Wire(ServerHandle server) throws IOException {
        socket.connect(
                new InetSocketAddress(server.url().getHost(), server.url().getPort()));
        socket.setSoTimeout((int) ServerHandle.PATIENCE.toMillis());
        in = new BufferedInputStream(socket.getInputStream());
    }

    /** Sends the head of a POST, with any further header lines. */
    public Wire post(String path, long length, String... headers) throws IOException {
        String more = Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining());
        return send("POST " + path + " HTTP/1.1\r\nHost: test\r\nContent-Length: " + length + "\r\n" + more + "\r\n");
    }

    public Wire send(String text) throws IOException {
        return send(text.getBytes(ISO_8859_1));
    }

    public Wire send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
        return this;
    }

    public Answered read() throws IOException {
        int status = Integer.parseInt(line().split(" ")[1]);
        Map<String, List<String>> headers = new HashMap<>();
        for (String line = line(); !line.isEmpty(); line = line()) {
            String[] parts = line.split(": ", 2);
            headers.put(parts[0].toLowerCase(Locale.ROOT), List.of(parts[1]));
        }
        int length = Integer.parseInt(
                headers.getOrDefault("content-length", List.of("0")).get(0));
        return new Answered(status, headers, in.readNBytes(length));
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                throw new IOException("the server closed the connection without a reply");
            }
            line.append((char) c);
        }
        return line.toString().strip();
    }

    /** Waits for the server's next move, and says whether it was to close the connection. */
    public boolean awaitClose() throws IOException {
        try {
            return in.read() < 0;
        } catch (SocketException reset) {
            return true;
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
