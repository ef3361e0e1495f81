package dev.ledgerwitness.proofs.internal.json;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An object whose members keep their order. The reading methods put the member's name in front of any failure. */
public final class JsonObject implements Json {
    private final Map<String, Json> members = new LinkedHashMap<>();

    public JsonObject put(String name, Json value) {
        members.put(name, value);
        return this;
    }

    public JsonObject put(String name, String value) {
        return put(name, Json.of(value));
    }

    public JsonObject put(String name, long value) {
        return put(name, Json.of(value));
    }

    public JsonObject put(String name, boolean value) {
        return put(name, value ? Literal.TRUE : Literal.FALSE);
    }

    /** Adds a string member, or leaves it out. */
    public <T> JsonObject putText(String name, Optional<T> value, Function<? super T, String> toText) {
        return value.isPresent() ? put(name, toText.apply(value.get())) : this;
    }

    /** Adds a member, or leaves it out. */
    public <T> JsonObject putJson(String name, Optional<T> value, Function<? super T, ? extends Json> toJson) {
        return value.isPresent() ? put(name, toJson.apply(value.get())) : this;
    }

    /** A shallow copy that lacks the named members. */
    public JsonObject without(String... names) {
        JsonObject copy = new JsonObject();
        copy.members.putAll(members);
        for (String name : names) {
            copy.members.remove(name);
        }
        return copy;
    }

    public Map<String, Json> members() {
        return Collections.unmodifiableMap(members);
    }

    /** A list that the caller may reorder. */
    List<Map.Entry<String, Json>> entries() {
        return new ArrayList<>(members.entrySet());
    }

    public boolean has(String name) {
        return members.containsKey(name);
    }

    boolean add(String name, Json value) {
        return members.putIfAbsent(name, value) == null;
    }

    /** Refuses any member but these. */
    public JsonObject only(String... names) {
        List<String> known = Arrays.asList(names);
        for (String name : members.keySet()) {
            if (!known.contains(name)) {
                throw new FormatException("unknown member " + Text.quote(name));
            }
        }
        return this;
    }

    public <T> T get(String name, Function<Json, T> reader) {
        Json value = members.get(name);
        if (value == null) {
            throw new FormatException("the member \"" + name + "\" is missing");
        }
        try {
            return reader.apply(value);
        } catch (FormatException e) {
            throw e.at(Text.printable(name));
        }
    }

    /** A member that may be left out. A null is passed to the reader, like any other value. */
    public <T> Optional<T> find(String name, Function<Json, T> reader) {
        return has(name) ? Optional.of(get(name, reader)) : Optional.empty();
    }

    /** A member that may be left out or be null, as in other tools' files. */
    public <T> Optional<T> findNonNull(String name, Function<Json, T> reader) {
        return members.get(name) == Literal.NULL ? Optional.empty() : find(name, reader);
    }

    public String string(String name) {
        return get(name, Json::asString);
    }

    public <T> T string(String name, Function<String, T> parser) {
        return get(name, value -> parser.apply(value.asString()));
    }

    public Optional<String> findString(String name) {
        return find(name, Json::asString);
    }

    public <T> Optional<T> findString(String name, Function<String, T> parser) {
        return find(name, value -> parser.apply(value.asString()));
    }

    public long natural(String name) {
        return get(name, Json::asNatural);
    }

    public int naturalInt(String name) {
        return get(name, value -> (int) Encodings.natural(value.asNumber(), Integer.MAX_VALUE));
    }

    public JsonObject object(String name) {
        return get(name, Json::asObject);
    }

    public <T> T object(String name, Function<JsonObject, T> reader) {
        return get(name, value -> reader.apply(value.asObject()));
    }

    public <T> List<T> list(String name, Function<Json, T> reader) {
        List<Json> items = get(name, Json::asArray);
        List<T> values = new ArrayList<>(items.size());
        try {
            for (Json item : items) {
                values.add(reader.apply(item));
            }
        } catch (FormatException e) {
            throw e.at(name + "[" + values.size() + "]");
        }
        return Collections.unmodifiableList(values);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof JsonObject that && members.equals(that.members);
    }

    @Override
    public int hashCode() {
        return members.hashCode();
    }

    @Override
    public String toString() {
        return compact();
    }
}
