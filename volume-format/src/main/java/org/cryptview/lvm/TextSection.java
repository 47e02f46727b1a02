package org.cryptview.lvm;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.cryptview.error.DamagedException;
import org.jspecify.annotations.Nullable;

/** Named values in braces. Whatever is asked for and is missing, or of the wrong kind, is reported as damage. */
final class TextSection implements Value {
    private static final Pattern NUMBER = Pattern.compile("0|-?[1-9][0-9]{0,17}");

    private final @Nullable TextSection parent;
    private final String name;
    private final Map<String, Value> values;

    /** The whole text has no parent. The parser goes on to fill the map. */
    TextSection(@Nullable TextSection parent, String name, Map<String, Value> values) {
        this.parent = parent;
        this.name = name;
        this.values = values;
    }

    String name() {
        return name;
    }

    boolean has(String key) {
        return values.containsKey(key);
    }

    /** Those directly inside, in the text's order. */
    List<TextSection> sections() {
        return values.values().stream()
                .filter(TextSection.class::isInstance)
                .map(TextSection.class::cast)
                .toList();
    }

    TextSection section(String key) throws DamagedException {
        if (values.get(key) instanceof TextSection section) {
            return section;
        }
        throw damaged("has no section " + key);
    }

    String text(String key) throws DamagedException {
        return text(key, values.get(key));
    }

    /** For a value that was taken from a list. */
    String text(String what, @Nullable Value value) throws DamagedException {
        if (value instanceof Quoted quoted) {
            return quoted.text();
        }
        throw damaged("has no text for " + what);
    }

    long number(String key, long least, long most) throws DamagedException {
        return number(key, values.get(key), least, most);
    }

    /** For a value that was taken from a list. */
    long number(String what, @Nullable Value value, long least, long most) throws DamagedException {
        if (!(value instanceof Word word) || !NUMBER.matcher(word.text()).matches()) {
            throw damaged("has no number for " + what);
        }
        long number = Long.parseLong(word.text());
        if (number < least || number > most) {
            throw damaged("has " + what + " " + number + ", which must be from " + least + " to " + most);
        }
        return number;
    }

    List<Value> list(String key) throws DamagedException {
        if (values.get(key) instanceof Items list) {
            return list.items();
        }
        throw damaged("has no list for " + key);
    }

    /** LVM spreads its flags over two lists, of which old versions wrote only the first. */
    boolean hasFlag(String flag) throws DamagedException {
        Value wanted = new Quoted(flag);
        return list("status").contains(wanted) || (has("flags") && list("flags").contains(wanted));
    }

    DamagedException damaged(String predicate) {
        return Faults.damaged(path() + " " + predicate);
    }

    private String path() {
        if (parent == null) {
            return "the text";
        }
        return parent.parent == null ? name : parent.path() + "/" + name;
    }
}
