package org.cryptview.fs.btrfs;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.IOConsumer;
import org.cryptview.fs.reading.DiskFields;

/** Searches one B-tree. */
record BtrfsTree(BtrfsVolume volume, TreeBlock.Pointer root) {
    record Item(ItemKey key, DiskFields data) {}

    /** The last item that is not above a key, and the first key that is. */
    record Neighbours(Optional<Item> floor, Optional<ItemKey> next) {}

    /** Returns whether to go on. */
    interface ItemVisitor {
        boolean visit(Item item) throws IOException;
    }

    /** The way down to the leaf for a key. It knows where the next leaf begins, even if this one cannot be read. */
    private final class Descent {
        Optional<ItemKey> next = Optional.empty();

        TreeBlock toLeaf(ItemKey key) throws IOException {
            TreeBlock block = volume.block(root);
            while (block.level > 0) {
                int index = Math.max(0, block.floor(key));
                next = index + 1 < block.count ? Optional.of(block.key(index + 1)) : next;
                ItemKey first = block.key(index);
                block = volume.block(block.child(index));
                block.checkWithin(first, next);
            }
            return block;
        }
    }

    Neighbours around(ItemKey key) throws IOException {
        Descent descent = new Descent();
        TreeBlock leaf = descent.toLeaf(key);
        int index = leaf.floor(key);
        return new Neighbours(
                index < 0 ? Optional.empty() : Optional.of(new Item(leaf.key(index), leaf.data(index))),
                index + 1 < leaf.count ? Optional.of(leaf.key(index + 1)) : descent.next);
    }

    Optional<DiskFields> get(ItemKey key) throws IOException {
        return around(key)
                .floor()
                .filter(item -> item.key().compareTo(key) == 0)
                .map(Item::data);
    }

    /** The first of an object's items of a type. */
    Optional<Item> first(long objectId, int type) throws IOException {
        List<Item> found = new ArrayList<>();
        forEach(objectId, type, item -> !found.add(item));
        return found.stream().findFirst();
    }

    void forEach(long objectId, int type, ItemVisitor visitor) throws IOException {
        scan(new ItemKey(objectId, type, 0), new ItemKey(objectId, type, -1), visitor, damage -> {
            throw damage;
        });
    }

    /** Visits the items from one key to another, both included. If {@code onDamage} returns, the rest of that leaf is skipped. */
    void scan(ItemKey first, ItemKey last, ItemVisitor visitor, IOConsumer<IOException> onDamage) throws IOException {
        for (Optional<ItemKey> from = Optional.of(first);
                from.isPresent() && from.get().compareTo(last) <= 0; ) {
            Descent descent = new Descent();
            try {
                if (!scanLeaf(descent.toLeaf(from.get()), from.get(), last, visitor)) {
                    return;
                }
            } catch (IOException damage) {
                onDamage.accept(damage);
            }
            from = descent.next;
        }
    }

    private static boolean scanLeaf(TreeBlock leaf, ItemKey from, ItemKey last, ItemVisitor visitor)
            throws IOException {
        for (int index = Math.max(0, leaf.floor(from)); index < leaf.count; index++) {
            ItemKey key = leaf.key(index);
            if (key.compareTo(last) > 0
                    || (key.compareTo(from) >= 0 && !visitor.visit(new Item(key, leaf.data(index))))) {
                return false;
            }
        }
        return true;
    }
}
