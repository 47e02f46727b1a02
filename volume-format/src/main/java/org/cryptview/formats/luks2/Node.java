package org.cryptview.formats.luks2;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.cryptview.error.DamagedException;

/** A JSON object of the header, whose members are checked as they are read. A refusal gives the member's path. */
record Node(String path, JsonObject json) {
    /** That of the library which cryptsetup uses. The size is limited by the header's. */
    static final int DEEPEST = 32;

    /** No offset or size is larger, so that two can be added. */
    private static final long LARGEST = 1L << 60;

    static Node parse(String text) throws DamagedException {
        JsonReader reader = new JsonReader(new StringReader(text));
        reader.setStrictness(Strictness.STRICT);
        reader.setNestingLimit(DEEPEST);
        try {
            if (JsonParser.parseReader(reader) instanceof JsonObject root && reader.peek() == JsonToken.END_DOCUMENT) {
                return new Node("", root);
            }
        } catch (JsonParseException | IOException e) {
            boolean deep = String.valueOf(e.getMessage()).contains("Nesting limit");
            throw damaged(deep ? "its JSON is nested deeper than the limit of " + DEEPEST : "its JSON is malformed");
        }
        throw damaged("its JSON is not an object");
    }

    static DamagedException damaged(String fault) {
        return new DamagedException(
                "damaged LUKS2 header: " + fault, "if you have a header backup, open with --header BACKUP");
    }

    void require(boolean condition, String member, String fault) throws DamagedException {
        if (!condition) {
            throw fault(member, fault);
        }
    }

    private DamagedException fault(String member, String fault) {
        return damaged(path + member + " " + fault);
    }

    boolean has(String member) {
        return json.has(member);
    }

    Node object(String member) throws DamagedException {
        if (json.get(member) instanceof JsonObject object) {
            return new Node(path + member + ".", object);
        }
        throw fault(member, "is missing or not an object");
    }

    /** An object whose members are objects, named by numbers below {@code count}. */
    SortedMap<Integer, Node> numbered(String member, int count) throws DamagedException {
        Node parent = object(member);
        SortedMap<Integer, Node> children = new TreeMap<>();
        for (String name : parent.json.keySet()) {
            parent.require(
                    name.matches("0|[1-9][0-9]?") && Integer.parseInt(name) < count,
                    name,
                    "is no number below " + count);
            children.put(Integer.valueOf(name), parent.object(name));
        }
        return children;
    }

    /** A question about a member, which may find it damaged. */
    @FunctionalInterface
    interface Test {
        boolean holds(Node node) throws DamagedException;
    }

    /** The numbers of the slots, segments or digests that pass a test. */
    List<Integer> numbersWhere(String section, Test test) throws DamagedException {
        List<Integer> numbers = new ArrayList<>();
        for (Map.Entry<Integer, Node> entry :
                numbered(section, Luks2Metadata.SLOTS).entrySet()) {
            if (test.holds(entry.getValue())) {
                numbers.add(entry.getKey());
            }
        }
        return numbers;
    }

    Node member(String section, int number) throws DamagedException {
        return object(section).object(String.valueOf(number));
    }

    String text(String member) throws DamagedException {
        if (json.get(member) instanceof JsonPrimitive value && value.isString()) {
            return value.getAsString();
        }
        throw fault(member, "is missing or not a string");
    }

    String oneOf(String member, List<String> known) throws DamagedException {
        require(known.contains(text(member)), member, "must be '" + String.join("' or '", known) + "'");
        return text(member);
    }

    /** Those of a segment. */
    List<String> flags() throws DamagedException {
        return has("flags") ? texts("flags") : List.of();
    }

    List<String> texts(String member) throws DamagedException {
        if (json.get(member) instanceof JsonArray array
                && array.asList().stream().allMatch(item -> item instanceof JsonPrimitive value && value.isString())) {
            return array.asList().stream().map(JsonElement::getAsString).toList();
        }
        throw fault(member, "is missing or not a list of strings");
    }

    long number(String member, long least, long most) throws DamagedException {
        String digits = json.get(member) instanceof JsonPrimitive value && value.isNumber() ? value.getAsString() : "";
        require(
                digits.matches("[0-9]{1,18}") && Long.parseLong(digits) >= least && Long.parseLong(digits) <= most,
                member,
                "must be a number from " + least + " to " + most);
        return Long.parseLong(digits);
    }

    /** JSON's numbers are too small for 64 bits, so these are strings. */
    long unsigned(String member) throws DamagedException {
        String digits = text(member);
        require(
                digits.matches("[0-9]{1,20}") && new BigInteger(digits).bitLength() <= Long.SIZE,
                member,
                "is not a 64-bit number");
        return Long.parseUnsignedLong(digits);
    }

    /** An offset or a size. */
    long bytes(String member, int unit) throws DamagedException {
        long value = unsigned(member);
        require(value >= 0 && value <= LARGEST, member, "is too large");
        require(value % unit == 0, member, "is not a multiple of " + unit);
        return value;
    }

    byte[] base64(String member, int least, int most) throws DamagedException {
        try {
            byte[] bytes = Base64.getDecoder().decode(text(member));
            require(
                    bytes.length >= least && bytes.length <= most,
                    member,
                    "must have " + least + " to " + most + " bytes");
            return bytes;
        } catch (IllegalArgumentException e) {
            throw fault(member, "is not Base64");
        }
    }
}
