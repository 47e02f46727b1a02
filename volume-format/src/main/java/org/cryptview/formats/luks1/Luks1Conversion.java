package org.cryptview.formats.luks1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.cryptview.container.Conversion;
import org.cryptview.container.HeaderArea;
import org.cryptview.error.DamagedException;
import org.cryptview.error.UnsupportedException;
import org.cryptview.formats.binary.Marks;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.KeySlot;
import org.cryptview.formats.luks2.ConvertedHeader;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Run;
import org.cryptview.storage.Storage;

/**
 * Turns a LUKS1 header into a LUKS2 one.
 *
 * <p>LUKS2's two header copies take the first 32 KiB, where LUKS1 has the start of one slot's key material. While the header is
 * still LUKS1's, a {@link SlotShift} moves all slots up; without the room or a free slot for that, the one slot alone is
 * moved. Then all of the new header is written but what would destroy the old, and one sector switches between them. If there
 * is no free place even for that slot, all slots are rewritten at once, and until that is finished nothing opens.
 */
public final class Luks1Conversion implements Conversion {
    private final Storage header;
    private final Luks1Header fields;
    private final Luks1Container container;
    private final long areasEnd;

    private final Optional<SlotShift> shift;

    /** Plans it. The two may be the same storage. */
    public Luks1Conversion(Storage header, Storage data) throws IOException {
        boolean detached = !header.equals(data);
        this.header = header;
        this.fields = Luks1Validator.read(header, detached);
        this.container = new Luks1Container(header, fields, data.size(), detached);
        long room = Math.min(header.size(), fields.dataOffset() > 0 ? fields.dataOffset() : Long.MAX_VALUE);
        this.areasEnd = Math.min(room, ConvertedHeader.LARGEST_END) / Fields.ALIGNMENT * Fields.ALIGNMENT;
        SlotShift wanted = new SlotShift(header, fields, container, areasEnd);
        this.shift = wanted.isPossible() ? Optional.of(wanted) : Optional.empty();
        check();
    }

    private void check() throws IOException {
        Optional<String> damage = container.passedOver();
        if (damage.isPresent()) {
            throw new DamagedException(
                    damage.get(),
                    "converting would lose it; 'cryptsetup repair' may mend it, or wipe it, so first run 'cryptview header backup'");
        }
        long end = fields.areaLength();
        if (end + Long.BYTES <= areasEnd && Marks.has(header.read(end, Long.BYTES), 0, "LUKSMETA")) {
            throw new UnsupportedException(
                    "the header is followed by LUKSMETA data, as of Clevis, and converting would lose that",
                    "once a passphrase is known to open the container, 'luksmeta nuke' erases that data, and every binding in it");
        }
        if (container.slots().isEmpty()) {
            throw new UnsupportedException("the container has no key slot, and LUKS2 would forget the size of its key");
        }
        if (!survivesCrash() && !packed().stream().map(KeySlot::material).allMatch(this::fits)) {
            throw new UnsupportedException(
                    "there is no room for a LUKS2 header with all the key slots before the data",
                    "first make room with 'cryptview key remove'");
        }
        newHeader().with(List.of());
    }

    private boolean fits(KeyMaterial material) {
        return material.offset() >= ConvertedHeader.LENGTH
                && material.offset() % Fields.ALIGNMENT == 0
                && material.end() <= areasEnd;
    }

    /** The slots that cannot stay where they are. */
    private List<KeySlot> misplaced() {
        return container.slots().stream().filter(slot -> !fits(slot.material())).toList();
    }

    @Override
    public boolean survivesCrash() {
        if (shift.isPresent()) {
            return true;
        }
        List<KeySlot> misplaced = misplaced();
        if (misplaced.size() != 1) {
            return misplaced.isEmpty();
        }
        KeySlot slot = misplaced.get(0);
        return twinOf(slot).isPresent()
                || fits(afterAllSlots(slot))
                || spareFor(slot).isPresent();
    }

