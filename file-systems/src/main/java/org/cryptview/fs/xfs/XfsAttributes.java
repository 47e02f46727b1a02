package org.cryptview.fs.xfs;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.io.function.IOSupplier;
import org.cryptview.fs.reading.DiskFields;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;

/** The extended attributes of a file: within its inode, or in the leaves of a {@link HashIndex}, with large values in blocks of their own. */
record XfsAttributes(XfsInode inode) {
    /* An attribute's flags. Two give its namespace; one of parent pointers, and one that is being set, are not shown. */
    private static final int LOCAL = 0x1;
    private static final int TRUSTED = 0x2;
    private static final int SECURE = 0x4;
    private static final int HIDDEN = 0x88;

    /* The fields of a leaf's entry, and of the struct that it leads to if the value is not local. */
    private static final int NAME_INDEX = 4;
    private static final int FLAGS = 6;
    private static final int REMOTE_LENGTH = 4;
    private static final int REMOTE_NAME_LENGTH = 8;

    /** Within the inode, each has three bytes before its name, and so has a local one in a leaf. */
    private static final int BEFORE_NAME = 3;

    private static final int SHORT_HEADER = 4;

    /** Linux's limit, for a value and for the list of names. */
    private static final int LARGEST = 65_536;

    /** XFS keeps ACLs as IRIX did. Linux shows each under both names. */
    private static final Map<String, String> ACLS = new TreeMap<>(Map.of(
            "system.posix_acl_access", "trusted.SGI_ACL_FILE", "system.posix_acl_default", "trusted.SGI_ACL_DEFAULT"));

    private static final int ACL_VERSION = 2;
    private static final int STORED_ACL_ENTRY = 12;
    private static final int ACL_ENTRY = 8;

    /** The tags of the entries that name a user or a group. */
    private static final int NAMING_TAGS = 0x2 | 0x8;

    private record Stored(String name, IOSupplier<byte[]> value) {}

    List<String> names() throws IOException {
        List<String> names = new ArrayList<>(
                withHashes(0, 0xffff_ffffL).stream().map(Stored::name).toList());
        ACLS.forEach((shown, stored) -> names.addAll(names.contains(stored) ? List.of(shown) : List.of()));
        return names;
    }

    Optional<byte[]> value(String shown) throws IOException {
        String name = ACLS.getOrDefault(shown, shown);
        long hash = HashIndex.hashOf(name.substring(name.indexOf('.') + 1));
        for (Stored attribute : withHashes(hash, hash)) {
            if (attribute.name().equals(name)) {
                byte[] value = attribute.value().get();
                return Optional.of(name.equals(shown) ? value : asLinuxAcl(value));
            }
        }
        return Optional.empty();
    }

    /** Perhaps with others. */
    private List<Stored> withHashes(long lowest, long highest) throws IOException {
        Optional<InodeFork> fork = inode.attributeFork();
        List<Stored> found = new ArrayList<>();
        if (fork.isPresent() && fork.get().isLocal()) {
            addFromInode(fork.get().area(), found);
        } else if (fork.isPresent() && fork.get().extents() != 0) {
            new HashIndex(fork.get(), BlockKind.ATTRIBUTE_INDEX, 0, 1).scan(lowest, highest, (leaf, entry) -> {
                addFromLeaf(fork.get(), leaf.from(entry.u16(NAME_INDEX)), entry.u8(FLAGS), found);
                if (found.size() > LARGEST / "user.x".length()) {
                    throw new RefusedException(Refusal.E2BIG);
                }
                return true;
            });
        }
        return found;
    }

    /** After their total size and their count, each is the lengths of its name and its value, its flags, and those two. */
    private static void addFromInode(DiskFields area, List<Stored> found) throws CorruptionException {
        DiskFields all = area.slice(0, area.u16(0));
        int at = SHORT_HEADER;
        for (int i = 0; i < all.u8(2); i++) {
            byte[] value = all.copyOf(at + BEFORE_NAME + all.u8(at), all.u8(at + 1));
            add(all.u8(at + 2), all.latin1(at + BEFORE_NAME, all.u8(at)), () -> value, found);
            at += BEFORE_NAME + all.u8(at) + value.length;
        }
        all.require(at == all.length(), "has attributes that do not fill their size");
    }

    private void addFromLeaf(InodeFork fork, DiskFields body, int flags, List<Stored> found)
            throws CorruptionException {
        if ((flags & LOCAL) != 0) {
            add(
                    flags,
                    body.latin1(BEFORE_NAME, body.u8(2)),
                    () -> body.copyOf(BEFORE_NAME + body.u8(2), body.u16(0)),
                    found);
        } else {
            add(
                    flags,
                    body.latin1(REMOTE_NAME_LENGTH + 1, body.u8(REMOTE_NAME_LENGTH)),
                    () -> remoteValue(fork, body),
                    found);
        }
    }

    private static void add(int flags, String name, IOSupplier<byte[]> value, List<Stored> found) {
        if ((flags & HIDDEN) == 0) {
            found.add(new Stored(
                    ((flags & TRUSTED) != 0 ? "trusted." : (flags & SECURE) != 0 ? "security." : "user.") + name,
                    value));
        }
    }

    private byte[] remoteValue(InodeFork fork, DiskFields body) throws IOException {
        body.require(body.u32(REMOTE_LENGTH) <= LARGEST, "has a value of an impossible length");
        ByteBuffer value = ByteBuffer.allocate(body.i32(REMOTE_LENGTH));
        for (long block = body.u32(0); value.hasRemaining(); block++) {
            RemoteBlocks.append(
                    fork.block(block, 1, BlockKind.ATTRIBUTE_VALUE), BlockKind.ATTRIBUTE_VALUE, inode.volume, value);
        }
        return value.array();
    }

    /** After their count, its entries are a tag, an ID and the permissions. */
    private byte[] asLinuxAcl(byte[] value) throws CorruptionException {
        DiskFields stored =
                new DiskFields(ByteBuffer.wrap(value), ByteOrder.BIG_ENDIAN, () -> "an ACL of inode " + inode.number);
        stored.require(Integer.BYTES + stored.u32(0) * STORED_ACL_ENTRY == value.length, "has the wrong length");
        ByteBuffer acl = ByteBuffer.allocate(Integer.BYTES + stored.i32(0) * ACL_ENTRY)
                .order(LITTLE_ENDIAN)
                .putInt(ACL_VERSION);
        for (int at = Integer.BYTES; at < value.length; at += STORED_ACL_ENTRY) {
            int tag = stored.i32(at);
            acl.putChar((char) tag)
                    .putChar((char) stored.u16(at + Long.BYTES))
                    .putInt((tag & NAMING_TAGS) != 0 ? stored.i32(at + Integer.BYTES) : -1);
        }
        return acl.array();
    }
}
