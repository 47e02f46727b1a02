package org.cryptview.lvm;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cryptview.error.DamagedException;
import org.jspecify.annotations.Nullable;

/** Reads LVM's text: {@code name = value} and <code>name { ... }</code>, with comments from {@code #} on. */
final class TextParser {
    private static final int MOST_DEPTH = 16;
    private static final int MOST_WORD_LENGTH = 128;

    private static final char END = 0;
    private static final String PUNCTUATION = "{}[]=,#\"";

    private final String text;
    private int at;

    private TextParser(String text) {
        this.text = text;
    }

    /** The text ends at its first zero byte. Names hold only printable ASCII, so messages can quote them. */
    static TextSection parse(String text) throws IOException {
        int end = text.indexOf(END);
        return new TextParser(end < 0 ? text : text.substring(0, end)).section(null, "", 0);
    }

    private TextSection section(@Nullable TextSection parent, String name, int depth) throws IOException {
        Faults.limit(depth, MOST_DEPTH, "levels of nesting");
        Map<String, Value> values = new LinkedHashMap<>();
        TextSection section = new TextSection(parent, name, values);
        while (!take(parent == null ? END : '}')) {
            String key = word("a name");
            Value value;
            if (take('{')) {
                value = section(section, key, depth + 1);
            } else if (take('=')) {
                value = take('[') ? items() : scalar();
            } else {
                throw expected("= or {");
            }
            // A group stands beside the text's own fields, such as "description", and may have the name of one.
            boolean isGroup = parent == null && value instanceof TextSection;
            if (values.put(isGroup ? key + " {" : key, value) != null) {
                throw section.damaged("has " + key + " twice");
            }
        }
        return section;
    }

    private Value items() throws IOException {
        List<Value> items = new ArrayList<>();
        while (!take(']')) {
            items.add(scalar());
            if (!take(',') && here() != ']') {
                throw expected("a comma or ]");
            }
        }
        return new Value.Items(items);
    }

    private Value scalar() throws IOException {
        if (!take('"')) {
            return new Value.Word(word("a value"));
        }
        StringBuilder quoted = new StringBuilder();
        for (; here() != '"'; at++) {
            if (here() == '\\') {
                at++;
            }
            if (here() == END) {
                throw expected("a closing quote");
            }
            quoted.append(here());
        }
        at++;
        return new Value.Quoted(quoted.toString());
    }

    private String word(String what) throws IOException {
        skipBlanks();
        int start = at;
        while (here() > ' ' && here() <= '~' && PUNCTUATION.indexOf(here()) < 0) {
            at++;
        }
        if (at == start) {
            throw expected(what);
        }
        Faults.limit(at - start, MOST_WORD_LENGTH, "characters in a name or number");
        return text.substring(start, at);
    }

    private boolean take(char wanted) {
        skipBlanks();
        if (here() != wanted) {
            return false;
        }
        at++;
        return true;
    }

    private void skipBlanks() {
        boolean inComment = false;
        for (; here() != END; at++) {
            inComment = here() == '#' || (inComment && here() != '\n');
            if (!inComment && " \t\r\n".indexOf(here()) < 0) {
                return;
            }
        }
    }

    private char here() {
        return at < text.length() ? text.charAt(at) : END;
    }

    private DamagedException expected(String what) {
        long line = 1 + text.chars().limit(at).filter(c -> c == '\n').count();
        return Faults.damaged("line " + line + " of the text lacks " + what);
    }
}