    @Override
    public void run() throws IOException {
        if (!survivesCrash()) {
            moveAll();
            return;
        }
        if (shift.isPresent()) {
            shift.get().run();
        }
        List<KeySlot> misplaced = misplaced();
        ByteBuffer copies =
                newHeader().with(misplaced.isEmpty() ? container.slots() : slotsAfterMoving(misplaced.get(0)));
        // After the second write, the first copy fails its checksum, and the other one counts.
        int oldEnd = 2 * Fields.SECTOR;
        for (Run part : List.of(
                new Run(oldEnd, ConvertedHeader.LENGTH - oldEnd),
                new Run(0, Fields.SECTOR),
                new Run(Fields.SECTOR, Fields.SECTOR))) {
            header.write(part.start(), copies.slice((int) part.start(), (int) part.length()));
            header.sync();
        }
    }

    /**
     * The header is right after each sector that this writes. Where two entries would have to change at once, and lie in
     * different sectors, the spare slot becomes a twin instead: for now, a second slot of the same passphrase.
     */
    private List<KeySlot> slotsAfterMoving(KeySlot slot) throws IOException {
        Optional<KeySlot> twin = twinOf(slot);
        if (twin.isEmpty() && fits(afterAllSlots(slot))) {
            move(slot, afterAllSlots(slot).offset());
        } else if (twin.isEmpty()) {
            int spare = spareFor(slot).orElseThrow();
            if (Luks1Header.haveOffsetsInOneSector(slot.number(), spare)) {
                long offset = fields.material(spare).offset();
                fields.setMaterialOffset(spare, slot.material().offset());
                move(slot, offset);
            } else {
                twin = Optional.of(container.duplicate(slot, spare));
            }
        }
        List<KeySlot> slots = new ArrayList<>(container.slots());
        twin.ifPresent(copy -> {
            slots.removeIf(other -> other.number() == slot.number() || other.number() == copy.number());
            slots.add(0, slot.at(copy.material().offset()));
        });
        return slots;
    }

    private void move(KeySlot slot, long offset) throws IOException {
        slot.material().copyTo(header, offset);
        fields.setMaterialOffset(slot.number(), offset);
        fields.store(header);
    }

    /** One that a conversion made before it was cut off. The slot's own material may be destroyed by now. */
    private Optional<KeySlot> twinOf(KeySlot slot) {
        return container.slots().stream()
                .filter(other -> fits(other.material())
                        && other.kdf().equals(slot.kdf())
                        && Arrays.equals(other.salt(), slot.salt()))
                .findFirst();
    }

    private KeyMaterial afterAllSlots(KeySlot slot) {
        return slot.material().at(fields.areaLength());
    }

    private OptionalInt spareFor(KeySlot slot) {
        return IntStream.range(0, Luks1Header.SLOTS)
                .filter(spare -> !container.isTaken(spare)
                        && fields.stripes(spare) == slot.material().stripes()
                        && fits(fields.material(spare)))
                .findFirst();
    }

    private void moveAll() throws IOException {
        List<KeySlot> slots = packed();
        long end = Math.max(slots.get(slots.size() - 1).material().end(), Math.min(areasEnd, fields.areaLength()));
        Storage area = new MemoryStorage(new byte[(int) end]);
        area.write(0, newHeader().with(slots));
        for (KeySlot slot : slots) {
            KeyMaterial old = fields.material(slot.number());
            area.write(slot.material().offset(), header.read(old.offset(), old.length()));
        }
        HeaderArea.write(area, header);
    }

    /** The slots one after the other, from the first place that LUKS2 has for them. */
    private List<KeySlot> packed() {
        List<KeySlot> slots = new ArrayList<>();
        long offset = ConvertedHeader.LENGTH;
        for (KeySlot slot : container.slots()) {
            slots.add(slot.at(offset));
            offset += Fields.roundUp(slot.material().length(), Fields.ALIGNMENT);
        }
        return slots;
    }

    private ConvertedHeader newHeader() {
        return new ConvertedHeader(fields.uuid(), fields.cipher(), fields.dataOffset(), fields.digest(), areasEnd);
    }
}
