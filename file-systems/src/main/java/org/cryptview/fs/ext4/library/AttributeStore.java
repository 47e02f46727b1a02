package org.cryptview.fs.ext4.library;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.kenai.jffi.MemoryIO;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import jnr.ffi.Pointer;
import org.apache.commons.io.function.IORunnable;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.jspecify.annotations.Nullable;

/** The extended attributes of inodes, as the library keeps them. It reads and writes the inode by itself. */
public final class AttributeStore {
    private static final long NOT_FOUND = 2_133_571_490L;
    private static final long NO_SPACE = 2_133_571_491L;

    private final Ext2Filsys filsys;
    private final LibExt2fs library;
    private final Pointer opened = Ext2Filsys.allocate(Long.BYTES);
    private final Pointer inodeMemory;
    private final List<String> listed = new ArrayList<>();
    private @Nullable Pointer collectName;

    public AttributeStore(Ext2Filsys filsys) {
        this.filsys = filsys;
        this.library = filsys.library();
        this.inodeMemory = Ext2Filsys.allocate(filsys.superblock().inodeSize());
    }

    public List<String> names(ExtInode inode) throws IOException {
        listed.clear();
        if (mayHaveAny(inode)) {
            filsys.check(inode.number(), with(inode, all -> library.ext2fs_xattrs_iterate(all, nameCollector(), 0)));
        }
        return List.copyOf(listed);
    }

    /** An ACL comes in the form that programs know, not in that of the disk. */
    public Optional<byte[]> get(ExtInode inode, String name) throws IOException {
        long[] length = new long[1];
        Pointer value = filsys.holder();
        long code = mayHaveAny(inode)
                ? with(inode, all -> library.ext2fs_xattr_get(all, terminated(name), value, length))
                : NOT_FOUND;
        if (code == NOT_FOUND) {
            return Optional.empty();
        }
        filsys.check(inode.number(), code);
        byte[] bytes = new byte[(int) length[0]];
        MemoryIO.getInstance().getByteArray(value.getAddress(0), bytes, 0, bytes.length);
        library.ext2fs_free_mem(value);
        return Optional.of(bytes);
    }

    /** May take one block. Returns the inode as it is afterwards. */
    public ExtInode set(ExtInode inode, String name, byte[] value) throws IOException {
        checkRewritable(inode);
        long code = with(inode, all -> library.ext2fs_xattr_set(all, terminated(name), value, value.length));
        if (code == NO_SPACE) {
            throw new RefusedException(Refusal.ENOSPC);
        }
        filsys.check(inode.number(), code);
        return filsys.inode(inode.number());
    }

    /** Returns the inode as it is afterwards. */
    public ExtInode remove(ExtInode inode, String name) throws IOException {
        checkRewritable(inode);
        filsys.check(inode.number(), with(inode, all -> library.ext2fs_xattr_remove(all, terminated(name))));
        return filsys.inode(inode.number());
    }

    /** Lets go of the block of an inode that is being deleted. Other inodes may share it. */
    public void releaseBlock(ExtInode inode) throws IOException {
        if (inode.hasAttributeBlock()) {
            filsys.copyOut(inode, inodeMemory);
            filsys.check(inode.number(), library.ext2fs_free_ext_attr(filsys.fs(), inode.number(), inodeMemory));
            filsys.copyIn(inodeMemory, inode);
        }
    }

    /**
     * The data of a file that lies in its inode: the block area, and then an attribute. It may be longer or shorter than the
     * file. Before version 1.47.3, the library corrupts such data as it reads it.
     */
    public byte[] inlineData(ExtInode inode) throws IOException {
        byte[] rest = get(inode, "system.data").orElse(new byte[0]);
        return ByteBuffer.allocate(ExtInode.BLOCK_AREA + rest.length)
                .put(inode.blockArea())
                .put(rest)
                .array();
    }

    /** The library writes all attributes anew, and does not know the namespace of that without which fscrypt has no key. */
    private static void checkRewritable(ExtInode inode) throws RefusedException {
        if (inode.hasAny(ExtInode.ENCRYPTED)) {
            throw new RefusedException(Refusal.ENOKEY);
        }
    }

    private boolean mayHaveAny(ExtInode inode) {
        ExtSuperblock superblock = filsys.superblock();
        return inode.mayHaveAttributes() && (superblock.has(Feature.EXT_ATTR) || superblock.has(Feature.INLINE_DATA));
    }

    private long with(ExtInode inode, LongUnaryOperator call) throws IOException {
        filsys.check(inode.number(), library.ext2fs_xattrs_open(filsys.fs(), inode.number(), opened));
        try {
            load(inode);
            return call.applyAsLong(opened.getAddress(0));
        } finally {
            library.ext2fs_xattrs_close(opened);
        }
    }

    /** For the time of the call, the library is shown a block that every version of it accepts. */
    private void load(ExtInode inode) throws IOException {
        IORunnable reading = () -> filsys.check(inode.number(), library.ext2fs_xattrs_read(opened.getAddress(0)));
        long block = inode.attributeBlock();
        Optional<byte[]> acceptable = block == 0
                ? Optional.empty()
                : AttributeBlock.withoutAmbiguousHashes(filsys.blocks().read(block));
        if (acceptable.isEmpty()) {
            reading.run();
            return;
        }
        byte[] content = acceptable.get();
        // The block's own checksum must not go unchecked.
        filsys.check(
                inode.number(),
                library.ext2fs_read_ext_attr3(filsys.fs(), block, new byte[content.length], inode.number()));
        filsys.check(
                inode.number(), library.ext2fs_ext_attr_block_csum_set(filsys.fs(), inode.number(), block, content));
        filsys.blocks().showingInstead(block, content, reading);
    }

    /** A callback is slow to make, and most mounts never need this one. */
    private Pointer nameCollector() {
        if (collectName == null) {
            collectName = filsys.callback(LibExt2fs.VisitAttribute.class, (name, value, length, userData) -> {
                byte[] bytes = new byte[name.indexOf(0, (byte) 0)];
                name.get(0, bytes, 0, bytes.length);
                listed.add(new String(bytes, ISO_8859_1));
                return 0;
            });
        }
        return collectName;
    }

    private static byte[] terminated(String name) {
        return (name + "\0").getBytes(ISO_8859_1);
    }
}
