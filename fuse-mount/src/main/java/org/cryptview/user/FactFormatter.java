package org.cryptview.user;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Shows people the same named values that programs get as JSON. */
public final class FactFormatter {
    private FactFormatter() {}

    /** A row for each value that is there, and for each item of a list. */
    public static TextTable table(Map<String, ? extends @Nullable Object> facts) {
        TextTable table = new TextTable();
        facts.forEach((name, value) -> {
            if (value instanceof List<?> items) {
                items.forEach(item -> table.row(words(name), item));
            } else if (value != null) {
                table.row(words(name), text(value));
            }
        });
        return table;
    }

    /** All on one line. */
    public static String phrase(Map<String, ?> facts) {
        return facts.entrySet().stream()
                .map(fact -> words(fact.getKey()) + " " + text(fact.getValue()))
                .collect(joining(", "));
    }

    private static String words(String camelCase) {
        return camelCase.replaceAll("([A-Z])", " $1").toLowerCase(Locale.ROOT);
    }

    private static String text(Object value) {
        return value instanceof Boolean flag ? (flag ? "yes" : "no") : value.toString();
    }
}
