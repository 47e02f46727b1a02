package org.cryptview.formats.luks1;

import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.cryptview.formats.luks.Fields;
import org.cryptview.formats.luks.KeyMaterial;
import org.cryptview.formats.luks.KeySlot;
import org.cryptview.formats.luks2.ConvertedHeader;
import org.cryptview.storage.Storage;

/**
 * Moves the areas of all eight slots of a LUKS1 header to where LUKS2 has them, one after the other. The usual header has
 * room for exactly eight, so in any other order one is lost to gaps, and cryptsetup could not convert it back.
 *
 * <p>An area's new place overlaps its old one. So while a slot moves it is disabled, and a free slot is its twin: a copy with
 * the same salt. The header is valid after each sector, and every passphrase opens it.
 */
final class SlotShift {
    private final Storage header;
    private final Luks1Header fields;
    private final Luks1Container container;
    private final long areasEnd;

    /** What an interrupted shift has left. Nothing records which was the twin, so it is taken to be the higher. */
    private record Twins(int low, int high) {}

    SlotShift(Storage header, Luks1Header fields, Luks1Container container, long areasEnd) {
        this.header = header;
        this.fields = fields;
        this.container = container;
        this.areasEnd = areasEnd;
    }

    boolean isPossible() throws IOException {
        if (numbers().anyMatch(slot -> fields.stripes(slot) != fields.stripes(0))
                || offsetOf(Luks1Header.SLOTS) > areasEnd
                || fields.areaLength() > header.size()) {
            return false;
        }
        Optional<Twins> twins = twins();
        return twins.isPresent() ? isWhole(twins.get()) : spare().isPresent();
    }

    /** The areas keep their order, and none passes over one that has yet to move. */
    void run() throws IOException {
        Optional<Twins> twins = twins();
        if (twins.isPresent()) {
            dissolve(twins.get().high(), twins.get().low());
        }
        List<Integer> order = numbers()
                .boxed()
                .sorted(Comparator.comparingLong(slot -> fields.material(slot).offset()))
                .toList();
        for (int rank = 0; rank < order.size(); rank++) {
            if (fields.material(order.get(rank)).offset() > offsetOf(rank)) {
                move(order.get(rank), offsetOf(rank));
            }
        }
        for (int rank = order.size() - 1; rank >= 0; rank--) {
            if (fields.material(order.get(rank)).offset() < offsetOf(rank)) {
                move(order.get(rank), offsetOf(rank));
            }
        }
    }

    private void move(int slot, long offset) throws IOException {
        if (!container.isTaken(slot)) {
            setOffset(slot, offset);
            return;
        }
        int twin = spare().orElseThrow();
        container.duplicate(fields.slot(slot), twin);
        fields.setState(slot, Luks1Header.SLOT_DISABLED);
        fields.store(header);
        setOffset(slot, offset);
        dissolve(twin, slot);
    }

    private void setOffset(int slot, long offset) throws IOException {
        fields.setMaterialOffset(slot, offset);
        fields.store(header);
    }

    private void dissolve(int twin, int slot) throws IOException {
        if (!container.isTaken(slot)) {
            container.duplicate(fields.slot(twin), slot);
        }
        container.remove(twin);
    }

    private long offsetOf(int rank) {
        return ConvertedHeader.LENGTH + rank * Fields.roundUp(fields.material(0).length(), Fields.ALIGNMENT);
    }

    private OptionalInt spare() {
        return numbers().filter(slot -> !container.isTaken(slot)).max();
    }

    private Optional<Twins> twins() {
        return container.slots().stream()
                .flatMap(high -> IntStream.range(0, high.number())
                        .filter(low -> haveOneDerivation(fields.slot(low), high))
                        .mapToObj(low -> new Twins(low, high.number())))
                .findFirst();
    }

    private static boolean haveOneDerivation(KeySlot one, KeySlot other) {
        return one.kdf().equals(other.kdf()) && Arrays.equals(one.salt(), other.salt());
    }

    /** A conversion without a shift leaves twins too, and may have written over the material of one. */
    private boolean isWhole(Twins twins) throws IOException {
        KeyMaterial low = fields.material(twins.low());
        KeyMaterial high = fields.material(twins.high());
        return !container.isTaken(twins.low())
                || header.read(low.offset(), low.length()).equals(header.read(high.offset(), high.length()));
    }

    private static IntStream numbers() {
        return IntStream.range(0, Luks1Header.SLOTS);
    }
}
