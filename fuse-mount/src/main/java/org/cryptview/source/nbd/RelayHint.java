package org.cryptview.source.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.cryptview.user.PrintableText;

/** How nbdkit makes a plain socket of an NBD address that is not supported. */
final class RelayHint {
    /** nbdkit refuses an address that names a file of keys, and has parameters of its own for those. */
    private static final Map<String, String> KEY_FILES =
            Map.of("tls-psk-file", "tls-psk", "tls-certificates", "tls-certificates");

    private RelayHint() {}

    static String of(String uri) {
        String[] parts = uri.split("\\?", 2);
        List<String> query = new ArrayList<>();
        List<String> parameters = new ArrayList<>();
        for (String field : parts.length == 2 ? List.of(parts[1].split("&", -1)) : List.<String>of()) {
            String[] pair = field.split("=", 2);
            if (pair.length == 2 && KEY_FILES.containsKey(pair[0])) {
                parameters.add(KEY_FILES.get(pair[0]) + "=" + decoded(pair[1]));
            } else {
                query.add(field);
            }
        }
        parameters.add(0, "uri=" + parts[0] + (query.isEmpty() ? "" : "?" + String.join("&", query)));
        return "name 'nbd+unix:///?socket=relay.socket' instead, after starting a relay: nbdkit --unix relay.socket nbd "
                + parameters.stream().map(PrintableText::word).collect(Collectors.joining(" "));
    }

    /** In a URI, a plus is no space, and a percent sign without two digits stands for itself. */
    private static String decoded(String value) {
        return URLDecoder.decode(value.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    }
}
