package org.cryptview.task.tar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.error.DamagedException;

/** The records of a PAX extended header, in their order. Keys and values have a character for each byte. */
final class PaxRecords {
    static final int LARGEST = 16 << 20;
    private static final int MOST = 250_000;
    private static final String ATTRIBUTE = "SCHILY.xattr.";
    private static final String BSD_ATTRIBUTE = "LIBARCHIVE.xattr.";
    private static final Pattern LENGTH = Pattern.compile("([1-9][0-9]{0,8}) ");

    /** The keys under which tar programs write an ACL as text, and the attributes in which Linux keeps it. */
    private static final Map<String, String> ACLS = new TreeMap<>(
            Map.of("SCHILY.acl.access", "system.posix_acl_access", "SCHILY.acl.default", "system.posix_acl_default"));

    private final List<Map.Entry<String, String>> records = new ArrayList<>();

    private long length;

    /** A later one overrides an earlier. */
    void add(String key, Object value) {
        length += key.length() + value.toString().length();
        records.add(Map.entry(key, value.toString()));
    }

    void addAll(PaxRecords others) {
        records.addAll(others.records);
    }

    /** Each is its own length in decimal, a space, the key, "=", the value and a newline. */
    void parse(String text) throws DamagedException {
        Matcher prefix = LENGTH.matcher(text);
        for (int at = 0, end; at < text.length() && text.charAt(at) != 0; at = end) {
            end = prefix.region(at, text.length()).lookingAt() ? at + Integer.parseInt(prefix.group(1)) : at;
            int equals = text.indexOf('=', at);
            if (end > text.length() || equals < 0 || equals >= end || text.charAt(end - 1) != '\n') {
                throw new DamagedException("an extended header is damaged");
            }
            add(text.substring(prefix.end(), equals), text.substring(equals + 1, end - 1));
            checkLimits();
        }
    }

    void checkLimits() throws DamagedException {
        if (length > LARGEST || records.size() > MOST) {
            throw new DamagedException("the extended headers of a file have more than 16 MiB, or " + MOST + " records");
        }
    }

    byte[] bytes() {
        StringBuilder text = new StringBuilder();
        for (Map.Entry<String, String> one : records) {
            String rest = " " + one.getKey() + "=" + one.getValue() + "\n";
            int estimate = rest.length() + String.valueOf(rest.length()).length();
            text.append(rest.length() + String.valueOf(estimate).length()).append(rest);
        }
        return text.toString().getBytes(ISO_8859_1);
    }

    int count() {
        return records.size();
    }

    List<String> all(String key) {
        return records.stream()
                .filter(one -> one.getKey().equals(key))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** An empty value takes an earlier one back. */
    Optional<String> text(String key) {
        return all(key).stream().reduce((earlier, later) -> later).filter(value -> !value.isEmpty());
    }

    long number(String key, long otherwise) throws DamagedException {
        Optional<String> text = text(key);
        return text.isPresent() ? numberIn(text.get()) : otherwise;
    }

    static long numberIn(String text) throws DamagedException {
        if (!text.matches("[0-9]{1,18}")) {
            throw new DamagedException("an extended header has something else where a number belongs");
        }
        return Long.parseLong(text);
    }

    Instant time(String key, Instant otherwise) throws DamagedException {
        Optional<String> text = text(key);
        if (text.isEmpty()) {
            return otherwise;
        }
        if (!text.get().matches("-?[0-9]{1,15}(\\.[0-9]{0,30})?")) {
            throw new DamagedException("an extended header has something else where a time belongs");
        }
        BigDecimal seconds = new BigDecimal(text.get());
        return Instant.ofEpochSecond(
                seconds.longValue(),
                seconds.remainder(BigDecimal.ONE).movePointRight(9).longValue());
    }

    void addTime(String key, Instant time) {
        add(
                key,
                BigDecimal.valueOf(time.getEpochSecond())
                        .add(BigDecimal.valueOf(time.getNano(), 9))
                        .stripTrailingZeros()
                        .toPlainString());
    }

    /** An ACL goes in twice: GNU tar's --acls and bsdtar read the text, and Docker the attribute. */
    void addAttributes(Map<String, byte[]> attributes) {
        attributes.forEach((name, value) ->
                add(ATTRIBUTE + name.replace("%", "%25").replace("=", "%3D"), new String(value, ISO_8859_1)));
        ACLS.forEach((key, name) ->
                Optional.ofNullable(attributes.get(name)).flatMap(AclText::of).ifPresent(text -> add(key, text)));
    }

    /** bsdtar writes each attribute in its own way, and again in GNU tar's but with other escapes. */
    Map<String, byte[]> attributes() throws IOException {
        String prefix =
                records.stream().anyMatch(one -> one.getKey().startsWith(BSD_ATTRIBUTE)) ? BSD_ATTRIBUTE : ATTRIBUTE;
        Map<String, byte[]> attributes = new TreeMap<>();
        for (Map.Entry<String, String> one : records) {
            if (one.getKey().startsWith(prefix)) {
                String name = one.getKey().substring(prefix.length());
                if (prefix.equals(ATTRIBUTE)) {
                    attributes.put(
                            name.replace("%3D", "=").replace("%25", "%"),
                            one.getValue().getBytes(ISO_8859_1));
                } else {
                    putEncoded(attributes, name, one.getValue());
                }
            }
        }
        text("RHT.security.selinux")
                .ifPresent(label -> attributes.putIfAbsent("security.selinux", (label + "\0").getBytes(ISO_8859_1)));
        for (Map.Entry<String, String> acl : ACLS.entrySet()) {
            Optional<String> text = text(acl.getKey());
            if (text.isPresent() && !attributes.containsKey(acl.getValue())) {
                attributes.put(acl.getValue(), AclText.parse(text.get()));
            }
        }
        return attributes;
    }

    private static void putEncoded(Map<String, byte[]> attributes, String name, String value) throws DamagedException {
        try {
            attributes.put(
                    URLDecoder.decode(name.replace("+", "%2B"), ISO_8859_1),
                    Base64.getDecoder().decode(value));
        } catch (IllegalArgumentException e) {
            throw new DamagedException("an extended attribute is encoded wrongly");
        }
    }
}
