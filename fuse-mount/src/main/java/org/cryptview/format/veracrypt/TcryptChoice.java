package org.cryptview.format.veracrypt;

import java.util.Optional;
import org.cryptview.container.TcryptOptions;
import org.cryptview.error.UnsupportedException;
import org.cryptview.format.FoundContainer;
import org.cryptview.formats.Containers;
import org.cryptview.source.SourcePart;
import org.cryptview.storage.Storage;
import org.cryptview.user.User;

/** Which header of a VeraCrypt or TrueCrypt volume the user means, and what to try on it. */
public record TcryptChoice(
        boolean hidden, boolean system, boolean backup, Optional<String> hash, Optional<String> cipher) {
    public static final TcryptChoice USUAL = new TcryptChoice(false, false, false, Optional.empty(), Optional.empty());

    public TcryptChoice narrowed(Optional<String> toHash, Optional<String> toCipher) {
        return new TcryptChoice(hidden, system, backup, toHash, toCipher);
    }

    /** A system disk has its header outside the partition, in the whole source. */
    public FoundContainer.Reader reader(SourcePart place, Storage whole, boolean detached, User user) {
        return (header, data) -> {
            if (!backup && !system && Containers.recognises(header)) {
                throw new UnsupportedException(
                        "the container is "
                                + Containers.open(header, data).info().type() + ", not tcrypt",
                        "leave out --type");
            }
            TcryptOptions options = new TcryptOptions()
                    .hidden(hidden)
                    .backup(backup)
                    .hash(hash.orElse(""))
                    .cipher(cipher.orElse(""))
                    .progress(user::progress);
            return Containers.tcrypt(
                    system && !detached ? whole : header, data, system ? options.system(place.start()) : options);
        };
    }
}
