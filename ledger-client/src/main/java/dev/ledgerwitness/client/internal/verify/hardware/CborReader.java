package dev.ledgerwitness.client.internal.verify.hardware;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORParser;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;

/** Reads CBOR of a known shape with Jackson's streaming parser. It refuses duplicate keys and trailing bytes. */
final class CborReader {
    static final CBORFactory CBOR = CBORFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(8).build())
            .build();

    private final CBORParser parser;

    /** What reads one whole item. */
    interface Shape<T> {
        T read(CborReader in) throws IOException;
    }

    private CborReader(CBORParser parser) {
        this.parser = parser;
    }

    static <T> T read(byte[] bytes, Shape<T> shape) {
        try (CBORParser parser = CBOR.createParser(bytes)) {
            parser.nextToken();
            T value = shape.read(new CborReader(parser));
            if (parser.nextToken() != null) {
                throw new FormatException("it has trailing bytes");
            }
            return value;
        } catch (FormatException e) {
            throw e;
        } catch (JacksonException e) {
            throw new FormatException("it is not valid CBOR: " + Text.quote(String.valueOf(e.getOriginalMessage())));
        } catch (IOException | RuntimeException e) {
            throw new FormatException("it is not valid CBOR: " + Certificates.reason(e));
        }
    }

    void array(String what) {
        expect(JsonToken.START_ARRAY, what, "an array");
    }

    /** Moves to the array's next item, unless it has ended. */
    boolean nextItem() throws IOException {
        return parser.nextToken() != JsonToken.END_ARRAY;
    }

    void map(String what) {
        expect(JsonToken.START_OBJECT, what, "a map");
    }

    /** Moves to the map's next value, unless it has ended. */
    boolean nextEntry() throws IOException {
        return parser.nextToken() == JsonToken.FIELD_NAME && parser.nextToken() != null;
    }

    /** The current value's key. One that is a number comes in decimal. */
    String key() throws IOException {
        return parser.currentName();
    }

    boolean isNull() {
        return parser.hasToken(JsonToken.VALUE_NULL);
    }

    byte[] bytes(String what) throws IOException {
        expect(JsonToken.VALUE_EMBEDDED_OBJECT, what, "a byte string");
        return parser.getBinaryValue();
    }

    String text(String what) throws IOException {
        expect(JsonToken.VALUE_STRING, what, "text");
        return parser.getText();
    }

    long integer(String what) throws IOException {
        expect(JsonToken.VALUE_NUMBER_INT, what, "an integer");
        return parser.getLongValue();
    }

    void skip() throws IOException {
        parser.skipChildren();
    }

    private void expect(JsonToken token, String what, String kind) {
        if (!parser.hasToken(token)) {
            throw new FormatException(what + " is not " + kind);
        }
    }
}
