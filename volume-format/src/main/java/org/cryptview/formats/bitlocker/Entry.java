package org.cryptview.formats.bitlocker;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cryptview.crypto.Secret;
import org.cryptview.crypto.kdf.BitLockerKeys;
import org.cryptview.error.DamagedException;

/**
 * One item of metadata. Some hold a list of further entries; only two levels are ever read.
 *
 * @param role what it is for
 * @param type how its value is laid out
 */
record Entry(int role, int type, ByteBuffer value) {
    static final int ROLE_PROPERTY = 0;
    static final int ROLE_PROTECTOR = 2;
    static final int ROLE_VOLUME_KEY = 3;
    static final int ROLE_STARTUP_KEY = 6;
    static final int ROLE_DESCRIPTION = 7;

    static final int KEY = 1;
    static final int TEXT = 2;
    static final int SALT = 3;
    static final int SEALED = 5;
    static final int PROTECTOR = 8;
    static final int EXTERNAL_KEY = 9;

    static final int HEADER = 8;

    /** A key's and a salt's value begin with the number of a method. */
    private static final int METHOD = 4;

    private static final int SET_HEADER = 48;

    /** The entries of a data set, which is the body both of the metadata and of a .BEK file. */
    static List<Entry> ofSet(ByteBuffer set) throws DamagedException {
        BitLockerStructures.require(set.limit() >= SET_HEADER, "the metadata is too short for its own header");
        long size = BitLockerStructures.unsigned(set, 0);
        BitLockerStructures.require(
                size >= SET_HEADER && size <= set.limit(), "the metadata's size, " + size + ", does not fit its block");
        BitLockerStructures.require(set.getInt(8) == SET_HEADER, "the metadata's header size is " + set.getInt(8));
        return list(BitLockerStructures.part(set, SET_HEADER, (int) size - SET_HEADER));
    }

    private static List<Entry> list(ByteBuffer bytes) throws DamagedException {
        List<Entry> entries = new ArrayList<>();
        for (int at = 0; at + HEADER <= bytes.limit() && bytes.getChar(at) != 0; at += bytes.getChar(at)) {
            int size = bytes.getChar(at);
            BitLockerStructures.require(
                    size >= HEADER && size <= bytes.limit() - at,
                    "an entry's size, " + size + ", does not fit its place");
            entries.add(new Entry(
                    bytes.getChar(at + 2),
                    bytes.getChar(at + 4),
                    BitLockerStructures.part(bytes, at + HEADER, size - HEADER)));
        }
        return entries;
    }

    /** Whatever else a list holds is skipped: Windows keeps adding kinds. */
    static Optional<Entry> first(List<Entry> entries, int role, int type) {
        return entries.stream().filter(entry -> entry.is(role, type)).findFirst();
    }

    boolean is(int wantedRole, int wantedType) {
        return role == wantedRole && type == wantedType;
    }

    /** The entries that follow the value's fixed part. */
    List<Entry> children(int fixedLength) throws DamagedException {
        requireLength(fixedLength);
        return list(BitLockerStructures.from(value, fixedLength));
    }

    /** A key or a salt. */
    byte[] material(int length) throws DamagedException {
        requireLength(METHOD + length);
        byte[] material = new byte[length];
        value.get(METHOD, material);
        return material;
    }

    private void requireLength(int length) throws DamagedException {
        BitLockerStructures.require(value.limit() >= length, "an entry of type " + type + " is too short");
    }

    /** The key in a sealed entry, or nothing if it was sealed under another. */
    Optional<Secret> unseal(Secret key) throws DamagedException {
        Optional<Secret> opened = BitLockerKeys.unseal(key, value);
        if (opened.isEmpty()) {
            return opened;
        }
        try (Secret entry = opened.get()) {
            BitLockerStructures.require(entry.length() >= HEADER + METHOD, "a sealed entry holds no key");
            return Optional.of(entry.slice(HEADER + METHOD, entry.length()));
        }
    }
}
