package org.cryptview.encryption.luks;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.cryptview.container.Container;
import org.cryptview.container.ContainerInfo;
import org.cryptview.container.Conversion;
import org.cryptview.encryption.ContainerRequest;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.Containers;
import org.cryptview.os.process.Resources;
import org.cryptview.source.ContainerFiles;
import org.cryptview.source.HeaderFields;
import org.cryptview.source.SourcePart;
import org.cryptview.source.file.ResizeRecord;
import org.cryptview.source.output.Destination;
import org.cryptview.source.output.Destinations;
import org.cryptview.storage.ForwardingStorage;
import org.cryptview.storage.Storage;
import org.cryptview.user.ExitCode;
import org.cryptview.user.Failure;
import org.cryptview.user.StandardStreams;

/** Turns LUKS1 into LUKS2. Where a crash could leave a header that does not open, that must be saved first. */
record LuksConversion(ContainerRequest request, Optional<Path> backup, boolean force) {
    /** LUKS2's two header copies, at their smallest. */
    private static final int HEADER_COPIES = 32 << 10;

    private static final int LUKS1_SLOTS = 8;
    private static final int STRIPES = 4000;
    private static final int ALIGNMENT = 4096;

    /** Returns what to tell the user. */
    String run(Resources resources) throws IOException {
        ClaimedContainer claimed = ClaimedContainer.claim(request, resources);
        Container present = Containers.open(claimed.header(), claimed.data());
        String name = request.location().header().map(Path::toString).orElse(request.name());
        if (present.info().type().equals("luks2")) {
            throw new UnsupportedException(name + " is LUKS2 already");
        }
        SourcePart sourcePart = request.location().headerPart(claimed.sourcePart());
        long length = lengthToHave(present.info(), sourcePart, claimed.header().size());
        boolean grows = length > claimed.header().size();
        Conversion conversion = plan(grows ? padded(claimed.header(), length) : claimed.header(), claimed, sourcePart);
        if (!conversion.survivesCrash() && backup.isEmpty()) {
            throw new UnsupportedException(
                    "converting " + name + " needs a header backup first: no key slot is free, so all must move, and a"
                            + " crash meanwhile would lose them",
                    "add --header-backup-file FILE, or free a slot with 'cryptview key remove'");
        }
        // No data is lost, so a script needs no leave.
        request.user()
                .confirm(
                        force || !StandardStreams.inputIsTerminal(),
                        ExitCode.FAILURE,
                        name + " will no longer open in qemu, or in a boot loader that knows only LUKS1");
        if (backup.isPresent()) {
            save(present.keySlots().headerArea(), backup.get());
        }
        if (grows) {
            Path file = sourcePart.source().file().orElseThrow();
            ResizeRecord.setLength(file, length);
            conversion = plan(ContainerFiles.open(file, true, resources), claimed, sourcePart);
        }
        conversion.run();
        return "Converted " + name + " to LUKS2.";
    }

    private Conversion plan(Storage header, ClaimedContainer claimed, SourcePart sourcePart) throws IOException {
        try {
            return Containers.toLuks2(header, claimed.isDetached() ? claimed.data() : header);
        } catch (UnsupportedException e) {
            String reason = Failure.reason(e);
            throw reason.contains("LUKSMETA")
                    ? new UnsupportedException(reason, ClevisHint.toEraseLuksMeta(sourcePart, request))
                    : e;
        }
    }

    /**
     * A file that holds only a header ends with its last slot, and LUKS2 needs more. If no slot is free, it gets room for a
     * ninth, where the first can move safely.
     */
    private static long lengthToHave(ContainerInfo info, SourcePart sourcePart, long present) {
        if (!sourcePart.isWhole()
                || !sourcePart.source().isRaw()
                || sourcePart.source().file().filter(Files::isRegularFile).isEmpty()) {
            return present;
        }
        long material = (long) info.keyBits() / Byte.SIZE * STRIPES;
        long area = material + Math.floorMod(-material, ALIGNMENT);
        long wanted = HEADER_COPIES + area * Math.max(LUKS1_SLOTS, info.keys().size() + 1);
        return info.dataOffset() > 0 ? Math.min(wanted, info.dataOffset()) : wanted;
    }

    /** The header as it will be once its file has grown, so that a refusal changes nothing. */
    private static Storage padded(Storage header, long length) {
        return new ForwardingStorage(header) {
            @Override
            public long size() {
                return length;
            }

            @Override
            public void read(long position, ByteBuffer target) throws IOException {
                target.put(HeaderFields.read(header, position, target.remaining()));
            }
        };
    }

    /** A file that is this very backup already is taken as it is. */
    private void save(Storage area, Path file) throws IOException {
        ByteBuffer bytes = area.read(0, (int) area.size());
        ContainerFiles.checkApart(file, request.files());
        try (Resources resources = new Resources()) {
            if (!Files.exists(file)) {
                Destination destination =
                        new Destinations(false, request.user(), resources).named(file, request.files());
                destination.write(bytes);
                destination.commit();
                return;
            }
            Storage saved = ContainerFiles.open(file, false, resources);
            if (saved.size() < area.size() || !saved.read(0, bytes.limit()).equals(bytes)) {
                throw new UnsupportedException(
                        file + " exists, and is no backup of the header as it is now", "name a new file");
            }
            saved.sync();
        }
    }
}
