package dev.ledgerwitness.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.EncoderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.config.Settings;
import java.util.LinkedHashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes each event as one line on standard error, whatever its text holds. Logback finds this class as a service. */
public final class Logging extends ContextAwareBase implements Configurator {
    private static final String OURS = "dev.ledgerwitness";

    /** Until a server starts, only warnings are written. */
    @Override
    public ExecutionStatus configure(LoggerContext context) {
        configure(context, Settings.LogFormat.TEXT, Level.WARN);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    static void configure(Settings settings) {
        configure(
                (LoggerContext) LoggerFactory.getILoggerFactory(),
                settings.get(Settings.LOG_FORMAT),
                Level.toLevel(settings.get(Settings.LOG_LEVEL).name()));
    }

    private static void configure(LoggerContext context, Settings.LogFormat format, Level level) {
        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setTarget("System.err");
        console.setEncoder(new Lines(format));
        console.start();
        var root = context.getLogger(Logger.ROOT_LOGGER_NAME);
        root.detachAndStopAllAppenders();
        root.addAppender(console);
        // Libraries stay quiet at any level: their debug lines can hold headers, and so tokens.
        root.setLevel(level.isGreaterOrEqual(Level.WARN) ? level : Level.WARN);
        context.getLogger(OURS).setLevel(level);
    }

    /** A connection that arrives as the port closes is dropped unread, which Netty would report as a fault. */
    static void beforeStopping() {
        ((LoggerContext) LoggerFactory.getILoggerFactory())
                .getLogger("io.netty.bootstrap.ServerBootstrap")
                .setLevel(Level.ERROR);
    }

    static String line(ILoggingEvent event, Settings.LogFormat format) {
        String time = Timestamps.format(event.getInstant());
        String logger = event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1);
        String message = String.valueOf(event.getFormattedMessage());
        Map<String, String> fields = new LinkedHashMap<>();
        if (event.getKeyValuePairs() != null) {
            event.getKeyValuePairs().forEach(pair -> fields.put(pair.key, String.valueOf(pair.value)));
        }
        if (event.getThrowableProxy() != null) {
            fields.put("error", ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
        if (format == Settings.LogFormat.JSON) {
            JsonObject json = new JsonObject()
                    .put("time", time)
                    .put("level", event.getLevel().toString())
                    .put("logger", logger)
                    .put("message", message);
            fields.forEach(json::put);
            return json.compact();
        }
        StringBuilder line = new StringBuilder(time + " " + event.getLevel() + " " + logger + ": " + message);
        fields.forEach(
                (name, value) -> line.append(' ').append(name).append('=').append(value));
        return Text.printable(line.toString());
    }

    private static final class Lines extends EncoderBase<ILoggingEvent> {
        private final Settings.LogFormat format;

        Lines(Settings.LogFormat format) {
            this.format = format;
        }

        @Override
        public byte[] encode(ILoggingEvent event) {
            return (line(event, format) + "\n").getBytes(UTF_8);
        }

        @Override
        public byte[] headerBytes() {
            return new byte[0];
        }

        @Override
        public byte[] footerBytes() {
            return new byte[0];
        }
    }
}
