package org.cryptview.route;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.formats.raid.RaidMember;
import org.cryptview.storage.Part;
import org.cryptview.storage.Storage;

/** Keeps a member of an md RAID array from being taken for a whole container. */
final class RaidCheck {
    private RaidCheck() {}

    /** As {@link Disk#checkRaid}, for a disk with this name and these bytes. */
    static Optional<String> of(String name, Storage storage, Part part) throws IOException {
        Storage bytes = part.on(storage);
        Optional<RaidMember> member = RaidMember.of(bytes);
        if (member.isEmpty()) {
            return Optional.empty();
        }
        String fact = (part.name().isEmpty() ? name : "that part of " + name) + " is " + member.get();
        OptionalLong start = member.get().mirrorStart();
        if (Containers.recognises(bytes)) {
            return Optional.of(fact
                    + (start.isPresent()
                            ? ": a write reaches no other mirror, and may destroy that metadata"
                            : ", and has only some of its data: " + RaidMember.ASSEMBLE));
        }
        boolean readable = start.isPresent()
                && part.runs().size() == 1
                && Containers.recognises(bytes.slice(start.getAsLong(), bytes.size() - start.getAsLong()));
        throw new UnsupportedException(
                fact,
                readable
                        ? "to write, " + RaidMember.ASSEMBLE
                                + "; to read this mirror, run: cryptview mount FILE mirror --read-only --start "
                                + (part.runs().get(0).start() + start.getAsLong())
                        : RaidMember.ASSEMBLE);
    }
}
