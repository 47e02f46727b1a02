package org.cryptview.container;

import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import org.cryptview.crypto.Secret;
import org.cryptview.error.BusyException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.storage.Storage;

/**
 * Changes a container's keys. A crash at any point leaves the old or the new passphrase working.
 *
 * <p>The caller keeps other writers away from the header, from opening the container until the change is done. The
 * volume itself may be in use meanwhile.
 */
public interface KeySlots {
    /** The numbers of the slots that open the volume. */
    List<Integer> inUse();

    /**
     * The slot that {@link #add} would fill.
     *
     * @throws UnsupportedException if there is no room, or no slot of that number
     * @throws BusyException if the wanted slot is in use
     */
    int freeSlot(OptionalInt wanted) throws IOException;

    /** Stores the volume key under a new passphrase, in a free slot. */
    void add(int slot, VolumeKey key, Secret passphrase, KdfRequest kdf) throws IOException;

    /**
     * Checks that {@link #change} has the room that it needs.
     *
     * @throws UnsupportedException if the new key could only be written over the old one
     */
    void checkRoomToChange() throws IOException;

    /** Replaces a slot's passphrase, and returns the slot that has the new one. */
    int change(int slot, VolumeKey key, Secret passphrase, KdfRequest kdf) throws IOException;

    /** Frees a slot and overwrites its key material, even if it is the last. */
    void remove(int slot) throws IOException;

    /** The header's tokens that have a key slot, in order. Only LUKS2 has any. */
    default List<Token> tokens() {
        return List.of();
    }

    /** The start of {@link #headerArea}, which describes the slots and the tokens. */
    default Storage metadataArea() throws IOException {
        return headerArea();
    }

    /** The bytes that a backup must hold: the header with all key material. */
    Storage headerArea() throws IOException;

    /** Whether the other header has the same volume key and layout, as a backup of this one has. */
    boolean isSameVolume(KeySlots other) throws IOException;

    /**
     * Goes back to a backup of the same volume. The container must then be opened anew.
     *
     * @throws UnsupportedException if the backup is another volume's; {@link HeaderArea#write} can write that
     */
    void restore(KeySlots backup) throws IOException;
}
