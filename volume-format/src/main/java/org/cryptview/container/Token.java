package org.cryptview.container;

import java.util.List;

/**
 * An entry of a LUKS2 header that tells another program how to get the passphrase of some key slots, as from a TPM.
 *
 * @param type as the header has it, so it may be any text
 */
public record Token(int id, String type, List<Integer> slots) {
    /** Keeps a copy of the list. */
    public Token {
        slots = List.copyOf(slots);
    }
}
