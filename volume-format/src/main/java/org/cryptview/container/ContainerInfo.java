package org.cryptview.container;

import java.util.List;
import java.util.Map;

/**
 * What a header tells. Its texts come from the container, so they may hold control characters.
 *
 * @param type the format's name, as {@code --type} takes it
 * @param cipher in dm-crypt's spelling; it may be one that cryptview does not know
 * @param dataOffset where the encrypted data begins, in bytes
 * @param size bytes of plaintext
 * @param details facts that only some formats have, by camel-case name and in the order to show them
 * @param keys the key slots in use, or the protectors
 */
public record ContainerInfo(
        String type,
        String cipher,
        int keyBits,
        int sectorSize,
        long dataOffset,
        long size,
        Map<String, String> details,
        List<Key> keys) {

    /**
     * One way to unlock a container.
     *
     * @param id a slot's number or a protector's GUID
     * @param kind the key derivation function, or the kind of protector
     * @param details numbers and texts, by camel-case name
     */
    public record Key(String id, String kind, Map<String, Object> details) {}
}
