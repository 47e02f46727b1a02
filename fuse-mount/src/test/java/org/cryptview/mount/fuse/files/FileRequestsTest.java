package org.cryptview.mount.fuse.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.cryptview.mount.fuse.files.PlayedKernel.ACCESS;
import static org.cryptview.mount.fuse.files.PlayedKernel.BATCH_FORGET;
import static org.cryptview.mount.fuse.files.PlayedKernel.CREATE;
import static org.cryptview.mount.fuse.files.PlayedKernel.FLUSH;
import static org.cryptview.mount.fuse.files.PlayedKernel.FORGET;
import static org.cryptview.mount.fuse.files.PlayedKernel.GETATTR;
import static org.cryptview.mount.fuse.files.PlayedKernel.GETXATTR;
import static org.cryptview.mount.fuse.files.PlayedKernel.INIT;
import static org.cryptview.mount.fuse.files.PlayedKernel.LISTXATTR;
import static org.cryptview.mount.fuse.files.PlayedKernel.LOOKUP;
import static org.cryptview.mount.fuse.files.PlayedKernel.MKDIR;
import static org.cryptview.mount.fuse.files.PlayedKernel.OPEN;
import static org.cryptview.mount.fuse.files.PlayedKernel.OPENDIR;
import static org.cryptview.mount.fuse.files.PlayedKernel.READ;
import static org.cryptview.mount.fuse.files.PlayedKernel.READDIR;
import static org.cryptview.mount.fuse.files.PlayedKernel.RELEASEDIR;
import static org.cryptview.mount.fuse.files.PlayedKernel.RENAME;
import static org.cryptview.mount.fuse.files.PlayedKernel.SETXATTR;
import static org.cryptview.mount.fuse.files.PlayedKernel.STATFS;
import static org.cryptview.mount.fuse.files.PlayedKernel.TOP;
import static org.cryptview.mount.fuse.files.PlayedKernel.UNLINK;
import static org.cryptview.mount.fuse.files.PlayedKernel.WRITE;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.cryptview.fs.ext4.Ext4Type;
import org.cryptview.fs.tree.CorruptionException;
import org.cryptview.fs.tree.FileId;
import org.cryptview.fs.tree.FileName;
import org.cryptview.fs.tree.FileTree;
import org.cryptview.fs.tree.NewFile;
import org.cryptview.fs.tree.OpenOptions;
import org.cryptview.fs.tree.Refusal;
import org.cryptview.fs.tree.RefusedException;
import org.cryptview.fs.tree.StatusChange;
import org.cryptview.fs.vfs.Vfs;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.posix.CallingUser;
import org.cryptview.os.posix.Errno;
import org.cryptview.os.process.Programs;
import org.cryptview.storage.FileStorage;
import org.cryptview.storage.StorageFullException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Requests from a kernel in memory, a Mac's among them, on a vault of user 1000 that user 501 has mounted. */
class FileRequestsTest {
    private static final int OWNER = 501;
    private static final int OWNERS_GROUP = 20;
    private static final String FORK = "com.apple.ResourceFork";

    private FileStorage image;
    private Vfs files;

    @BeforeEach
    void makeVault(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("image");
        Programs.run(
                List.of("mke2fs", "-qt", "ext4", "-b", "4096", "-E", "root_owner=1000:1000", file.toString(), "16M"));
        image = FileStorage.openWritable(file);
        files = new Vfs(new Ext4Type().openToWrite(image, OpenOptions.AS_ROOT, warning -> {}));
        files.change(files.root(), StatusChange.ofPermissions(0b111_000_000));
    }

