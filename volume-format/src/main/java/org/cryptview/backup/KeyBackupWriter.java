package org.cryptview.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Pattern;
import org.cryptview.crypto.Secret;
import org.cryptview.error.UnsupportedException;

/** Writes the XML. */
final class KeyBackupWriter {
    static final String TRANSFORM = "LRW-AES";

    private static final int LONGEST_COMMENT = 1024;
    private static final int ID_LENGTH = 16;
    private static final Pattern XML_TEXT = Pattern.compile("[\t\n\r -\ud7ff\ue000-\ufffd\\x{10000}-\\x{10ffff}]*+");

    /** The key goes in at the NUL, as bytes, so that it is never in a string. */
    private static final String DOCUMENT = """
            <?xml version="1.0" encoding="UTF-8" standalone="no"?>
            <!DOCTYPE KeyBackup SYSTEM "keybackup.dtd">
            <KeyBackup>
              <StructureID>
                <ID Encoding="Base64">%s</ID>
                <Comment>%s</Comment>
              </StructureID>
              <Standard>
                <StandardNumber>IEEE P1619</StandardNumber>
                <StandardVersion Encoding="Integer">5</StandardVersion>
              </Standard>
              <KeyScope>
                <KeyScopeStart Encoding="Integer">%s</KeyScopeStart>
                <DataUnitSize Encoding="Integer">%s</DataUnitSize>
                <KeyScopeLength Encoding="Integer">%s</KeyScopeLength>
              </KeyScope>
              <Transform>
                <TransformName>%s</TransformName>
              </Transform>
              <KeyMaterial>
            %s  </KeyMaterial>
              <OptionalParameters>%s</OptionalParameters>
            </KeyBackup>
            """;

    private static final String BARE = """
            <KeyLength Encoding="Integer">%s</KeyLength>
            <KeyValue Encoding="Base64">\0</KeyValue>
            """;

    private static final String WRAPPED = """
            <EncryptedKey xmlns="http://www.w3.org/2001/04/xmlenc#">
              <EncryptionMethod Algorithm="%s"/>
              <ds:KeyInfo xmlns:ds="http://www.w3.org/2000/09/xmldsig#">
                <ds:KeyName>%s</ds:KeyName>
              </ds:KeyInfo>
              <CipherData>
                <CipherValue>\0</CipherValue>
              </CipherData>
            </EncryptedKey>
            """;

    private KeyBackupWriter() {}

    static Secret write(KeyScope scope, Secret key, Optional<Secret> wrappingKey, String comment)
            throws UnsupportedException {
        if (wrappingKey.isEmpty()) {
            return fill(document(scope, comment, BARE.formatted(8 * key.length()), ""), key.bytes());
        }
        KeyWrap wrap = new KeyWrap(wrappingKey.get());
        byte[] wrapped = wrap.wrap(key);
        String seal = KeyWrap.SEAL_NAME + "=\"" + wrap.seal(scope, wrapped) + "\"";
        return fill(document(scope, comment, WRAPPED.formatted(KeyWrap.ALGORITHM, KeyWrap.KEY_NAME), seal), wrapped);
    }

    private static String document(KeyScope scope, String comment, String material, String parameters)
            throws UnsupportedException {
        if (comment.getBytes(UTF_8).length > LONGEST_COMMENT
                || !XML_TEXT.matcher(comment).matches()) {
            throw new UnsupportedException(
                    "a comment has at most " + LONGEST_COMMENT + " bytes, and no control characters");
        }
        return DOCUMENT.formatted(
                Base64.getEncoder()
                        .encodeToString(
                                Secret.random(ID_LENGTH, new SecureRandom()).bytes()),
                comment.replace("&", "&amp;")
                        .replace("<", "&lt;")
                        .replace(">", "&gt;")
                        .replace("\r", "&#13;"),
                Byte.SIZE * scope.start(),
                Byte.SIZE * scope.unitSize(),
                scope.units(),
                TRANSFORM,
                material.indent(4),
                parameters);
    }

    private static Secret fill(String document, byte[] key) {
        byte[] before = document.substring(0, document.indexOf('\0')).getBytes(UTF_8);
        byte[] after = document.substring(document.indexOf('\0') + 1).getBytes(UTF_8);
        try (Secret encoded = Secret.adopt(Base64.getEncoder().encode(key))) {
            return Secret.adopt(ByteBuffer.allocate(before.length + encoded.length() + after.length)
                    .put(before)
                    .put(encoded.bytes())
                    .put(after)
                    .array());
        }
    }
}
