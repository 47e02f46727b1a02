package org.cryptview.os.lock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cryptview.error.BusyException;
import org.cryptview.os.linux.LinuxLockFileHost;
import org.cryptview.os.process.Resources;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who counts as an owner, and which locks collide. */
@EnabledOnOs(OS.LINUX)
class LockFilesTest {
    /** This machine, with a fixed ID, and as if all its storage were shared. */
    private static final LockFileHost HOST = new LockFileHost() {
        @Override
        public boolean needsLockFile(Path file) {
            return true;
        }

        @Override
        public LockOwner self() {
            LockOwner real = new LinuxLockFileHost().self();
            return new LockOwner(real.pid(), real.started(), real.host(), "id", real.boot(), real.namespace());
        }

        @Override
        public LockOwner.State stateOf(long pid, String started) {
            return new LinuxLockFileHost().stateOf(pid, started);
        }
    };

    private final Resources held = new Resources();

    @TempDir
    Path folder;

    private Path container;
    private Path lock;

    @BeforeEach
    void makeContainer() throws IOException {
        container = Files.createFile(folder.resolve("c"));
        lock = folder.resolve("c.cryptview-lock");
    }

    @AfterEach
    void release() throws IOException {
        held.close();
    }

    private void write(FileExtent extent) throws IOException {
        LockFiles.claim(HOST, extent, true, held);
    }

    private static String ownerWith(String fields) throws IOException {
        String text = HOST.self().text();
        for (String field : fields.split(" ", -1)) {
            text = text.replaceFirst("(?m)^" + field.substring(0, field.indexOf('=') + 1) + ".*", field);
        }
        return text;
    }

    @ParameterizedTest
    @ValueSource(strings = {"pid=99999999", "started=1", "boot=earlier"})
    void aDeadOwnerIsCleared(String fields) throws IOException {
        Files.writeString(lock, ownerWith(fields));
        write(FileExtent.whole(container));
        assertThat(lock).hasContent(HOST.self().text());
        held.close();
        assertThat(folder.toFile().list()).containsExactly("c");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pid=99999999 host=other",
                "pid=99999999 namespace=other",
                "pid=99999999 boot=other machine=namesake",
                "pid=99999999 boot=",
                "pid=noise"
            })
    void anOwnerOutOfSightIsLeftAlone(String fields) throws IOException {
        Files.writeString(lock, ownerWith(fields));
        assertThatThrownBy(() -> write(FileExtent.whole(container)))
                .isInstanceOfSatisfying(
                        BusyException.class,
                        busy -> assertThat(busy.hint().orElseThrow()).endsWith("/c.cryptview-lock"));
        held.close();
        assertThat(lock).hasContent(ownerWith(fields));
    }

    @Test
    void partsCollideOnlyWhereTheyOverlap() throws IOException {
        write(new FileExtent(container, 100, 100));
        write(new FileExtent(container, 200, 100));
        for (FileExtent extent : List.of(new FileExtent(container, 299, 5), FileExtent.whole(container))) {
            assertThatThrownBy(() -> write(extent)).isInstanceOf(BusyException.class);
        }
        held.close();
        write(FileExtent.whole(container));
        assertThatThrownBy(() -> write(new FileExtent(container, 500, 1))).isInstanceOf(BusyException.class);
    }

    @Test
    void keyOperationsTakeTurnsBesideAWriter() throws IOException {
        write(FileExtent.whole(container));
        assertThat(LockFiles.tryLockHeader(HOST, container, true, held)).isTrue();
        assertThat(LockFiles.tryLockHeader(HOST, container, true, held)).isFalse();
        Files.writeString(folder.resolve("c.header.cryptview-lock"), ownerWith("host=other"));
        assertThatThrownBy(() -> LockFiles.tryLockHeader(HOST, container, true, held))
                .hasMessageEndingWith("on other");
    }

    @Test
    void aLockThatAnotherHasTakenOverStays() throws IOException {
        write(FileExtent.whole(container));
        Files.writeString(lock, ownerWith("host=other"));
        held.close();
        assertThat(lock).exists();
    }

    @Test
    void onlyOneAtATimeClearsADeadOwner() throws IOException {
        Files.writeString(lock, ownerWith("started=1"));
        Files.createFile(folder.resolve("c.cryptview-lock-clearing"));
        assertThatThrownBy(() -> write(FileExtent.whole(container))).isInstanceOf(BusyException.class);
        assertThat(lock).hasContent(ownerWith("started=1"));
    }

    @Test
    void theLongestNameCanBeLocked() throws IOException {
        FileExtent extent = FileExtent.whole(Files.createFile(folder.resolve("n".repeat(255))));
        write(extent);
        assertThatThrownBy(() -> write(extent)).isInstanceOf(BusyException.class);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            fuse.sshfs host:/ rw,user_id=0          | true
            fuse /server rw,user_id=0               | true
            virtiofs share rw                       | true
            nfs host:/ rw,vers=3,nolock             | true
            nfs4 host:/ rw,local_lock=posix         | true
            cifs //host/share rw,nobrl              | true
            nfs4 host:/ rw,vers=4.2,local_lock=none | false
            fuse.cryptview /c rw,user_id=0          | false
            fuseblk /dev/sdb1 rw,user_id=0          | false
            ext4 /dev/nolock rw                     | false
            """)
    void theMountTableTellsWhereOneIsNeeded(String mount, boolean needed) {
        String table = "20 1 0:5 / / rw - fuse other rw\n21 20 0:50 / /mnt rw shared:1 - " + mount;
        assertThat(LinuxLockFileHost.keepsLocksToItself(table, "0:50")).isEqualTo(needed);
    }
}
