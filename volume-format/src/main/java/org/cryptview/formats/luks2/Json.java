package org.cryptview.formats.luks2;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.Base64;
import java.util.stream.Stream;

/** Shorthand for building JSON. */
final class Json {
    private Json() {}

    /** Names alternate with values: texts, numbers, JSON, or bytes, which become Base64. */
    static JsonObject object(Object... members) {
        JsonObject object = new JsonObject();
        for (int i = 0; i < members.length; i += 2) {
            object.add((String) members[i], element(members[i + 1]));
        }
        return object;
    }

    /** A slot, a token, a segment or a digest that exists. */
    static JsonObject member(JsonObject root, String section, int number) {
        return root.getAsJsonObject(section).getAsJsonObject(String.valueOf(number));
    }

    static JsonArray list(String... texts) {
        JsonArray list = new JsonArray();
        Stream.of(texts).forEach(list::add);
        return list;
    }

    private static JsonElement element(Object value) {
        if (value instanceof byte[] bytes) {
            return new JsonPrimitive(Base64.getEncoder().encodeToString(bytes));
        }
        if (value instanceof Number number) {
            return new JsonPrimitive(number);
        }
        return value instanceof JsonElement element ? element : new JsonPrimitive((String) value);
    }
}
