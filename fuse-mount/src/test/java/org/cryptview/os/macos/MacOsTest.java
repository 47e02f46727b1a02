package org.cryptview.os.macos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.cryptview.os.FuseAccess;
import org.cryptview.os.FuseBackend;
import org.cryptview.os.MountEntry;
import org.cryptview.os.NoDriverException;
import org.cryptview.os.Platform;
import org.cryptview.storage.MemoryStorage;
import org.cryptview.storage.Storage;
import org.junit.jupiter.api.Test;

/** The commands for macOS and the reading of their output, with the programs played by their documented answers. */
class MacOsTest {
    private static final Path FILE = Path.of("/Users/me/my disk/volume.img");
    private static final Map<String, String> ANSWERS = Map.of(
            "mount", """
                    /dev/disk3s1s1 on / (apfs, sealed, local, read-only, journaled)
                    cryptview:/Users/me/a on b.luks on /Users/me/my disk (macfuse, nodev, nosuid, mounted by me)
                    fuse-t:/cryptview c.luks on /Users/me/other (nfs, nodev, read-only)
                    /dev/disk4s1 on /Volumes/STICK (1) (msdos, local)
                    """,
            "hdiutil info", """
                    framework       : 671
                    ================================================
                    image-path      : /Users/me/my disk/volume.img.old
                    /dev/disk5\t\t
                    ================================================
                    image-path      : /Users/me/my disk/volume.img
                    blocksize       : 512
                    /dev/disk6\tGUID_partition_scheme\t
                    /dev/disk6s1\tApple_HFS\t/Volumes/Inner
                    """,
            "hdiutil attach", "/dev/disk12         \tFDisk_partition_scheme\t\n/dev/disk12s1\tDOS_FAT_32\t",
            "diskutil info",
                    "<key>DeviceBlockSize</key>\n\t<integer>4096</integer>\n\t<key>Size</key>\n\t<integer>8000000000</integer>",
            "lsof", "71\n72");

    private final List<String> commands = new ArrayList<>();
    private final MacOs.Runner runner = command -> {
        String line = String.join("|", command);
        commands.add(line);
        return ANSWERS.keySet().stream()
                .filter(start -> line.startsWith(start.replace(' ', '|')))
                .map(ANSWERS::get)
                .findFirst()
                .orElse("");
    };
    private final Platform.Mounting mounting = new MacMounting(runner, false);

    @Test
    void ourMountsAreFoundUnderBothFuses() throws IOException {

        assertThat(mounting.mounts().stream()
                        .map(mount ->
                                mount.isOurs() + "|" + mount.source() + "|" + mount.folder() + "|" + mount.readOnly()))
                .containsExactly(
                        "false|/dev/disk3s1s1|/|true",
                        "true|/Users/me/a on b.luks|/Users/me/my disk|false",
                        "true|c.luks|/Users/me/other|true",
                        "false|/dev/disk4s1|/Volumes/STICK (1)|false");
    }

    @Test
    void fuseTGetsItsOwnOptionsAndAWarning() {
        assertThat(mounting.fuseOptions("/x/c", FuseAccess.EVERYONE))
                .containsExactly(
                        "fsname=cryptview:/x/c",
                        "volname=cryptview c",
                        "iosize=1048576",
                        "default_permissions",
                        "allow_other");
        assertThat(mounting.fuseWarning()).isEmpty();
        Platform.Mounting fuseT = new MacMounting(runner, true);
        assertThat(fuseT.fuseOptions("/x/c", FuseAccess.EVERYONE))
                .containsExactly("fsname=cryptview:/x/c", "volname=cryptview c", "rwsize=1048576");
        assertThat(fuseT.fuseWarning()).get().asString().contains("TCP port");
        assertThat(new MacOs(runner).fuseLibraries()).first().asString().endsWith("libfuse.2.dylib");
    }

    @Test
    void underFskitOurMountsAreKnownByALinkThatIsNotListed() throws IOException {
        String line =
                "macfuse://%s on /Volumes/%1$s (macfuse, nodev, nosuid, noowners, noatime, fskit, mounted by me)\n";
        Map<String, String> answers = Map.of(
                "mount", line.formatted("ours") + line.formatted("files") + line.formatted("other"),
                "readlink /Volumes/ours/.cryptview-container", "/Users/me/c.luks",
                "ls -A /Volumes/ours", "volume.img",
                "readlink /Volumes/files/.cryptview-container", "/Users/me/c.luks",
                "ls -A /Volumes/files", ".cryptview-container\nvolume.img");
        MacOs.Runner fskit = command ->
                Optional.ofNullable(answers.get(String.join(" ", command))).orElseThrow(IOException::new);
        assertThat(new MacMounting(fskit).mounts().stream().map(mount -> mount.isOurs() + "|" + mount.source()))
                .containsExactly("true|/Users/me/c.luks", "false|macfuse://files", "false|macfuse://other");
    }