    @AfterEach
    void closeVault() throws IOException {
        files.close();
        image.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"MACFUSE", "FSKIT", "FUSE_T"})
    void aMacUsesAVaultFromLinux(FuseBackend backend) {
        PlayedKernel mac = mount(backend, FuseAccess.OWNER);
        ByteBuffer agreed = mac.ask(INIT, 0, 7, 19, 1 << 20, 0xfe00_0001);
        assertThat(List.of(agreed.limit(), agreed.getInt(4), agreed.getInt(12))).containsExactly(24, 19, 1);
        mac.ask(ACCESS, TOP, 7, 0);
        assertThat(mac.errno(LOOKUP, TOP, "a")).isEqualTo(Errno.ENOENT.number());

        ByteBuffer created = mac.ask(CREATE, TOP, 2, 0x81a4, 0, 0, "a");
        long file = created.getLong(0);
        assertThat(created.limit()).isEqualTo(144 + 16);
        assertThat(mac.ask(WRITE, file, 0L, 0L, 5, 0, 0L, 0, 0, bytes("hello")).getInt(0))
                .isEqualTo(5);
        mac.ask(FLUSH, file, 0L, 0L, 0L);
        assertThat(mac.errno(ACCESS, file, 1, 0)).isEqualTo(Errno.EACCES.number());

        // The size, mode, user, group and block size of a struct fuse_attr that has a time of creation and flags.
        ByteBuffer status = mac.ask(GETATTR, file, 0L, 0L);
        assertThat(List.of(
                        status.limit(),
                        (int) status.getLong(24),
                        status.getInt(88),
                        status.getInt(96),
                        status.getInt(100),
                        status.getInt(112)))
                .containsExactly(120, 5, 0x81a4, OWNER, OWNERS_GROUP, 4096);

        long folder = mac.ask(MKDIR, TOP, 0x1ed, 0, "d").getLong(0);
        mac.ask(RENAME, TOP, folder, 0, 0, "a", "with flags");
        mac.ask(RENAME, folder, folder, "with flags", "b");
        assertThat(mac.ask(LOOKUP, folder, "b").getLong(0)).isEqualTo(file);
        assertThat(mac.ask(LOOKUP, folder, "..").getLong(0)).isEqualTo(TOP);
        mac.ask(OPEN, file, 0, 0);
        assertThat(text(mac.ask(READ, file, 0L, 1L, 4096, 0, 0L, 0L))).isEqualTo("ello");
    }

    /** The flag is FUSE_NO_OPEN_SUPPORT. */
    @ParameterizedTest
    @CsvSource({"OWNER, 0x20000, true", "OWNER, 0, false", "ROOT, 0x20000, false"})
    void linuxIsToldToLeaveOutOpenAndCreateWhereItCan(FuseAccess access, int flags, boolean areLeftOut) {
        PlayedKernel linux = mount(FuseBackend.LINUX, access);
        linux.ask(INIT, 0, 7, 38, 1 << 20, flags);
        int expected = areLeftOut ? Errno.ENOSYS.number() : 0;
        assertThat(linux.errno(CREATE, TOP, 2, 0x81a4, 0, 0, "a")).isEqualTo(expected);
        assertThat(linux.errno(OPEN, TOP, 0, 0)).isEqualTo(expected);
    }

    @Test
    void macFuseHoldsOthersToTheModes() {
        PlayedKernel mac = mount(FuseBackend.MACFUSE, FuseAccess.EVERYONE);
        mac.ask(ACCESS, TOP, 7, 0);
        mac.user = OWNER + 1;
        assertThat(mac.errno(ACCESS, TOP, 1, 0)).isEqualTo(Errno.EACCES.number());
    }

    /** Names are deleted as they come, as by rm -r. */
    @ParameterizedTest
    @CsvSource({"MACFUSE, false", "FSKIT, false", "FUSE_T, false", "FUSE_T, true"})
    void aListingHasEachNameOnce(FuseBackend backend, boolean countsBytes) throws IOException {
        List<String> names = new ArrayList<>(List.of(".", "..", "lost+found"));
        for (int i = 0; i < 300; i++) {
            names.add("x".repeat(1 + i % 40) + i);
            makeFile(names.get(names.size() - 1));
        }
        PlayedKernel mac = mount(backend, FuseAccess.OWNER);
        long handle = mac.ask(OPENDIR, TOP, 0, 0).getLong(0);
        List<String> listed = new ArrayList<>();
        long offset = 0;
        for (boolean more = true; more && listed.size() <= names.size(); ) {
            ByteBuffer page = mac.ask(READDIR, TOP, handle, offset, 1000, 0, 0L, 0L);
            more = page.hasRemaining();
            for (int at = 0; at < page.limit(); at += (24 + page.getInt(at + 16) + 7) & ~7) {
                String name = text(page.slice(at + 24, page.getInt(at + 16)));
                listed.add(name);
                if (name.startsWith("x")) {
                    mac.ask(UNLINK, TOP, name);
                }
                offset = countsBytes ? offset : page.getLong(at + 8);
            }
            offset += countsBytes ? page.limit() : 0;
        }
        mac.ask(RELEASEDIR, TOP, handle, 0L, 0L);
        assertThat(listed).containsExactlyInAnyOrderElementsOf(names);
    }

    @ParameterizedTest
    @EnumSource(names = {"MACFUSE", "FSKIT", "FUSE_T"})
    void aResourceForkComesInPiecesAndOtherAttributesWhole(FuseBackend backend) throws IOException {
        PlayedKernel mac = mount(backend, FuseAccess.OWNER);
        FileId file = makeFile("a");
        mac.ask(SETXATTR, file.number(), 4, 0, 0, 0, FORK, bytes("abcd"));
        mac.ask(SETXATTR, file.number(), 4, 0, 4, 0, FORK, bytes("efgh"));
        mac.ask(SETXATTR, file.number(), 1, 0, 0, 0, FORK, bytes("A"));
        assertThat(files.attribute(file, "user." + FORK)).get().isEqualTo(bytes("Abcdefgh"));
        assertThat(mac.ask(GETXATTR, file.number(), 0, 0, 0, 0, FORK).getInt(0)).isEqualTo(8);
        assertThat(text(mac.ask(GETXATTR, file.number(), 3, 0, 2, 0, FORK))).isEqualTo("cde");
        assertThat(text(mac.ask(GETXATTR, file.number(), 3, 0, 9, 0, FORK))).isEmpty();
        assertThat(mac.errno(SETXATTR, file.number(), 1, 0, -1, 0, FORK, bytes("z")))
                .isEqualTo(Errno.ENOSPC.number());

        mac.ask(SETXATTR, file.number(), 2, 2, 0, 0, "tag", bytes("ab"));
        assertThat(mac.errno(SETXATTR, file.number(), 1, 2, 0, 0, "tag", bytes("c")))
                .isEqualTo(Errno.EEXIST.number());
        assertThat(mac.errno(SETXATTR, file.number(), 1, 4, 0, 0, "none", bytes("c")))
                .isEqualTo(Errno.ENODATA.number());
        assertThat(mac.errno(SETXATTR, file.number(), 1, 0, 1, 0, "tag", bytes("c")))
                .isEqualTo(Errno.EINVAL.number());
        assertThat(mac.errno(GETXATTR, file.number(), 1, 0, 0, 0, "tag")).isEqualTo(Errno.ERANGE.number());
        assertThat(text(mac.ask(LISTXATTR, file.number(), 100, 0, 0, 0)).split("\0"))
                .containsExactlyInAnyOrder(FORK, "tag");
    }

    /** Before Linux 4.20, a request has up to 32 pages, whatever we ask for. */
    @Test
    void aReadOfPagesOf64KiBFitsInTheReply() throws IOException {
        byte[] data = new byte[32 << 16];
        new Random(1).nextBytes(data);
        FileId file = makeFile("a");
        files.write(file, 0, ByteBuffer.wrap(data));
        PlayedKernel linux = mount(FuseBackend.LINUX, FuseAccess.OWNER);
        assertThat(linux.ask(READ, file.number(), 0L, 0L, data.length, 0, 0L, 0L)
                        .mismatch(ByteBuffer.wrap(data)))
                .isEqualTo(-1);
    }

    @Test
    void whatDfAsksIsNoUseButAListingIs() {
        PlayedKernel linux = mount(FuseBackend.LINUX, FuseAccess.OWNER);
        linux.ask(GETATTR, TOP, 0L, 0L);
        linux.ask(OPENDIR, TOP, 0, 0);
        linux.ask(STATFS, TOP);
        linux.ask(RELEASEDIR, TOP, 0L, 0L, 0L);
        assertThat(linux.session.uses.sum()).isZero();
        linux.ask(READDIR, TOP, 0L, 0L, 4096, 0, 0L, 0L);
        assertThat(linux.session.uses.sum()).isOne();
    }

    @Test
    void aDeletedFileStaysUntilTheKernelHasForgottenEachLookUp() throws IOException {
        PlayedKernel linux = mount(FuseBackend.LINUX, FuseAccess.OWNER);
        FileId file = makeFile("a");
        files.write(file, 0, ByteBuffer.wrap(bytes("kept")));
        for (int lookUps = 0; lookUps < 3; lookUps++) {
            linux.ask(LOOKUP, TOP, "a");
        }
        long free = files.usage().freeInodes();
        linux.ask(UNLINK, TOP, "a");
        linux.tell(FORGET, file.number(), 2L);
        linux.tell(BATCH_FORGET, 0, 1, 0, file.number(), 1L);
        assertThat(text(linux.ask(READ, file.number(), 0L, 0L, 4096, 0, 0L, 0L)))
                .isEqualTo("kept");
        linux.tell(BATCH_FORGET, 0, 2, 0, TOP, 0L, file.number(), 1L);
        assertThat(files.usage().freeInodes()).isEqualTo(free + 1);
    }

    @Test
    void eachFailureGetsItsErrnoAndOnlyARefusalNoLineInTheLog() {
        Map<Errno, Throwable> failures = Map.of(
                Errno.ENOENT, new RefusedException(Refusal.ENOENT),
                Errno.ENOSPC, new StorageFullException("full", null),
                Errno.EUCLEAN, new CorruptionException("a spoilt inode"),
                Errno.EIO, new OutOfMemoryError());
        failures.forEach((errno, failure) -> {
            FileTree failing = (FileTree) Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {FileTree.class},
                    (proxy, method, arguments) -> switch (method.getName()) {
                        case "blockSize", "longestName" -> 4096;
                        case "root" -> files.root();
                        case "ignoresCase" -> false;
                        default -> throw failure;
                    });
            PlayedKernel linux =
                    new PlayedKernel(new Vfs(failing), mount(FuseBackend.LINUX, FuseAccess.OWNER).session.policy);
            assertThat(linux.errno(STATFS, TOP)).isEqualTo(errno.number());
            assertThat(linux.log).hasSize(errno == Errno.ENOENT ? 0 : 1);
            assertThat(linux.errno(4711, TOP)).isEqualTo(Errno.ENOSYS.number());
        });
    }

    /** The owner acts as root, since the top directory is another's. */
    private PlayedKernel mount(FuseBackend backend, FuseAccess access) {
        CallingUser owner = new CallingUser(OWNER, OWNERS_GROUP, false);
        PlayedKernel kernel = new PlayedKernel(files, new FilesPolicy(backend, owner, access, false, false, false));
        if (backend.namesCaller()) {
            kernel.user = OWNER;
            kernel.group = OWNERS_GROUP;
        }
        return kernel;
    }

    private FileId makeFile(String name) throws IOException {
        return files.create(files.root(), FileName.of(name), NewFile.of(0x8180, 1000, 1000))
                .id();
    }

    private static byte[] bytes(String text) {
        return text.getBytes(ISO_8859_1);
    }

    private static String text(ByteBuffer bytes) {
        return ISO_8859_1.decode(bytes).toString();
    }
}
