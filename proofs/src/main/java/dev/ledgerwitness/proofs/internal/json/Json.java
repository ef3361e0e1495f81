package dev.ledgerwitness.proofs.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/** A JSON value. Trees stop at the parser: callers turn them into records at once. */
public sealed interface Json permits JsonObject, Json.Array, Json.Str, Json.Num, Json.Literal {
    /** Parses a document as people save it: in UTF-8 or UTF-16, perhaps with a byte-order mark. */
    static Json parse(byte[] bytes) {
        return parse(Text.decode(bytes));
    }

    /** Refuses duplicate names, lone surrogates, trailing content and nesting past 64 levels. */
    static Json parse(String text) {
        return JsonReader.read(text);
    }

    /** For what we wrote ourselves, which must stay readable however many values it has come to hold. */
    static Json parseStored(byte[] utf8) {
        return JsonReader.read(Text.utf8(utf8), Integer.MAX_VALUE);
    }

    static Json of(String value) {
        return new Str(value);
    }

    static Json of(long value) {
        return new Num(Long.toString(value));
    }

    static <T> Json array(Collection<T> items, Function<? super T, ? extends Json> toJson) {
        return new Array(items.stream().<Json>map(toJson).toList());
    }

    default JsonObject asObject() {
        if (this instanceof JsonObject object) {
            return object;
        }
        throw expected("an object");
    }

    default List<Json> asArray() {
        if (this instanceof Array array) {
            return array.items();
        }
        throw expected("an array");
    }

    default String asString() {
        if (this instanceof Str string) {
            return string.value();
        }
        throw expected("a string");
    }

    /** A number as it was written. */
    default String asNumber() {
        if (this instanceof Num number) {
            return number.literal();
        }
        throw expected("a number");
    }

    /** An integer from 0 to 2^63 - 1, written without fraction or exponent. */
    default long asNatural() {
        return Encodings.natural(asNumber());
    }

    private FormatException expected(String kind) {
        String found = this instanceof JsonObject ? "an object" : this instanceof Array ? "an array" : null;
        if (found == null) {
            found = this instanceof Str string ? "the string " + Text.quote(string.value()) : compact();
        }
        return new FormatException("expected " + kind + ", found " + found);
    }

    /** RFC 8785 bytes. */
    default byte[] canonical() {
        return JsonWriter.write(this, JsonWriter.Style.JCS);
    }

    /** The canonical form of manifests: RFC 8785 but for how numbers are written. */
    default byte[] canonicalForPacks() {
        return JsonWriter.write(this, JsonWriter.Style.PACK);
    }

    /** The same, without writing {@code part} again. {@code bytesOfPart} must be its own canonical form for packs. */
    default byte[] canonicalForPacksReusing(JsonObject part, byte[] bytesOfPart) {
        return JsonWriter.writeForPacks(this, part, bytesOfPart);
    }

    /** One line, with members in the order given, that is safe to print to a terminal. */
    default String compact() {
        return new String(JsonWriter.write(this, JsonWriter.Style.COMPACT), UTF_8);
    }

    /** Indented by two spaces, with a final newline. */
    default String pretty() {
        return new String(JsonWriter.write(this, JsonWriter.Style.PRETTY), UTF_8) + "\n";
    }

    /** An array. */
    record Array(List<Json> items) implements Json {}

    /** A string. */
    record Str(String value) implements Json {}

    /** A number, kept as written so that no digit is lost. */
    record Num(String literal) implements Json {}

    /** The three bare words. */
    enum Literal implements Json {
        TRUE,
        FALSE,
        NULL
    }
}
