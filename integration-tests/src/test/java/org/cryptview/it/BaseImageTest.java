package org.cryptview.it;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.cryptview.source.Sources;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Images that a snapshot is built on. qemu-img makes no differencing VHD, VHDX or VDI, so those are patched. */
@LittleCryptography
class BaseImageTest extends SourceTest {
    private static final String TOOLS = """
            image() { qemu-img create -qf "$1" "${@:3}" "$2" 1M; }
            overlay() { image "$1" "$2" -u -b "$3" -F "${4:-$1}"; }
            flat() { image vmdk vm.vmdk -o subformat=monolithicFlat; }
            vhd_of() { image vpc snap.vhd; printf '\\4' | put snap.vhd 63; tail -c 444 "$1" | head -c 16 | put snap.vhd 552; }
            """;

    private Optional<String> reasonFor(String base) throws IOException {
        return Sources.sparingSnapshots(source(base, false)).readOnlyReason();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "image raw base; overlay qcow2 snap base raw",
                "image qcow2 base; overlay qcow2 snap /moved/away/base",
                "image raw base; touch {1..50}; overlay qcow2 snap.qcow2 base raw",
                "mkdir far; image raw far/disk; ln -s far/disk base; overlay qcow2 far/snap disk raw",
                "image qcow2 middle -o data_file=base; overlay qcow2 snap middle",
                "image vmdk base; overlay vmdk snap base",
                "flat; mv vm-flat.vmdk base; sed -i s/vm-flat.vmdk/base/ vm.vmdk; overlay vmdk snap vm.vmdk",
                "flat; mv vm.vmdk base; overlay qcow2 snap vm-flat.vmdk raw",
                "image vpc base; vhd_of base",
                "image vpc base -o subformat=fixed; vhd_of base",
                "image vdi base; image vdi snap; printf '\\4' | put snap 76; get base 392 16 | put snap 424;"
                        + " mkdir Snapshots; mv snap Snapshots/snap.vdi"
            })
    void aSnapshotIsFound(String making) throws IOException {
        make(TOOLS + making);
        assertThat(reasonFor("base").orElseThrow()).contains("the base of the snapshot snap");
    }

    @Test
    void aDifferencingVhdxNamesItsParentAsWindowsDoes() throws IOException {
        make(TOOLS + "image vhdx base.vhdx -o block_size=1M; cp base.vhdx snap.avhdx");
        ByteBuffer image = ByteBuffer.wrap(bytesOf("snap.avhdx")).order(LITTLE_ENDIAN);
        int table = 3 << 20;
        int locator = table + (68 << 10);
        byte[] key = "relative_path".getBytes(UTF_16LE);
        byte[] value = ".\\Base.vhdx".getBytes(UTF_16LE);
        image.put(table + 6 * 32, HexFormat.of().parseHex("2d5fd3a80bb34d45abf7d3d84834ab0c"));
        image.putChar(table + 10, (char) 6).putInt(table + 6 * 32 + 16, locator - table);
        image.putChar(locator + 18, (char) 1).putInt(locator + 20, 100).putInt(locator + 24, 200);
        image.putChar(locator + 28, (char) key.length).putChar(locator + 30, (char) value.length);
        Files.write(
                folder.resolve("snap.avhdx"),
                image.put(locator + 100, key).put(locator + 200, value).array());
        assertThat(reasonFor("base.vhdx").orElseThrow()).contains("snap.avhdx");
    }

    @Test
    void otherNeighboursAreHarmless() throws IOException {
        make(TOOLS + """
                image vpc base; image vpc other; vhd_of other; mkdir far folder.img; image raw far/base
                overlay qcow2 elsewhere.qcow2 far/base raw; overlay qcow2 odd.qcow2 $'\\xff' raw
                mkfifo pipe.qcow2; ln -s loop.img loop.img; ln -s gone dangling.vdi; touch empty.vhd $'\\xff' $'base.\\xff'
                for mark in 'QFI\\xfb\\0\\0\\0\\3' KDMV conectix vhdxfile; do
                  { printf "$mark"; noise 1M; } >"${mark:0:3}.img"; printf "$mark" >"${mark:0:3}-short.img"
                done
                """);
        assertThat(reasonFor("base")).isEmpty();
    }

    @Test
    void everyCommandSparesTheBaseUnlessTold() {
        String before = sh(TOOLS + "vault c; cryptview header backup c saved; overlay qcow2 snap.qcow2 c raw; sum c");
        for (String command : List.of(
                "key add c -d key --new-keyfile key",
                "header restore c saved --force",
                "resize c --size 32M -d key",
                "format c -d key --force")) {
            refused(1, "add --write-base-image", "cryptview " + command);
        }
        assertThat(succeeds("cryptview open c v -d key; not touch v/new; cryptview close v")
                        .err())
                .contains("opening read-only: it is the base of the snapshot snap.qcow2");
        assertThat(sh("sum c")).isEqualTo(before);
        sh("cryptview open c v -d key --write-base-image; touch v/new; cryptview close v");
    }

    @Test
    void aParentThatWasWrittenSinceIsNamed() throws IOException {
        make(TOOLS + "image vmdk base; image vmdk snap -b base -F vmdk");
        assertThat(bytesOf(source("snap", false))).hasSize(1 << 20);
        make("qemu-io -f vmdk -c 'write 0 512' base");
        assertThat(failure(() -> source("snap", false))).hasMessageContaining("the parent base no longer matches");
    }
}