    @Test
    void fskitIsChosenOnlyWhereItCanWork() throws IOException {
        assertThat(FuseBackend.MACFUSE.switchedToFskit(FuseAccess.OWNER).fuseOptions())
                .containsExactly("backend=fskit");
        assertThatThrownBy(() -> FuseBackend.MACFUSE.switchedToFskit(FuseAccess.ROOT))
                .hasMessageContaining("--allow-root");
        assertThatThrownBy(() -> FuseBackend.FUSE_T.switchedToFskit(FuseAccess.OWNER))
                .hasMessageContaining("needs macFUSE");
        assertThatThrownBy(() -> FuseBackend.LINUX.switchedToFskit(FuseAccess.OWNER))
                .hasMessageContaining("only on macOS");
        assertThat(FuseBackend.MACFUSE.noMountAt(FILE).hint()).get().asString().contains("kernel extension", "--fskit");
    }

    @Test
    void aWholeCycle() throws IOException {
        List<MountEntry> mounts = mounting.mounts();
        assertThat(mounting.attach(FILE, true, 4096)).isEqualTo("/dev/disk12");
        assertThatThrownBy(() -> mounting.mount("/dev/disk12", "ext4", true, List.of(), Path.of("/files")))
                .isInstanceOf(NoDriverException.class);
        mounting.mount("/dev/disk12", "vfat", true, List.of("umask=077"), Path.of("/files"));
        assertThat(mounting.devicesOver(FILE)).containsExactly("/dev/disk6");
        assertThat(mounting.processesUsing(Path.of("/files"))).containsExactly(71L, 72L);
        mounting.unmount(mounts.get(3), false);
        mounting.unmount(mounts.get(1), false);
        mounting.unmount(mounts.get(2), true);
        assertThat(commands)
                .containsExactly(
                        "mount",
                        "hdiutil|attach|-nomount|-imagekey|diskimage-class=CRawDiskImage|-readonly|" + FILE,
                        "diskutil|mount|readOnly|-mountOptions|nosuid,nodev|-mountPoint|/files|/dev/disk12",
                        "hdiutil|info",
                        "lsof|-t|/files",
                        "diskutil|unmount|/Volumes/STICK (1)",
                        "umount|/Users/me/my disk",
                        "umount|-f|/Users/me/other");
    }

    @Test
    void disksAreMeasuredAndAMountedOneIsRefused() throws IOException {
        MacDiskAccess disks = new MacDiskAccess(runner);
        assertThat(disks.fact(Path.of("/dev/rdisk4s2"), "Size")).isEqualTo(8_000_000_000L);
        assertThat(commands).containsExactly("diskutil|info|-plist|disk4s2");
        disks.checkNotMounted(Path.of("/dev/rdisk4s2"));
        assertThatThrownBy(() -> disks.checkNotMounted(Path.of("/dev/rdisk4")))
                .hasMessageContaining("disk4s1 is mounted");
    }

    @Test
    void aRawDiskSeesOnlyWholeSectors() throws IOException {
        MemoryStorage memory = new MemoryStorage(new byte[4096]);
        Storage strict = (Storage) java.lang.reflect.Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Storage.class}, (proxy, method, arguments) -> {
                    int length = arguments[1] instanceof ByteBuffer buffer ? buffer.remaining() : (int) arguments[1];
                    assertThat(((long) arguments[0] | length) % 512).isZero();
                    return method.invoke(memory, arguments);
                });
        Storage disk = new SectorAlignedDisk(strict, 512, () -> {});
        byte[] model = new byte[4096];
        Random random = new Random(1);
        for (int step = 0; step < 200; step++) {
            int at = random.nextInt(3000);
            byte[] bytes = new byte[random.nextInt(1097)];
            random.nextBytes(bytes);
            disk.write(at, ByteBuffer.wrap(bytes));
            System.arraycopy(bytes, 0, model, at, bytes.length);
            assertThat(disk.read(at / 2, 2000)).isEqualTo(ByteBuffer.wrap(model, at / 2, 2000));
        }
    }
}
