package org.cryptview.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cryptview.crypto.Secret;
import org.cryptview.error.ContainerException;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.error.WrongSecretException;

/** A key backup that has been read and checked. Closing it wipes the key. */
public final class KeyBackup implements AutoCloseable {
    /** The most bytes that a file may have. */
    public static final int LARGEST_FILE = 1 << 20;

    private static final String SCOPE = "/KeyBackup/KeyScope/";
    private static final String MATERIAL = "/KeyBackup/KeyMaterial/";
    private static final String WRAPPED = MATERIAL + "EncryptedKey";
    private static final String PARAMETERS = "/KeyBackup/OptionalParameters";
    private static final Pattern SEAL = Pattern.compile(KeyWrap.SEAL_NAME + "=\"([^\"]*)\"");
    private static final int LARGEST_BITS = 60;

    private final KeyScope scope;
    private final boolean wrapped;
    private final Optional<String> seal;
    private final Secret material;

    private KeyBackup(XmlFields xml) throws ContainerException {
        String transform = xml.text("/KeyBackup/Transform/TransformName");
        if (!transform.equals(KeyBackupWriter.TRANSFORM)) {
            throw new UnsupportedException("the key backup's transform is '" + transform + "', not LRW-AES");
        }
        scope = readScope(xml);
        wrapped = xml.has(WRAPPED);
        seal = readSeal(xml);
        if (wrapped && !xml.text(WRAPPED + "/EncryptionMethod/@Algorithm").equals(KeyWrap.ALGORITHM)) {
            throw new UnsupportedException("the key backup is wrapped with something other than " + KeyWrap.ALGORITHM);
        }
        material = base64(xml, wrapped ? WRAPPED + "/CipherData/CipherValue" : MATERIAL + "KeyValue");
        if (!KeyScope.CIPHER.keyLengths().contains(keyLength())) {
            throw XmlFields.damaged("its key has " + 8 * keyLength() + " bits, not 256, 320 or 384");
        }
        if (!wrapped && number(xml, MATERIAL + "KeyLength") != 8L * keyLength()) {
            throw XmlFields.damaged("KeyLength does not match the " + 8 * keyLength() + " bits of KeyValue");
        }
    }

    /** Reads a file's content. */
    public static KeyBackup read(Secret file) throws IOException {
        if (file.length() > LARGEST_FILE) {
            throw new UnsupportedException("the key backup is larger than the limit of 1 MiB");
        }
        return new KeyBackup(XmlFields.parse(file));
    }

    /**
     * Makes a file's content. Without a wrapping key it is valid against the draft's DTD, which does not provide for
     * the wrapped form of section 6.3.
     *
     * @param comment any text of up to 1024 bytes, or an empty one
     */
    public static Secret write(KeyScope scope, Secret key, Optional<Secret> wrappingKey, String comment)
            throws UnsupportedException {
        return KeyBackupWriter.write(scope, key, wrappingKey, comment);
    }

    /** Where the data is. It is checked against the seal only by {@link #key}. */
    public KeyScope scope() {
        return scope;
    }

    /** Bytes in the key. */
    public int keyLength() {
        return material.length() - (wrapped ? KeyWrap.OVERHEAD : 0);
    }

    /** Whether a changed scope would be noticed. Only a file that cryptview wrapped has a seal. */
    public boolean isSealed() {
        return wrapped && seal.isPresent();
    }

    /**
     * The key, which is the caller's to wipe.
     *
     * @throws WrongSecretException if the wrapping key is wrong, or the wrapped key was changed
     * @throws DamagedException if the scope was changed
     */
    public Secret key(Optional<Secret> wrappingKey) throws ContainerException {
        if (wrapped != wrappingKey.isPresent()) {
            throw wrapped
                    ? new UnsupportedException("the key in the key backup is wrapped", "add --wrap-key-file FILE")
                    : new UnsupportedException("the key in the key backup is not wrapped", "leave out --wrap-key-file");
        }
        if (wrappingKey.isEmpty()) {
            return material.copy();
        }
        KeyWrap wrap = new KeyWrap(wrappingKey.get());
        try (Secret key = wrap.unwrap(material.bytes())) {
            byte[] expected = wrap.seal(scope, material.bytes()).getBytes(US_ASCII);
            if (seal.isPresent() && !MessageDigest.isEqual(expected, seal.get().getBytes(US_ASCII))) {
                throw XmlFields.damaged("its Key Scope or its key has been changed since it was wrapped");
            }
            return key.copy();
        }
    }

    @Override
    public void close() {
        material.close();
    }

    private static KeyScope readScope(XmlFields xml) throws DamagedException {
        long start = bytes(xml, "KeyScopeStart");
        long unit = bytes(xml, "DataUnitSize");
        long units = number(xml, SCOPE + "KeyScopeLength");
        if (unit < 16 || unit > KeyScope.CIPHER.largestSector()) {
            throw XmlFields.damaged(
                    "DataUnitSize must be from 128 to " + 8 * KeyScope.CIPHER.largestSector() + " bits");
        }
        if (units == 0 || units > (1L << LARGEST_BITS) / unit) {
            throw XmlFields.damaged("KeyScopeLength is " + (units == 0 ? "0" : "too large"));
        }
        return new KeyScope(start, (int) unit, units);
    }

    private static Optional<String> readSeal(XmlFields xml) throws DamagedException {
        Matcher seal = SEAL.matcher(xml.has(PARAMETERS) ? xml.text(PARAMETERS) : "");
        if (seal.find()) {
            return Optional.of(seal.group(1).replaceAll("\\s", ""));
        }
        String name = WRAPPED + "/KeyInfo/KeyName";
        if (xml.has(name) && xml.text(name).equals(KeyWrap.KEY_NAME)) {
            throw XmlFields.damaged("it has been changed: the seal on its Key Scope is gone");
        }
        return Optional.empty();
    }

    private static long bytes(XmlFields xml, String name) throws DamagedException {
        long bits = number(xml, SCOPE + name);
        if (bits % Byte.SIZE != 0) {
            throw XmlFields.damaged(name + " is " + bits + " bits, which is not whole bytes");
        }
        return bits / Byte.SIZE;
    }

    private static long number(XmlFields xml, String path) throws DamagedException {
        String digits = xml.text(path);
        if (!digits.matches("[0-9]{1,40}") || new BigInteger(digits).bitLength() > LARGEST_BITS) {
            throw XmlFields.damaged(path.substring(1) + " is not a whole number below 2^" + LARGEST_BITS);
        }
        return Long.parseLong(digits);
    }

    private static Secret base64(XmlFields xml, String path) throws DamagedException {
        try {
            return Secret.adopt(Base64.getDecoder().decode(xml.text(path).replaceAll("[\\s\\p{Z}]", "")));
        } catch (IllegalArgumentException e) {
            throw XmlFields.damaged(path.substring(1) + " is not Base64");
        }
    }
}
