package dev.ledgerwitness.proofs.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds a tree from Jackson's tokens. */
final class JsonReader {
    private static final int MAX_DEPTH = 64;

    /** A tree costs far more memory than its text, so values are counted too. A manifest has four for each file. */
    private static final int MAX_VALUES = 500_000;

    private static final JsonFactory FACTORY = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private final JsonParser parser;
    private final int maxValues;
    private int values;

    private JsonReader(JsonParser parser, int maxValues) {
        this.parser = parser;
        this.maxValues = maxValues;
    }

    static Json read(String text) {
        // Trusted files, such as a large registry, may be longer than any manifest.
        return read(text, Math.max(MAX_VALUES, text.length() / 16));
    }

    static Json read(String text, int maxValues) {
        try (JsonParser parser = FACTORY.createParser(text.toCharArray())) {
            return new JsonReader(parser, maxValues).document();
        } catch (StreamConstraintsException e) {
            throw FormatException.overLimit("the JSON is over a limit: " + forPeople(e.getOriginalMessage()));
        } catch (JsonEOFException e) {
            throw failure(e.getLocation(), "the JSON ends too early; it may have been cut off");
        } catch (JsonProcessingException e) {
            throw failure(e.getLocation(), "not JSON: " + forPeople(e.getOriginalMessage()));
        } catch (IOException e) {
            throw new AssertionError("reading from memory cannot fail", e);
        }
    }

    /** Names the usual slips of an edit. A bare word is not repeated, since it may be a key given by mistake. */
    private static String forPeople(String message) {
        if (message.startsWith("Unrecognized token")) {
            return "a word stands outside double quotes";
        } else if (message.startsWith("Unexpected character ('/'")) {
            return "JSON has no comments";
        } else if (message.startsWith("Unexpected character ('`'")) {
            return "remove the backticks around it";
        } else if (message.matches("(?s)Unexpected character \\('\\p{Zs}(?<! )'.*")) {
            return "a no-break space or its like stands here, as in text from an email or a web page; use plain spaces";
        } else if (message.matches("(?s)Unexpected character \\('[\\u201C-\\u201E]'.*")) {
            return "a curly quote stands here, as in text from an email or a word processor; use straight quotes";
        } else if (message.matches(
                "(?s)Unexpected character \\('[}\\]]'.*(double-quote|expected a (valid )?value).*")) {
            return "a value is missing here, or a comma is left over before this bracket";
        }
        return Text.printable(message.replaceFirst(
                "(?s)(: enable `| \\(not recognized as| \\(for \\w+ starting).*|, from `[^`]*`", ""));
    }

    private Json document() throws IOException {
        JsonToken first = parser.nextToken();
        if (first == null) {
            throw new FormatException("expected JSON, found nothing");
        }
        Json value = value(first, 1);
        if (parser.nextToken() != null) {
            throw failure("more follows the end of the JSON value");
        }
        return value;
    }

    private Json value(JsonToken token, int depth) throws IOException {
        if (token.isStructStart() && depth > MAX_DEPTH) {
            throw overLimit("the JSON is nested deeper than the limit of " + MAX_DEPTH + " levels");
        }
        if (++values > maxValues) {
            throw overLimit("the JSON has more than the limit of " + maxValues + " values");
        }
        return switch (token) {
            case START_OBJECT -> object(depth);
            case START_ARRAY -> array(depth);
            case VALUE_STRING -> new Json.Str(wellFormed(parser.getText()));
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> new Json.Num(parser.getText());
            case VALUE_TRUE -> Json.Literal.TRUE;
            case VALUE_FALSE -> Json.Literal.FALSE;
            case VALUE_NULL -> Json.Literal.NULL;
            default -> throw failure("expected a value");
        };
    }

    private Json object(int depth) throws IOException {
        JsonObject object = new JsonObject();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
            if (!object.add(wellFormed(name), value(parser.nextToken(), depth + 1))) {
                throw failure("the member " + Text.quote(name) + " appears twice");
            }
        }
        return object;
    }

    private Json array(int depth) throws IOException {
        List<Json> items = new ArrayList<>();
        for (JsonToken token = parser.nextToken(); token != JsonToken.END_ARRAY; token = parser.nextToken()) {
            items.add(value(token, depth + 1));
        }
        return new Json.Array(Collections.unmodifiableList(items));
    }

    /** A lone surrogate has no UTF-8 form, so two different strings would share one signature. */
    private String wellFormed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isSurrogate(text.charAt(i)) && !Character.isSupplementaryCodePoint(text.codePointAt(i++))) {
                throw failure("the string " + Text.quote(text) + " has half of a surrogate pair");
            }
        }
        return text;
    }

    private FormatException failure(String cause) {
        return failure(parser.currentTokenLocation(), cause);
    }

    private FormatException overLimit(String cause) {
        return located(parser.currentTokenLocation(), FormatException.overLimit(cause));
    }

    private static FormatException failure(@Nullable JsonLocation place, String cause) {
        return located(place, new FormatException(cause));
    }

    private static FormatException located(@Nullable JsonLocation place, FormatException failure) {
        return place == null ? failure : failure.at("line " + place.getLineNr() + ", column " + place.getColumnNr());
    }
}
