package dev.ledgerwitness.fuzz;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;

/** Answers every HTTP request of this JVM from memory, so that the real clients read an input without a socket. */
public final class CannedWeb {
    /** Nothing can listen on port 0. */
    public static final URI PREFIX = URI.create("http://127.0.0.1:0");

    private static final CannedWeb INSTANCE = new CannedWeb();

    private int status;
    private byte[] body = new byte[0];

    private CannedWeb() {
        URL.setURLStreamHandlerFactory(protocol -> protocol.startsWith("http") ? new Handler() : null);
    }

    /** Sets the reply to all later requests. A body that starts as gzip does is declared to be gzip. */
    public static void answer(int status, byte[] body) {
        INSTANCE.status = status;
        INSTANCE.body = body;
    }

    private static final class Handler extends URLStreamHandler {
        @Override
        protected URLConnection openConnection(URL url) {
            return new Canned(url, INSTANCE.status, INSTANCE.body);
        }
    }

    private static final class Canned extends HttpURLConnection {
        private final byte[] body;

        Canned(URL url, int status, byte[] body) {
            super(url);
            this.responseCode = status;
            this.body = body;
        }

        @Override
        public String getContentEncoding() {
            return body.length > 0 && body[0] == 0x1F ? "gzip" : "identity";
        }

        @Override
        public InputStream getInputStream() {
            return new ByteArrayInputStream(body);
        }

        @Override
        public InputStream getErrorStream() {
            return getInputStream();
        }

        @Override
        public OutputStream getOutputStream() {
            return OutputStream.nullOutputStream();
        }

        @Override
        public void connect() {}

        @Override
        public void disconnect() {}

        @Override
        public boolean usingProxy() {
            return false;
        }
    }
}
