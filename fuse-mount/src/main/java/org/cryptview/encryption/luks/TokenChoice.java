package org.cryptview.encryption.luks;

import java.util.Optional;
import org.cryptview.container.Token;

/**
 * What the user has said about a LUKS2 header's tokens.
 *
 * @param only whether no passphrase is to be asked for if they fail
 */
public record TokenChoice(boolean only, Optional<Integer> id, Optional<String> type, Optional<String> tpm2Device) {
    public static final TokenChoice NONE = new TokenChoice(false, Optional.empty(), Optional.empty(), Optional.empty());

    public boolean isGiven() {
        // A record's own equals takes a twentieth of a second to set up.
        return only || id.isPresent() || type.isPresent() || tpm2Device.isPresent();
    }

    boolean allows(Token token) {
        return id.orElse(token.id()) == token.id() && type.orElse(token.type()).equals(token.type());
    }
}
